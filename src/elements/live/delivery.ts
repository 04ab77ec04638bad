// What the visitor is told of a message that goes to a person, and so gets no answer of its own.
import type { ChatCore } from '../../client/core.js';
import { isLive, type Turn } from '../../model/conversation.js';
import { isAcknowledged, isRemark } from '../../model/unasked.js';

/** Whether the agent is answering this turn, or is going to. */
export function expectsAnswer({ head }: ChatCore, turn: Turn): boolean {
  return isLive(turn) && (!head?.person || !!turn.answer);
}

/** The visitor's last message that the server has taken, unless somebody has written since. */
export function lastDelivered(turns: readonly Turn[]): Turn | undefined {
  const last = turns.findLast((turn) => !isRemark(turn) && !(isLive(turn) && !turn.answer));
  return last && isAcknowledged(last) ? last : undefined;
}
