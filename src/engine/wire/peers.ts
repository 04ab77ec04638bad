import type { Problem } from '../../model/problem.js';
import type { Broadcast, Channel } from './broadcasts.js';
import { waitFor } from './clock.js';
import type { Command } from './commands.js';
import type { Environment } from './environment.js';

/** An engine's line to the pages and the other engines of one scope, and what it knows of those pages. */
export class Peers {
  /** The client that spoke last, which is the first to be asked for headers. */
  lastClient?: string;
  #isPageOnline = true;
  #channel?: Channel;
  /** The clients that want events with their wire payloads. */
  readonly #listening = new Set<string>();
  readonly #hearers = new Set<(message: Broadcast) => void>();
  readonly #env: Environment;
  readonly #scope: string;
  readonly #onMessage: (message: Broadcast) => void;

  constructor(env: Environment, scope: string, onMessage: (message: Broadcast) => void) {
    this.#env = env;
    this.#scope = scope;
    this.#onMessage = onMessage;
  }

  get isJoined(): boolean {
    return !!this.#channel;
  }

  get hasListeners(): boolean {
    return this.#listening.size > 0;
  }

  get isOnline(): boolean {
    return this.#isPageOnline && this.#env.isOnline();
  }

  /** Notes what a command tells about its page. */
  meet({ client, listening, online }: Command): void {
    this.lastClient = client;
    this.#isPageOnline = online;
    this.#setListening(client, listening);
  }

  join(): void {
    this.#channel ??= this.#env.openChannel(this.#scope, (message) => {
      for (const hearer of [...this.#hearers]) hearer(message);
      if (message.type === 'listen') this.#setListening(message.client, message.listening);
      else this.#onMessage(message);
    });
  }

  leave(): void {
    this.#channel?.close();
    this.#channel = undefined;
  }

  post(message: Broadcast): void {
    this.#channel?.post(message);
  }

  report(problem: Problem): void {
    this.post({ type: 'problem', problem });
  }

  /** Posts a question, and waits this long for the first answer of this type and id. */
  async ask<Answer extends Broadcast & { id: string }>(
    question: Broadcast,
    type: Answer['type'],
    id: string,
    milliseconds: number,
    signal?: AbortSignal,
  ): Promise<{ answer?: Answer; isComing: boolean }> {
    let isComing = false;
    const answer = await waitFor<Answer>(this.#env.clock, milliseconds, signal, (report) => {
      const hearer = (message: Broadcast): void => {
        if (!('id' in message) || message.id !== id) return;
        if (message.type === type) report(message as Answer);
        if (message.type === 'coming') isComing = true;
      };
      this.#hearers.add(hearer);
      this.post(question);
      return () => this.#hearers.delete(hearer);
    });
    return { answer, isComing };
  }

  #setListening(client: string, listening: boolean): void {
    if (listening) this.#listening.add(client);
    else this.#listening.delete(client);
  }
}
