// A conversation that another interface shows. One turn holds its transcript, and each request is an exchange: a turn
// whose answer is the reply's events, as text.
import type { Turn } from './conversation.js';

/** The name of the protocol that makes such requests. */
export const RELAY = 'relay';

/** The id of the turn whose `state` is the transcript. */
export const TRANSCRIPT = 'transcript';

export type Transcript = {
  /** The interface's own messages, as JSON. */
  messages: string;
  /** It is another after every change. Where it is an exchange's id, that reply is not yet in `messages`. */
  stamp: string;
};

/** What `Config.body` holds for an exchange. The host's headers are not among these, and are asked of a page. */
export type RelayedRequest = { body: string; headers: Record<string, string> };

export function transcriptIn(turns: readonly Turn[]): Transcript | undefined {
  const { messages, stamp } = turns.find(({ id }) => id === TRANSCRIPT)?.state ?? {};
  return typeof messages === 'string' && typeof stamp === 'string' ? { messages, stamp } : undefined;
}
