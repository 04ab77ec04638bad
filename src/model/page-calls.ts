// Finds a turn's calls of page tools.
import type { Turn } from './conversation.js';
import type { PageProgress } from './offer.js';
import type { CallPart, Part } from './parts.js';

export const NAVIGATION_WAIT = 10_000;

export type PageCall = CallPart & { page: PageProgress };

export function isPageCall(part: Part | undefined): part is PageCall {
  return part?.type === 'tool' && !!part.page;
}

/** Calls run in order, so only the first that is open can be claimed. */
export function nextCall({ run, answer }: Turn): PageCall | undefined {
  if (!run?.awaitsPage || run.halted) return undefined;
  return answer?.parts.filter(isPageCall).find(({ status }) => status === 'running');
}

export function approvalIdOf(callId: string): string {
  return `approval:page:${callId}`;
}

/** How long the turn still waits for the page after a navigation. A clock that was set back does not lengthen it. */
export function restOfNavigation({ run }: Turn, now: number): number {
  const rest = (run?.navigation?.until ?? 0) - now;
  return rest > 0 && rest <= NAVIGATION_WAIT ? rest : 0;
}
