import type { Broadcast, BroadcastOf, Channel } from '../../engine/wire/broadcasts.js';
import { WIRE_VERSION, type Command, type Mutation, type Query, type Results } from '../../engine/wire/commands.js';
import type { Head } from '../../engine/wire/view.js';
import type { Config } from '../../model/config.js';
import { newId } from '../../model/conversation.js';
import { AgentChatError, toProblem } from '../../model/problem.js';
import type { HeadersSource } from '../options/index.js';
import type { Platform } from '../platform.js';
import { askUntilAnswered, carriesOut, type Home, type RunsIn } from './home.js';

export interface LinkOwner {
  config: Config;
  headers?: HeadersSource;
  listening: boolean;
  hear(message: Broadcast): void;
  /** Whether this page's headers are the right ones for a conversation. */
  speaksFor(conversationId: string, isShared?: boolean): boolean;
}

/** How often one command may find its worker gone, and look for a home again. */
const MOST_SEARCHES = 3;

/** One chat's line to an engine: commands go by the best home, and news comes by the scope's channel. */
export class Link {
  runsIn?: RunsIn;
  readonly client = newId();
  #home?: Promise<Home>;
  #channel?: Channel;
  /** The ids of the questions that the host's `headers` is answering. */
  readonly #preparing = new Set<string>();
  #isPinging = false;
  readonly #platform: Platform;
  readonly #worker: string | undefined;
  readonly #owner: LinkOwner;

  constructor(
    platform: Platform,
    readonly scope: string,
    worker: string | undefined,
    owner: LinkOwner,
  ) {
    this.#platform = platform;
    this.#worker = worker;
    this.#owner = owner;
    this.join();
  }

  join(): void {
    this.#channel ??= this.#platform.openChannel(this.scope, (message) => {
      if (message.type === 'need-headers') void this.#supplyHeaders(message);
      else this.#owner.hear(message);
    });
  }

  /** A message on an open channel would evict the page from the back/forward cache. */
  leave(): void {
    this.post({ type: 'listen', client: this.client, listening: false });
    this.#channel?.close();
    this.#channel = undefined;
  }

  post(message: Broadcast): void {
    this.#channel?.post(message);
  }

  /** The command is repeated until it is answered, or until `signal` aborts. */
  async ask<Body extends Mutation | Query>(
    body: Body,
    conversationId?: string,
    signal?: AbortSignal,
  ): Promise<Results[Body['type']]> {
    const { clock, homes } = this.#platform;
    const command = this.#command(body, conversationId);
    for (let search = 0; search < MOST_SEARCHES; search++) {
      const finding = this.#findHome(command);
      const best = await finding;
      this.runsIn = best.runsIn;
      // The worker can be of an earlier release than the page.
      const home = carriesOut(best, command) ? best : await homes.inPage();
      const reply = await askUntilAnswered(clock, home, command, { signal });
      signal?.throwIfAborted();
      if (reply?.problem) throw new AgentChatError(reply.problem.code, reply.problem.message);
      if (reply && !reply.mismatch) return reply.result as Results[Body['type']];
      // The worker was unregistered, or replaced by another release.
      if (this.#home === finding) {
        this.#home = undefined;
        homes.forget();
      }
    }
    const remedy = 'Close other tabs of this site and try again.';
    throw new AgentChatError('internal', `The chat engine does not answer. ${remedy}`);
  }

  /** Pings do not pile up behind a slow engine. */
  async ping(conversations: string[], unsaved?: string): Promise<Head[] | undefined> {
    if (this.#isPinging) return undefined;
    this.#isPinging = true;
    // The next ping tries again, and a command of the person's reports an engine that stays away.
    const heads = await this.ask({ type: 'wake', conversations, unsaved }).catch(() => undefined);
    this.#isPinging = false;
    return heads;
  }

  #findHome(command: Command): Promise<Home> {
    const read = command.type === 'open' ? command : undefined;
    this.#home ??= this.#platform.homes.find(this.#worker, this.#command({ type: 'hello' }), read).catch((error) => {
      this.#home = undefined;
      throw error;
    });
    return this.#home;
  }

  #command(body: Mutation | Query, conversationId?: string): Command {
    const { client, scope } = this;
    const { config, listening } = this.#owner;
    const online = this.#platform.isOnline();
    return { config, ...body, version: WIRE_VERSION, id: newId(), client, scope, conversationId, listening, online };
  }

  async #supplyHeaders({ id, conversationId, isShared, client, last }: BroadcastOf<'need-headers'>): Promise<void> {
    const source = this.#owner.headers;
    if (this.#preparing.has(id)) return this.post({ type: 'coming', id });
    if (client && client !== this.client) return;
    if (conversationId && !this.#owner.speaksFor(conversationId, isShared)) return;
    if (!source && !last) return;
    this.#preparing.add(id);
    this.post({ type: 'coming', id });
    try {
      const headers = new Headers(typeof source === 'function' ? await source() : source);
      this.post({ type: 'headers', id, headers: Object.fromEntries(headers) });
    } catch (error) {
      this.post({ type: 'headers', id, error: toProblem(error).message });
    }
    this.#preparing.delete(id);
  }
}
