// What a model is told in the place of an answer that there never was. A server may save these with the rest.
import type { PastTurn } from '../../model/conversation.js';
import { textOf } from '../../model/parts.js';

export const NO_ANSWER = '[No answer was given.]';
/** For a message that the server only acknowledged. A person may answer several of those at once. */
export const RECEIVED = '[The message was received.]';

/** A turn of a server's history, without a stand-in that came back. */
export function withoutStandIn(turn: PastTurn): PastTurn {
  if (![NO_ANSWER, RECEIVED].includes(textOf(turn.answer))) return turn;
  const rest = turn.answer!.filter((part) => part.type !== 'text');
  return { ...turn, answer: rest.length ? rest : undefined, replies: undefined };
}
