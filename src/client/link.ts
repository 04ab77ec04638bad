import {
  WIRE_VERSION,
  type Broadcast,
  type Channel,
  type Command,
  type Head,
  type Mutation,
  type Query,
  type Results,
} from '../engine/messages.js';
import type { Config } from '../model/config.js';
import { newId } from '../model/conversation.js';
import { AgentChatError, toProblem } from '../model/problem.js';
import { openChannel } from './channel.js';
import { askUntilAnswered, findHome, forgetWorkers, type Home, type RunsIn } from './homes.js';
import type { HeadersSource } from './options.js';

export interface LinkHost {
  config: Config;
  headers?: HeadersSource;
  listening: boolean;
  hear(message: Broadcast): void;
}

/** One chat's line to an engine: commands go by the best home, and news comes by the scope's channel. */
export class Link {
  runsIn?: RunsIn;
  readonly client = newId();
  #home?: Promise<Home>;
  #channel?: Channel;
  #lastAsk?: string;
  #isPinging = false;
  readonly #worker: string | undefined;
  readonly #host: LinkHost;

  constructor(
    readonly scope: string,
    worker: string | undefined,
    host: LinkHost,
  ) {
    this.#worker = worker;
    this.#host = host;
    this.join();
  }

  join(): void {
    this.#channel ??= openChannel(this.scope, (message) => {
      if (message.type === 'need-headers') void this.#supplyHeaders(message);
      else this.#host.hear(message);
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

  async ask<Body extends Mutation | Query>(body: Body, conversationId?: string): Promise<Results[Body['type']]> {
    const command = this.#command(body, conversationId);
    for (let attempt = 0; attempt < 3; attempt++) {
      const read = body.type === 'open' ? command : undefined;
      const finding = (this.#home ??= findHome(this.#worker, this.#command({ type: 'hello' }), read));
      const home = await finding.catch((error) => {
        this.#home = undefined;
        throw error;
      });
      this.runsIn = home.runsIn;
      const reply = await askUntilAnswered(home, command);
      if (reply?.problem) throw new AgentChatError(reply.problem.code, reply.problem.message);
      if (reply && !reply.mismatch) return reply.result as Results[Body['type']];
      // The worker was unregistered, or replaced by another version.
      if (this.#home === finding) {
        this.#home = undefined;
        forgetWorkers();
      }
    }
    throw new AgentChatError(
      'internal',
      'The chat engine does not answer. Close other tabs of this site and try again.',
    );
  }

  /** Pings do not pile up behind a slow engine. */
  async ping(conversations: string[], unsaved?: string): Promise<Head[] | undefined> {
    if (this.#isPinging) return undefined;
    this.#isPinging = true;
    const heads = await this.ask({ type: 'wake', conversations, unsaved }).catch(() => undefined);
    this.#isPinging = false;
    return heads;
  }

  #command(body: Mutation | Query, conversationId?: string): Command {
    const { client, scope } = this;
    const { config, listening } = this.#host;
    const online = navigator.onLine;
    return { ...body, version: WIRE_VERSION, id: newId(), client, scope, conversationId, config, listening, online };
  }

  async #supplyHeaders({ id, client, last }: Broadcast & { type: 'need-headers' }): Promise<void> {
    const source = this.#host.headers;
    if (id === this.#lastAsk || (client && client !== this.client) || (!source && !last)) return;
    this.#lastAsk = id;
    try {
      const headers = new Headers(typeof source === 'function' ? await source() : source);
      this.post({ type: 'headers', id, headers: Object.fromEntries(headers) });
    } catch (error) {
      this.post({ type: 'headers', id, error: toProblem(error).message });
    }
  }
}
