// For a server that resumes from the last event id, and may repeat frames from before it.
import type { Change } from '../../model/change.js';
import type { Run } from '../../model/conversation.js';
import type { Protocol } from '../../protocols/protocol.js';
import type { RawFrame } from './splitter.js';

/** No event id can hold this character. */
const FINGERPRINT = '\0';

/** Stands in for the id of a frame that has none. It is the frame's FNV-1a hash. */
function fingerprintOf({ event = '', data = '' }: RawFrame): string {
  const text = event + data;
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return FINGERPRINT + (hash >>> 0).toString(36);
}

const isFingerprint = (mark: string): boolean => mark.startsWith(FINGERPRINT);

export function resumesById({ config }: Run, protocol: Protocol): boolean {
  return protocol.resumes === 'cursor' && !!(protocol.resume ?? config.routes.resume);
}

/** The change that notes a frame as applied. */
export function markSeen(frame: RawFrame): Change {
  return { op: 'seen', ids: [frame.id || fingerprintOf(frame)] };
}

/** Gives a function that is shown each frame of a resumed stream, and tells whether it is new. */
export function filterRepeats({ seen = [], sinceCursor = 0 }: Run): (frame: RawFrame) => boolean {
  const applied = new Set(seen);
  const last = seen.findLastIndex((mark) => !isFingerprint(mark));
  const lastId = seen[last];
  const marks = seen.slice(last + 1);
  // How often each frame without an id was applied after the last id. The server may or may not repeat those.
  const repeatable = new Map<string, number>();
  for (const mark of marks) repeatable.set(mark, (repeatable.get(mark) ?? 0) + 1);
  // The first release only counted them.
  let unmarked = sinceCursor - marks.length;
  let isBehind = false;

  function isRepeat(frame: RawFrame): boolean {
    if (unmarked-- > 0) return true;
    const mark = fingerprintOf(frame);
    const times = repeatable.get(mark);
    if (times) repeatable.set(mark, times - 1);
    return !!times;
  }

  return (frame) => {
    const { id } = frame;
    if (!id) return !isBehind && !isRepeat(frame);
    const isApplied = applied.has(id);
    // All that lies between two applied ids is applied too.
    isBehind = isApplied && id !== lastId;
    if (!isApplied) {
      repeatable.clear();
      unmarked = 0;
    }
    return !isApplied;
  };
}
