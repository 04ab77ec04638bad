import type { Writer } from '../../model/writer.js';
import type { Fit } from '../common/decoding.js';

/** The `seq` values between `after` and `before` have not arrived. Their text belongs in part `index`, at `offset`. */
export type Gap = [after: number, before: number, index: number, offset: number];

export interface State extends Fit {
  /** The id of the root call. */
  root: string;
  /** The highest `seq` applied. */
  seq: number;
  gaps: Gap[];
  /** A snapshot has told of this turn. */
  recovered: boolean;
  /** Where the run stood when its pending approvals were last asked for. */
  checked: string;
  /** The ids of the conversation's artifacts so far. A snapshot need not say which turn made which. */
  artifacts: string[];
}

export type FlowWriter = Writer<State>;

/** The id of the part that holds an error of the SSE layer. */
export const STREAM_ERROR = 'stream-error';
