import type { Change } from '../../model/change.js';
import type { Run } from '../../model/conversation.js';
import type { Protocol } from '../../protocols/protocol.js';
import { filterRepeats, markSeen, resumesById } from './event-ids.js';
import type { RawFrame } from './splitter.js';

/** Keeps a run's place in its stream, and tells which frames of a resumed stream are applied already. */
export class Cursor {
  /** How many frames this stream has had, repeats included. */
  count = 0;
  /** Whether a resume would go on from the last event id. */
  readonly keepsIds: boolean;
  readonly #isReplay: boolean;
  /** Only where the server may repeat frames. */
  readonly #isNew?: (frame: RawFrame) => boolean;

  constructor(run: Run, protocol: Protocol, isResumed: boolean) {
    this.#isReplay = isResumed && protocol.resumes === 'replay';
    this.keepsIds = resumesById(run, protocol);
    if (isResumed && this.keepsIds && run.step === 'open') this.#isNew = filterRepeats(run);
  }

  /** Counts a frame, and returns whether it is new. */
  admit(frame: RawFrame): boolean {
    this.count++;
    return this.#isNew?.(frame) ?? true;
  }

  /** The changes that move the run past a frame. They are stored with that frame's own. */
  advance(run: Run, frame: RawFrame): Change[] {
    const { id } = frame;
    const frames = this.#isReplay ? this.count : (run.frames ?? 0) + 1;
    const values: Partial<Run> = { frames, sinceCursor: id ? 0 : (run.sinceCursor ?? 0) + 1 };
    // An empty id takes the cursor away.
    if (id !== undefined) values.cursor = id;
    const moved: Change = { op: 'run', values };
    return this.keepsIds ? [moved, markSeen(frame)] : [moved];
  }
}
