// A call can lead its tab to a page that has no chat. No page is left to say so, so the engine does.
import type { LiveTurn } from '../../model/conversation.js';
import { lockOf, NAVIGATION_WAIT, nextCall, UNKNOWN_OUTCOMES } from '../../model/page-calls.js';
import { waitFor } from '../wire/clock.js';
import type { Conversation } from './conversation.js';

const LOOK_INTERVAL = 500;

export function needsWatching(turn: LiveTurn): boolean {
  return !!nextCall(turn)?.page.claimant?.spansPages;
}

/** Ends the turn's open call once no page has held its lock for a while. Resolves when that call has ended. */
export async function watchPages(conversation: Conversation, turn: LiveTurn, signal: AbortSignal): Promise<void> {
  const { env, journal } = conversation;
  const { id: callId, page } = nextCall(turn)!;
  const { client } = page.claimant!;
  const isOpen = (): boolean => {
    const call = nextCall(turn);
    return !signal.aborted && !journal.head.held && call?.id === callId && call.page.round === page.round;
  };
  let seenAt = env.clock.monotonic();
  while (env.clock.monotonic() - seenAt < NAVIGATION_WAIT) {
    await waitFor(env.clock, LOOK_INTERVAL);
    // Where the browser has no locks, the engine is in the page, and goes with it.
    if ((await env.isLocked?.(lockOf(client, turn.id))) ?? true) seenAt = env.clock.monotonic();
    if (!isOpen()) return;
  }
  const { config } = turn.run;
  // The context is that of the page that was left.
  const { context, ...offer } = config.offer!;
  const step = { op: 'result', callId, client, error: UNKNOWN_OUTCOMES.noChat } as const;
  conversation.dispatch(turn, { type: 'tool', step, config: { ...config, offer } });
}
