import { unsentLimitOf } from '../../compat/records.js';
import type { Config } from '../../model/config.js';
import type { Setback } from '../../model/conversation.js';
import type { Problem } from '../../model/problem.js';
import type { Attempts, Outcome } from './events.js';

/** What an attempt brought: more of the answer, a sign that the run lives, or nothing. */
export type Gain = 'progress' | 'life' | 'nothing';

export const NO_ATTEMPTS: Attempts = { answered: 0, fruitless: 0, unanswered: 0, blocked: 0, early: 0, headerless: 0 };

export function countAttempt(before: Attempts, { type }: Outcome, gain: Gain): Attempts {
  const fruitless = gain === 'nothing' ? before.fruitless : 0;
  const answered = before.answered + 1;
  switch (type) {
    case 'no-reply':
    case 'held-back':
      return { ...before, fruitless, unanswered: before.unanswered + 1, blocked: 0 };
    case 'no-headers':
      return { ...before, answered, headerless: before.headerless + 1 };
    case 'blocked':
      return { ...before, fruitless, answered, blocked: before.blocked + 1 };
    case 'not-yet':
      return { ...NO_ATTEMPTS, answered, fruitless: fruitless + 1, early: before.early + 1 };
    case 'ended':
    case 'gone':
      return { ...before, fruitless, answered };
    default:
      return { ...NO_ATTEMPTS, answered, fruitless: gain === 'progress' ? 0 : fruitless + 1 };
  }
}

/** A wait this long is told to the host, and pages ping seldom during it. */
export const LONG_PAUSE = 10_000;

export function setbackOf(tries: number, now: number, problem?: Problem, retryAfter = 0): Setback | undefined {
  // A view tells of a busy server also if that has named no wait.
  const isPause = retryAfter > 0 || problem?.situation === 'busy';
  if (problem && isPause) return { tries, pause: { problem, length: retryAfter, until: now + retryAfter } };
  return tries ? { tries } : undefined;
}

/** What is left of the wait that the server asked for. A clock that was set back does not lengthen it. */
export function restOfPause(setback: Setback | undefined, now: number): number {
  const { length = 0, until = 0 } = setback?.pause ?? {};
  return Math.min(length, until - now);
}

/** Whether something that the person asked for at `queuedAt` has waited too long to go by itself. */
export function isStale(config: Config, queuedAt: number, now: number): boolean {
  return now - queuedAt > unsentLimitOf(config);
}
