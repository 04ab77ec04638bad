import type { Config } from '../../model/config.js';
import { newId } from '../../model/conversation.js';
import { AgentChatError } from '../../model/problem.js';
import type { BroadcastOf } from '../wire/broadcasts.js';
import type { Peers } from '../wire/peers.js';

/** The work cannot have its own credentials now. It stays in the outbox until a page of its own comes. */
export class NoPageError extends Error {}

/** The host's `headers` threw, as a token refresh can once. */
export class HeadersError extends AgentChatError {}

/** Rounds of asking are short, since a page that opens meanwhile hears only the next one. */
const ROUND = 500;
const ROUNDS = 40;
/** A page that sets `headers` late has this many rounds. */
const GRACE = 6;

export interface CredentialsOwner {
  /** Pages that show this conversation, or that gave it work, may give headers. Without it, only `client` may. */
  conversationId?: string;
  /** Whether no page names the conversation, so that any page that names none may give headers too. */
  isShared?(): boolean;
  /** The page that is asked first. */
  client?: string;
  /** Whether the browser's cookies may be another user's by now. */
  isDisplaced?(): boolean;
}

/** The host's headers for one stretch of work, in memory only. */
export class Credentials {
  #headers?: Promise<Record<string, string>>;
  #followsRefusal = false;
  #peers: Peers;
  readonly #owner: CredentialsOwner;
  readonly #signal: AbortSignal;

  constructor(peers: Peers, owner: CredentialsOwner, signal: AbortSignal) {
    this.#peers = peers;
    this.#owner = owner;
    this.#signal = signal;
  }

  /** Gives nothing for work that goes with cookies alone. */
  get(config: Config): Promise<Record<string, string>> | undefined {
    if (!config.hasHeaders) {
      if (this.#owner.isDisplaced?.()) throw new NoPageError('Another user has signed in.');
      return undefined;
    }
    this.#headers ??= this.#ask(config).catch((error) => {
      this.#headers = undefined;
      throw error;
    });
    return this.#headers;
  }

  /** The next request asks a page again, and this one first. */
  renew(client: string): void {
    this.#owner.client = client;
    this.#headers = undefined;
    this.#followsRefusal = false;
  }

  /** From now on, the pages of another user are asked. */
  moveTo(peers: Peers, conversationId: string): void {
    this.#peers = peers;
    Object.assign(this.#owner, { conversationId, client: undefined });
    this.#headers = undefined;
  }

  /** The next request asks a page again, unless another request's refusal has brought new headers since these were given. */
  refused(headers: Promise<unknown>): void {
    if (headers === this.#headers || !this.#followsRefusal) this.#headers = undefined;
    this.#followsRefusal = true;
  }

  async #ask({ limits }: Config): Promise<Record<string, string>> {
    const id = newId();
    // The chat shows as stalled for the second half of this time.
    const patience = 2 * limits.stall;
    let roundsOfPreparing = 0;
    for (let round = 0; round - roundsOfPreparing < ROUNDS; round++) {
      const peers = this.#peers;
      const { conversationId, client: first = peers.lastClient } = this.#owner;
      const client = round && conversationId ? undefined : first;
      const isShared = this.#owner.isShared?.();
      const question = { type: 'need-headers', id, conversationId, isShared, client, last: round >= GRACE } as const;
      const { answer, isComing } = await peers.ask<BroadcastOf<'headers'>>(
        question,
        'headers',
        id,
        ROUND,
        this.#signal,
      );
      if (answer?.headers) return answer.headers;
      if (answer) {
        throw new HeadersError('unauthorized', `The headers property failed (${answer.error}). Fix it, then retry.`);
      }
      if (isComing && ++roundsOfPreparing * ROUND >= patience) {
        const message = `The headers property gave nothing in ${patience / 1000} s. Make its promise settle, then retry.`;
        throw new AgentChatError('unauthorized', message);
      }
    }
    throw new NoPageError('No page gave its headers.');
  }
}
