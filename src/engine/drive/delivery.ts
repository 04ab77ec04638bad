import type { Config } from '../../model/config.js';
import type { Setback } from '../../model/conversation.js';
import { toProblem } from '../../model/problem.js';
import type { Request } from '../../protocols/protocol.js';
import { Backoff } from '../net/backoff.js';
import type { Meaning, RequestKind } from '../net/classify.js';
import { HeadersError, NoPageError } from '../net/credentials.js';
import { childOf } from '../net/deadline.js';
import type { Http } from '../net/http.js';
import type { Reply, Transport } from '../net/transport.js';
import { countAttempt, NO_ATTEMPTS, restOfPause, type Gain } from '../turn/attempts.js';
import { hasOutput } from '../turn/earlier-turns.js';
import type { Attempt, Attempts, Before, DeliveryEvent, Effect, Failure, Outcome, Wait } from '../turn/events.js';
import type { Conversation } from './conversation.js';

/** What the deliveries of one conversation have in common. */
export interface Shared {
  conversation: Conversation;
  http: Http;
  transport: Transport;
  /** Aborts when the engine lets go of the conversation. */
  signal: AbortSignal;
  /** Whether a turn is being delivered. The head's phase is then that turn's, and actions leave it alone. */
  isDeliveringTurn(): boolean;
}

export interface AttemptResult {
  outcome: Outcome;
  gain: Gain;
}

export interface Transmission {
  kind: RequestKind;
  request: Request;
  signal: AbortSignal;
  headers: Record<string, string>;
  /** For a request that changes something on the server: how things stand now, and how to note that it leaves. */
  marks?: { before: Before; leaving(): void };
}

/**
 * Carries one thing in the outbox to the server: a turn's own request, or an action beside it. It decides nothing. It
 * tells `next` that the thing is due, makes the attempt that `next` asks for, tells how that went, and waits as told.
 */
export abstract class Delivery {
  readonly conversation: Conversation;
  readonly http: Http;
  protected readonly shared: Shared;
  /** The latest request, if it got no reply. */
  protected unanswered?: Request;
  #attempts = NO_ATTEMPTS;
  readonly #backoff: Backoff;
  readonly #lifetime: AbortController;

  constructor(shared: Shared) {
    this.conversation = shared.conversation;
    this.http = shared.http;
    this.shared = shared;
    this.#backoff = new Backoff(shared.conversation.env.clock);
    this.#lifetime = childOf(shared.signal);
  }

  abstract get config(): Config;
  /** Whether its request may have arrived. */
  abstract get wasSent(): boolean;
  /** Whether the server takes its request twice without harm. */
  abstract get isRepeatable(): boolean;
  protected abstract get isDue(): boolean;
  protected abstract get setback(): Setback | undefined;
  /** Whether a probe follows even the first request that gets no reply. */
  protected abstract readonly probesFirstLoss: boolean;

  abstract dispatch(event: DeliveryEvent, attempts?: Attempts): Effect[];
  /** Gets ready for an attempt, and returns whether there is a request to make. */
  protected abstract prepare(attempt: Attempt): boolean;
  protected abstract attempt(attempt: Attempt, signal: AbortSignal): Promise<AttemptResult>;
  /** Keeps the head telling how the connection is doing, during the wait that follows this outcome. */
  protected abstract showWait(isOffline: boolean, outcome?: Outcome): void;

  /** Resolves when the work is done or waits for a person. Rejects if it must wait for a page of its own. */
  async run(): Promise<void> {
    const { journal, env } = this.conversation;
    const { signal } = this.#lifetime;
    const { setback } = this;
    const tries = setback?.tries ?? 0;
    this.#attempts = { ...NO_ATTEMPTS, answered: tries, fruitless: tries };
    try {
      const retryAfter = restOfPause(setback, env.clock.now());
      if (retryAfter > 0) {
        // A wait for the next page is no trouble with the connection.
        if (setback?.pause?.problem) this.showWait(false);
        await this.#backoff.wait({ type: 'wait', reason: 'refusal', retryAfter }, signal);
      }
      while (!signal.aborted && this.isDue && !journal.head.held) await this.#step(signal);
    } catch (error) {
      if (signal.aborted) return;
      if (error instanceof NoPageError) throw error;
      this.dispatch({ type: 'fault', problem: toProblem(error) });
    } finally {
      this.abort();
    }
  }

