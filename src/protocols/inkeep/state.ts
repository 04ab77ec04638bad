import type { Writer } from '../../model/writer.js';
import type { State as ChunkState } from '../ai-sdk/chunks.js';

export interface State extends ChunkState {
  /** The stream opened with `start`, so only `[DONE]` or a completion ends it. Such a server has message ids. */
  classic: boolean;
  /** The server said that the run began, so it also says when that is complete. */
  began: boolean;
  completed: boolean;
  /** The server said that the stream broke, so its close is no ending. */
  broken: boolean;
  /** What the run fails with, unless it recovers. */
  error: string;
  /** The error came in the form that reports a failed run, so any close is the ending. */
  failed: boolean;
  /** How much of the text the generations so far account for. */
  spoken: number;
  /** Text that an operation showed before its deltas came. */
  echo: string;
  /** How much of `echo` the deltas have repeated. */
  echoed: number;
}

export type InkeepWriter = Writer<State>;
