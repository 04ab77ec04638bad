import type { Config } from '../../model/config.js';
import { toProblem } from '../../model/problem.js';
import type { Conversation } from '../drive/conversation.js';
import { NoPageError } from '../net/credentials.js';
import { childOf } from '../net/deadline.js';
import { fetchHistory } from '../net/history.js';
import type { Http } from '../net/http.js';
import { protocolOf } from '../protocols.js';
import type { FrameReader } from '../stream/frames.js';
import { takeHistory } from './take.js';

/** How long a message waits for a history that is slow. */
const LONGEST_DELAY = 2000;
/** Pages that were told of the same change ask within this time of each other. */
const SAME_NEWS = 250;

/** One look at the server's history, for a conversation that this browser has. It is not tried again. */
export class Look {
  /** The options of a page that has asked since, for a change that this look may be too early for. */
  next?: Config;
  #cancelDeadline?: () => void;
  readonly #startedAt: number;
  readonly #lifetime: AbortController;
  readonly #conversation: Conversation;

  constructor(conversation: Conversation, signal: AbortSignal) {
    this.#conversation = conversation;
    this.#lifetime = childOf(signal);
    this.#startedAt = conversation.env.clock.monotonic();
  }

  askedAgain(config: Config): void {
    if (this.#conversation.env.clock.monotonic() - this.#startedAt > SAME_NEWS) this.next = config;
  }

  /** A message waits for this look, so it is given up soon. */
  hurry(): void {
    this.#cancelDeadline ??= this.#conversation.env.clock.after(LONGEST_DELAY, () => this.#lifetime.abort());
  }

  /** Resolves with the stream that the history came on, if that goes on. */
  async run(http: Http, config: Config): Promise<FrameReader | undefined> {
    const conversation = this.#conversation;
    const { env, journal, peers } = conversation;
    const { signal } = this.#lifetime;
    try {
      const source = { protocol: protocolOf(env, config), context: conversation.context(config) };
      const reply = await fetchHistory({ ...source, http, clock: env.clock, config, signal });
      if (reply.type !== 'history') return peers.isOnline ? void journal.report(reply.problem) : undefined;
      this.#cancelDeadline?.();
      await takeHistory(conversation, reply.turns, config);
      return reply.rest;
    } catch (error) {
      // With no page to give headers, there is none that waits for the history either.
      if (!signal.aborted && !(error instanceof NoPageError)) journal.report(toProblem(error));
      return undefined;
    } finally {
      this.#cancelDeadline?.();
    }
  }
}
