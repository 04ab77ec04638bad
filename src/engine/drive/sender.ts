import type { Request } from '../../protocols/protocol.js';
import { classify, type Meaning, type RequestKind } from '../net/classify.js';
import { failureOf } from '../net/failure.js';
import type { Http } from '../net/http.js';
import { urlOf } from '../net/requests.js';
import { hasOutput } from '../turn/earlier-turns.js';
import type { Before, Failure, Outcome, Wait } from '../turn/events.js';
import type { Conversation } from './conversation.js';
import type { Job } from './job.js';

export interface Transmission {
  kind: RequestKind;
  request: Request;
  signal: AbortSignal;
  headers: Record<string, string>;
  /** For a request that changes something on the server: how things stand now, and how to note that it leaves. */
  marks?: { before: Before; leaving(): void };
}

export interface Received {
  response: Response;
  meaning: Meaning;
  /** Turns a reply that is of no use into an outcome. By default it goes by what the reply means. */
  failure(meaning?: Meaning): Promise<Failure>;
}

/** Makes a conversation's requests, and keeps its head telling how the connection is doing. */
export class Sender {
  /** While a run is being delivered, the phase is the run's, and actions leave it alone. */
  hasRun = false;
  readonly #conversation: Conversation;

  constructor(
    conversation: Conversation,
    readonly http: Http,
  ) {
    this.#conversation = conversation;
  }

  /** The work waits for a page of its own. */
  get isHeld(): boolean {
    return !!this.#conversation.journal.head.held;
  }

  get isOnline(): boolean {
    return this.#conversation.peers.isOnline;
  }

  /** Whether to make a request now. On a network that seems to be down a probe goes first. */
  async maySend(job: Job, signal: AbortSignal): Promise<boolean> {
    const { phase, unreachable } = this.#conversation.journal.head;
    // One lost request is reason enough where a second try would be the person's to decide.
    const isDoubtful = !this.isOnline || (unreachable && (phase === 'offline' || !job.isRepeatable));
    return !isDoubtful || this.http.probe(job.config, signal);
  }

  /** `receive` is called at once with the reply, so that what it changes goes into one commit with the head's news. */
  async transmit(
    job: Job,
    transmission: Transmission,
    receive: (received: Received) => Promise<Outcome>,
  ): Promise<Outcome> {
    const { kind, request, signal, headers, marks } = transmission;
    const { journal, env } = this.#conversation;
    const { config } = job;
    let before = marks?.before;
    const marking = marks && {
      doubted: () => (before = undefined),
      leaving: () => journal.commitDurably(() => marks.leaving()),
      turnedAway() {
        job.dispatch({ type: 'turned-away', before: marks.before });
        return journal.flush();
      },
    };
    const response = await this.http.send(request, config, { signal, headers, ...marking });
    if (!response) return { type: 'no-reply', isCrossOrigin: this.http.isCrossOrigin(request, config) };
    journal.setHead(this.hasRun ? { unreachable: undefined } : { unreachable: undefined, phase: undefined });
    const classified = classify(kind, response, request.framing);
    const isUnproven = kind === 'send' && !journal.turns.some(({ answer }) => hasOutput(answer));
    const failure = async (meaning = classified): Promise<Failure> => {
      const { href } = urlOf(request, config);
      const failed = await failureOf(response, meaning, href, env.clock, isUnproven ? config : undefined);
      return meaning === 'lost' ? failed : { ...failed, before };
    };
    return receive({ response, meaning: classified, failure });
  }

  showAttempt(phase: 'sending' | 'reconnecting'): void {
    const { journal } = this.#conversation;
    // While the network is down, each attempt would make the status flicker.
    if (journal.head.phase !== 'offline') journal.setHead({ phase });
  }

  showWait(job: Job, { reason }: Wait, type?: Outcome['type']): void {
    const { journal, env } = this.#conversation;
    const isOffline = reason === 'offline' || reason === 'probing';
    const isUnreachable = type === 'no-reply' || (!job.isAction && (type === 'held-back' || type === 'blocked'));
    if (isUnreachable) journal.setHead({ unreachable: true });
    if (!job.isAction) journal.setHead({ phase: isOffline ? 'offline' : 'reconnecting' });
    else if (isOffline && !this.hasRun) journal.setHead({ phase: 'offline' });
    if (isOffline) env.hasUnsent?.();
  }
}
