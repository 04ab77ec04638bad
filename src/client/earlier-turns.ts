import type { Turn } from '../model/conversation.js';
import type { Follower } from './follower/follower.js';

/** Few enough that taking them from the engine is no long task for the page. */
const TURNS_AT_A_TIME = 50;

/** Reads all turns before `first`, without adding them to the view. */
export async function readEarlierTurns(follower: Follower, first: Turn, signal: AbortSignal): Promise<Turn[]> {
  const { link, conversationId } = follower;
  const earlier: Turn[] = [];
  for (;;) {
    signal.throwIfAborted();
    const before = (earlier[0] ?? first).order;
    const { turns, hasOlder } = await link.ask({ type: 'older', before, count: TURNS_AT_A_TIME }, conversationId);
    earlier.unshift(...turns);
    if (!hasOlder || !turns.length) return earlier;
  }
}
