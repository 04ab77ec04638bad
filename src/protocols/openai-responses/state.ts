import type { Writer } from '../../model/writer.js';
import type { Fit } from '../common/decoding.js';

/** An answer is one response, and one more for each round of decisions. */
export interface State extends Fit {
  /** The id of the latest response. */
  response: string;
  /** How many responses came before it. */
  round: number;
  /** The `sequence_number` of its latest event. */
  sequence: number;
  /** It has ended, so any more of the answer comes from another. */
  isOver: boolean;
  /** Only such a response can be rejoined and cancelled. */
  isBackground: boolean;
  /** The server keeps it, so that the next can name it. The engine takes this back if the server has lost it. */
  isStored: boolean;
  /** The tokens of the responses before it. */
  tokens: [input: number, output: number];
}

export type ResponseWriter = Writer<State>;