  abort(): void {
    this.#lifetime.abort();
  }

  /** The network may have changed. */
  hurry(): void {
    this.#backoff.hurry();
  }

  /**
   * Makes one request. `receive` is called at once with the reply, so that what it changes goes into one commit with
   * the head's news.
   */
  async transmit(transmission: Transmission, receive: (reply: Reply) => Promise<Outcome>): Promise<Outcome> {
    const { kind, request, signal, headers, marks } = transmission;
    const { journal } = this.conversation;
    const { config } = this;
    let before = marks?.before;
    const marking = marks && {
      doubted: () => (before = undefined),
      leaving: () => journal.commitDurably(() => marks.leaving()),
      turnedAway: () => {
        this.dispatch({ type: 'turned-away', before: marks.before });
        return journal.flush();
      },
    };
    const isUnproven = kind === 'send' && !journal.turns.some(({ answer }) => hasOutput(answer));
    const reply = await this.shared.transport.open(request, config, { kind, isUnproven, signal, headers, ...marking });
    this.unanswered = reply ? undefined : request;
    if (!reply) return { type: 'no-reply', isCrossOrigin: this.http.isCrossOrigin(request, config) };
    journal.setHead({ unreachable: undefined });
    if (!this.shared.isDeliveringTurn()) journal.setHead({ phase: undefined });
    const failure = async (meaning: Meaning = reply.meaning): Promise<Failure> => {
      const failed = await reply.failure(meaning);
      return meaning === 'lost' ? failed : { ...failed, before };
    };
    return receive({ ...reply, failure });
  }

  async #step(signal: AbortSignal): Promise<void> {
    const due = { type: 'due', isRepeatable: this.wasSent && this.isRepeatable } as const;
    const attempt = this.dispatch(due, this.#attempts).find((effect) => effect.type === 'attempt');
    if (!attempt) return;
    const { outcome, gain } = await this.#attemptWithProbes(attempt, signal);
    signal.throwIfAborted();
    if (gain === 'progress') this.#backoff.reset();
    this.#attempts = countAttempt(this.#attempts, outcome, gain);
    const wait = this.dispatch(outcome, this.#attempts).find((effect) => effect.type === 'wait');
    if (wait) await this.#wait(wait, outcome, signal);
  }

  #wait(wait: Wait, outcome: Outcome, signal: AbortSignal): Promise<void> {
    const isOffline = wait.reason === 'offline' || wait.reason === 'probing';
    this.showWait(isOffline, outcome);
    if (isOffline) this.conversation.env.hasUnsent?.();
    return this.#backoff.wait(wait, signal);
  }

  async #attemptWithProbes(attempt: Attempt, signal: AbortSignal): Promise<AttemptResult> {
    if (!this.prepare(attempt)) return { outcome: { type: 'delivered' }, gain: 'nothing' };
    const isHeldBack = attempt.how === 'send' && !(await this.#maySend(signal));
    if (isHeldBack) return { outcome: { type: 'held-back' }, gain: 'nothing' };
    const { outcome, gain } = await this.attempt(attempt, signal).catch((error: unknown): AttemptResult => {
      if (!(error instanceof HeadersError)) throw error;
      return { outcome: { type: 'no-headers', problem: toProblem(error) }, gain: 'nothing' };
    });
    const isBlocked = this.#needsProbe(outcome) && (await this.http.probe(this.config, signal));
    return { outcome: isBlocked ? { type: 'blocked' } : outcome, gain };
  }

  /** Whether to make a request now. On a network that seems to be down a probe goes first. */
  async #maySend(signal: AbortSignal): Promise<boolean> {
    const { journal, peers } = this.conversation;
    const { phase, unreachable } = journal.head;
    // One lost request is reason enough where a second try would be the person's to decide.
    const isDoubtful = !peers.isOnline || (unreachable && (phase === 'offline' || !this.isRepeatable));
    return !isDoubtful || this.http.probe(this.config, signal);
  }

  /** A probe tells a network that is down from CORS, and from a request that is lost each time. */
  #needsProbe(outcome: Outcome): boolean {
    if (outcome.type !== 'no-reply') return false;
    const wasLostBefore = this.#attempts.unanswered > 0 && this.conversation.peers.isOnline;
    return !!outcome.isCrossOrigin || this.probesFirstLoss || wasLostBefore;
  }
}
