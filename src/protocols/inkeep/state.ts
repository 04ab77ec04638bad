import type { Writer } from '../../model/writer.js';
import type { State as ChunkState } from '../ai-sdk/chunks.js';

export interface State extends ChunkState {
  /** The stream opened with `start`, so only `[DONE]` or a completion ends it. */
  classic: boolean;
  completed: boolean;
  /** The server said that the stream broke, so its close is no ending. */
  broken: boolean;
  /** What the run fails with, unless it recovers. */
  error: string;
  /** The error came in the form that reports a failed run, so any close is the ending. */
  failed: boolean;
  /** A stream ended with `[DONE]` and had no `start`. Such a server has no message ids, and runs a repeat again. */
  hasNoIds: boolean;
  /** Text that an operation showed before its deltas came. */
  echo: string;
  /** How much of `echo` the deltas have repeated. */
  echoed: number;
}

export type InkeepWriter = Writer<State>;
