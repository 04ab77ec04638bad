// What a view keeps with the part that it draws. It is stored beside the parts, since a replay or a server's copy of
// an answer replaces those.
import type { Message } from './conversation.js';
import type { Json } from './json.js';

/** Bytes of one part's state, as JSON. */
export const MOST_STATE_BYTES = 256 * 1024;

export interface PartState {
  value?: Json;
  /** When it was set, in milliseconds since the epoch. The later of two wins, in whatever order they arrive. */
  at: number;
}

export function stateOfPart(message: Message, partId: string): PartState | undefined {
  const { partStates = {} } = message;
  return Object.hasOwn(partStates, partId) ? partStates[partId] : undefined;
}

export function isLater(state: PartState | undefined, other: PartState | undefined): state is PartState {
  return !!state && (!other || state.at > other.at);
}
