// For a server whose runs cannot be joined, and whose history does not say whether a run has ended.
import type { PastTurn } from '../../model/conversation.js';
import { isPending } from '../../model/parts.js';

/**
 * The one sure ending in such a history is a request that waits for a person. So a loaded conversation goes on only
 * with that, and an answer whose stream was cut, which `messageId` names, is taken from the history only then.
 */
export function withWaitingEnd(turns: PastTurn[], { messageId }: { messageId: string }): PastTurn[] {
  return turns.map((turn) => {
    const isWaiting = turn === turns.at(-1) && !!turn.answer?.some(isPending);
    const isOpen = messageId ? !isWaiting : isWaiting;
    return isOpen ? { ...turn, status: 'streaming' } : turn;
  });
}
