import type { Turn } from '../model/conversation.js';
import type { Follower } from './follower/follower.js';

/** Every page load pays for this read, so it is small however long the conversation is. */
const MOST_TURNS = 80;
const MOST_CHARACTERS = 500_000;
/** A turn's size is known only once it has been read, so this bounds what can be read in vain. */
const MOST_AT_A_TIME = 8;

export interface EarlierTurns {
  turns: Turn[];
  /** They reach back to the start of the conversation. */
  isComplete: boolean;
}

/** Reads the latest turns before `first`, up to a bound, without adding them to the view. */
export async function readEarlierTurns(follower: Follower, first: Turn, signal: AbortSignal): Promise<EarlierTurns> {
  const { link, conversationId } = follower;
  const turns: Turn[] = [];
  let room = MOST_CHARACTERS;
  let largest = 1;
  while (turns.length < MOST_TURNS) {
    signal.throwIfAborted();
    const before = (turns[0] ?? first).order;
    const likelyToFit = Math.floor(room / largest);
    const count = Math.max(1, Math.min(likelyToFit, turns.length, MOST_AT_A_TIME, MOST_TURNS - turns.length));
    const read = await link.ask({ type: 'older', before, count }, conversationId);
    for (const turn of [...read.turns].reverse()) {
      const size = JSON.stringify(turn).length;
      if (size > room) return { turns, isComplete: false };
      room -= size;
      largest = Math.max(largest, size);
      turns.unshift(turn);
    }
    if (!read.hasOlder || !read.turns.length) return { turns, isComplete: !read.hasOlder };
  }
  return { turns, isComplete: false };
}
