import type { Writer } from '../../model/writer.js';
import type { Closing } from '../common/closing.js';
import type { Fit } from '../common/decoding.js';

/** A part that partial events are writing. Agents can run side by side, so each has its own. */
export interface Draft {
  author: string;
  type: 'text' | 'reasoning';
  id: string;
}

export interface State extends Fit, Closing {
  /** Whose session it is, and which. They stay when the person signs in. */
  user?: string;
  session?: string;
  /** The session's state holds a context of the page. */
  hasContext?: boolean;
  drafts?: Draft[];
  /** The run could have ended with the latest event. */
  mayEnd?: boolean;
  /** Why the model last stopped, and the error that came with that. */
  finish?: { reason: string; message?: string } | null;
  tokens?: [input: number, output: number];
}

export type RunWriter = Writer<State>;
