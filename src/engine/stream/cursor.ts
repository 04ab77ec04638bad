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

/** Keeps a run's place in its stream, and tells which frames of a resumed stream are applied already. */
export class Cursor {
  /** How many frames this stream has had, repeats included. */
  count = 0;
  /** Whether a resume would go on from the last event id. */
  readonly keepsIds: boolean;
  readonly #isReplay: boolean;
  /** The ids that were applied before this stream began, if the server may repeat frames. */
  readonly #applied?: Set<string>;
  readonly #lastId?: string;
  /** How often each frame without an id was applied after the last id. The server may or may not repeat those. */
  readonly #repeatable = new Map<string, number>();
  /** The first release only counted them. */
  #unmarked = 0;
  #isBehind = false;

  constructor(run: Run, protocol: Protocol, isResumed: boolean) {
    const { config, step, seen = [], sinceCursor = 0 } = run;
    this.#isReplay = isResumed && protocol.resumes === 'replay';
    this.keepsIds = protocol.resumes === 'cursor' && !!(protocol.resume ?? config.routes.resume);
    if (!isResumed || !this.keepsIds || step !== 'open') return;
    const last = seen.findLastIndex((mark) => !isFingerprint(mark));
    const marks = seen.slice(last + 1);
    this.#applied = new Set(seen);
    this.#lastId = seen[last];
    this.#unmarked = sinceCursor - marks.length;
    for (const mark of marks) this.#repeatable.set(mark, (this.#repeatable.get(mark) ?? 0) + 1);
  }

  /** Counts a frame, and returns whether it is new. */
  admit(frame: RawFrame): boolean {
    this.count++;
    if (!this.#applied) return true;
    const { id } = frame;
    if (!id) return !this.#isBehind && !this.#isRepeat(frame);
    const isApplied = this.#applied.has(id);
    // All that lies between two applied ids is applied too.
    this.#isBehind = isApplied && id !== this.#lastId;
    if (!isApplied) {
      this.#repeatable.clear();
      this.#unmarked = 0;
    }
    return !isApplied;
  }

  /** The changes that move the run past a frame. They are stored with that frame's own. */
  advance(run: Run, frame: RawFrame): Change[] {
    const { id } = frame;
    const frames = this.#isReplay ? this.count : (run.frames ?? 0) + 1;
    const values: Partial<Run> = { frames, sinceCursor: id ? 0 : (run.sinceCursor ?? 0) + 1 };
    // An empty id takes the cursor away.
    if (id !== undefined) values.cursor = id;
    const moved: Change = { op: 'run', values };
    return this.keepsIds ? [moved, { op: 'seen', ids: [id || fingerprintOf(frame)] }] : [moved];
  }

  #isRepeat(frame: RawFrame): boolean {
    if (this.#unmarked-- > 0) return true;
    const mark = fingerprintOf(frame);
    const times = this.#repeatable.get(mark);
    if (times) this.#repeatable.set(mark, times - 1);
    return !!times;
  }
}
