import { toProblem } from '../../model/problem.js';
import { Backoff } from '../net/backoff.js';
import { HeadersError, NoPageError } from '../net/credentials.js';
import { childOf } from '../net/deadline.js';
import { countAttempt, NO_ATTEMPTS, restOfPause, type Gain } from '../turn/attempts.js';
import type { Attempt, Attempts, Outcome } from '../turn/events.js';
import type { Clock } from '../wire/clock.js';
import type { Job } from './job.js';
import type { Sender } from './sender.js';

/**
 * Carries one job of the outbox to the server, be it a message, a decision, a cancel or a lookup. It decides nothing:
 * it tells `next` that the job is due, makes the attempt that `next` asks for, tells how that went, and waits as told.
 */
export class Delivery<Carried extends Job = Job> {
  #attempts: Attempts;
  readonly #clock: Clock;
  readonly #sender: Sender;
  readonly #backoff: Backoff;
  readonly #lifetime: AbortController;

  constructor(
    readonly job: Carried,
    sender: Sender,
    clock: Clock,
    signal: AbortSignal,
  ) {
    const { tries = 0 } = job.setback ?? {};
    this.#attempts = { ...NO_ATTEMPTS, answered: tries, fruitless: tries };
    this.#clock = clock;
    this.#sender = sender;
    this.#backoff = new Backoff(clock);
    this.#lifetime = childOf(signal);
  }

  /** Resolves when the job is done or waits for a person. Rejects if it must wait for a page of its own. */
  async run(): Promise<void> {
    const { signal } = this.#lifetime;
    try {
      const retryAfter = restOfPause(this.job.setback, this.#clock.now());
      const wait = { type: 'wait', reason: 'refusal', retryAfter } as const;
      // A wait for the next page is no trouble with the connection.
      if (retryAfter > 0 && this.job.setback!.pause!.problem) this.#sender.showWait(this.job, wait);
      if (retryAfter > 0) await this.#backoff.wait(wait, signal);
      while (!signal.aborted && this.job.isDue && !this.#sender.isHeld) await this.#step(signal);
    } catch (error) {
      if (signal.aborted) return;
      if (error instanceof NoPageError) throw error;
      this.job.dispatch({ type: 'fault', problem: toProblem(error) });
    } finally {
      this.abort();
    }
  }

  abort(): void {
    this.#lifetime.abort();
  }

  hurry(): void {
    this.#backoff.hurry();
    this.job.hurry?.();
  }

  async #step(signal: AbortSignal): Promise<void> {
    const { job } = this;
    const due = { type: 'due', isRepeatable: job.wasSent && job.isRepeatable } as const;
    const attempt = job.dispatch(due, this.#attempts).find((effect) => effect.type === 'attempt');
    if (!attempt) return;
    const { outcome, gain } = await this.#attempt(attempt, signal);
    signal.throwIfAborted();
    if (gain === 'progress') this.#backoff.reset();
    this.#attempts = countAttempt(this.#attempts, outcome, gain);
    const wait = job.dispatch(outcome, this.#attempts).find((effect) => effect.type === 'wait');
    if (!wait) return;
    this.#sender.showWait(job, wait, outcome.type);
    await this.#backoff.wait(wait, signal);
  }

  async #attempt(attempt: Attempt, signal: AbortSignal): Promise<{ outcome: Outcome; gain: Gain }> {
    const { job } = this;
    const sender = this.#sender;
    const isSending = attempt.how === 'send';
    if (!job.hasRequest) return { outcome: { type: 'delivered' }, gain: 'nothing' };
    if (!job.isAction && attempt.how !== 'follow') sender.showAttempt(isSending ? 'sending' : 'reconnecting');
    if (isSending && !(await sender.maySend(job, signal))) return { outcome: { type: 'held-back' }, gain: 'nothing' };
    const { outcome, gain } = await job.attempt(attempt, signal).catch((error: unknown) => {
      if (!(error instanceof HeadersError)) throw error;
      return { outcome: { type: 'no-headers', problem: toProblem(error) }, gain: 'nothing' } as const;
    });
    // A probe tells a network that is down from CORS, and from a request that is lost each time.
    const wasLostBefore = this.#attempts.unanswered > 0 && sender.isOnline;
    const needsProbe = outcome.type === 'no-reply' && (outcome.isCrossOrigin || job.isAction || wasLostBefore);
    const isBlocked = needsProbe && (await sender.http.probe(job.config, signal));
    return { outcome: isBlocked ? { type: 'blocked' } : outcome, gain };
  }
}
