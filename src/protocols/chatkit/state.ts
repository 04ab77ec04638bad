import type { Writer } from '../../model/writer.js';
import type { Closing } from '../common/closing.js';
import type { Fit } from '../common/decoding.js';

/**
 * What a request can do, by what the thread holds.
 * - `create`: the server has no such thread.
 * - `add`: it lacks the message, or has gone on since.
 * - `repeat`: the message is its latest, so it can be answered again.
 * - `reply`: it waits for a result or an answer.
 */
export type Plan = 'create' | 'add' | 'repeat' | 'reply';

export interface State extends Fit, Closing {
  thread?: string;
  /** The id of the item that is the person's message. */
  asked?: string;
  /** The ids of the answer's items. Parts are named by the place here, since some models give all items one id. */
  items?: string[];
  /** The places of the messages that are still being written. */
  open?: number[];
  /** The server has begun to respond to the latest request. */
  hasBegun?: boolean;
  plan?: Plan;
  /** The ids of the message's files that the server has. */
  uploads?: string[];
}

export type ThreadWriter = Writer<State>;
