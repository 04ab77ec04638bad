// Finds a turn's calls of page tools.
import type { Turn } from './conversation.js';
import type { PageProgress } from './offer.js';
import type { CallPart, Part } from './parts.js';

export const NAVIGATION_WAIT = 10_000;

/** What the agent is told of a call that may or may not have had its effect. */
export const UNKNOWN_OUTCOMES = {
  left: 'The page went away while this call ran, so its outcome is unknown.',
  unanswered: 'A request of this call got no reply, so its outcome is unknown.',
  noChat:
    'The visitor has gone to a page without the chat or its site tools, so the outcome of this call is unknown. Do not repeat it. Tell them what is left to do: they read that once they are back.',
  stopped: 'The person stopped this call while it ran, so its outcome is unknown.',
};

export type PageCall = CallPart & { page: PageProgress };

export function isPageCall(part: Part | undefined): part is PageCall {
  return part?.type === 'tool' && !!part.page;
}

/** What the agent is told in the place of a call's result. Stop cannot take back what a tool has begun. */
export function errorOf(call: CallPart): string | undefined {
  const { status, error, page } = call;
  return status === 'cancelled' && page?.claimant ? UNKNOWN_OUTCOMES.stopped : error;
}

export function hasUnknownOutcome(call: CallPart): boolean {
  return Object.values(UNKNOWN_OUTCOMES).includes(errorOf(call) ?? '');
}

/** Calls run in order, so only the first that is open can be claimed. */
export function nextCall({ run, answer }: Turn): PageCall | undefined {
  if (!run?.awaitsPage || run.halted) return undefined;
  return answer?.parts.filter(isPageCall).find(({ status }) => status === 'running');
}

/** The page that runs a call holds this Web Lock until the result is stored. */
export function lockOf(client: string, turnId: string): string {
  return `agent-chat call ${client} ${turnId}`;
}

export function approvalIdOf(callId: string): string {
  return `approval:page:${callId}`;
}

/** How long the turn still waits for the page after a navigation. A clock that was set back does not lengthen it. */
export function restOfNavigation({ run }: Turn, now: number): number {
  const rest = (run?.navigation?.until ?? 0) - now;
  return rest > 0 && rest <= NAVIGATION_WAIT ? rest : 0;
}
