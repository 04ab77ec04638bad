import { newId } from '../model/conversation.js';
import { AgentChatError } from '../model/problem.js';
import { waitFor } from './environment.js';
import type { Broadcast } from './messages.js';
import type { Scope } from './scope.js';

/** No page is there to give headers. The work stays in the outbox until one is. */
export class NoPageError extends Error {}

/** Rounds of asking are short, since a page that opens meanwhile hears only the next one. */
const ROUND = 500;
const ROUNDS = 40;
/** A page that sets `headers` late has this many rounds. */
const GRACE = 6;

/** The host's headers for one stretch of work, in memory only. */
export class Credentials {
  #headers?: Promise<Record<string, string>>;
  #followsRefusal = false;
  readonly #scope: Scope;
  readonly #signal: AbortSignal;

  constructor(scope: Scope, signal: AbortSignal) {
    this.#scope = scope;
    this.#signal = signal;
  }

  get(): Promise<Record<string, string>> {
    return (this.#headers ??= this.#ask().catch((error) => {
      this.#headers = undefined;
      throw error;
    }));
  }

  /** The next request asks a page again. With `refused`, unless another request's 401 has brought new headers since. */
  forget(refused?: Promise<unknown>): void {
    if (!refused || refused === this.#headers || !this.#followsRefusal) this.#headers = undefined;
    this.#followsRefusal = !!refused;
  }

  async #ask(): Promise<Record<string, string>> {
    const scope = this.#scope;
    const id = newId();
    for (let round = 0; round < ROUNDS; round++) {
      const reply = await waitFor<Broadcast & { type: 'headers' }>(scope.env.clock, ROUND, this.#signal, (report) => {
        scope.post({ type: 'need-headers', id, client: round ? undefined : scope.lastClient, last: round >= GRACE });
        return scope.hear((message) => message.type === 'headers' && message.id === id && report(message));
      });
      if (reply?.headers) return reply.headers;
      if (reply) {
        throw new AgentChatError('unauthorized', `The headers property failed (${reply.error}). Fix it, then retry.`);
      }
    }
    throw new NoPageError('No page gave its headers.');
  }
}
