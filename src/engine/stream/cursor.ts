import { countUnmarkedFrames } from '../../compat/records.js';
import type { Change } from '../../model/change.js';
import type { Run, RunCursor } from '../../model/conversation.js';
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

/** Gives a function that is shown each frame of a resumed stream, and tells whether it is new. */
function filterRepeats(cursor: RunCursor): (frame: RawFrame) => boolean {
  const { seen = [] } = cursor;
  const applied = new Set(seen);
  const last = seen.findLastIndex((mark) => !isFingerprint(mark));
  const lastId = seen[last];
  const marks = seen.slice(last + 1);
  // How often each frame without an id was applied after the last id. The server may or may not repeat those.
  const repeatable = new Map<string, number>();
  for (const mark of marks) repeatable.set(mark, (repeatable.get(mark) ?? 0) + 1);
  let unmarked = countUnmarkedFrames(cursor, marks);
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

/** Keeps a run's place in its stream, and tells which frames of a resumed stream are applied already. */
export class Cursor {
  /** How many frames this stream has had, repeats included. */
  count = 0;
  /** Whether a resume would go on from the last event id. */
  readonly keepsIds: boolean;
  readonly #isReplay: boolean;
  /** Only where the server may repeat frames. */
  readonly #isNew?: (frame: RawFrame) => boolean;

  constructor(run: Run, protocol: Protocol, isResumed: boolean, isSocket = false) {
    this.#isReplay = isResumed && protocol.resumes === 'replay';
    this.keepsIds = !isSocket && protocol.resumes === 'cursor' && !!(protocol.resume ?? run.config.routes.resume);
    if (isResumed && this.keepsIds && run.step === 'open') this.#isNew = filterRepeats(run);
  }

  /** Counts a frame, and returns whether it is new. */
  admit(frame: RawFrame): boolean {
    this.count++;
    return this.#isNew?.(frame) ?? true;
  }

  /** The changes that move the run past a frame. They are stored with that frame's own. */
  advance(run: RunCursor, frame: RawFrame): Change[] {
    const { id } = frame;
    const frames = this.#isReplay ? this.count : (run.frames ?? 0) + 1;
    const values: RunCursor = { frames, sinceCursor: id ? 0 : (run.sinceCursor ?? 0) + 1 };
    // An empty id takes the cursor away.
    if (id !== undefined) values.cursor = id;
    const moved: Change = { op: 'run', values };
    if (!this.keepsIds) return [moved];
    return [moved, { op: 'seen', ids: [id || fingerprintOf(frame)] }];
  }
}
