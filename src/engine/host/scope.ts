import { handOverOf } from '../../compat/commands.js';
import { toProblem } from '../../model/problem.js';
import { Store } from '../store/store.js';
import type { Broadcast, BroadcastOf } from '../wire/broadcasts.js';
import type { Command, CommandOf, Mutation, Reply } from '../wire/commands.js';
import type { Environment } from '../wire/environment.js';
import { Peers } from '../wire/peers.js';
import type { Head } from '../wire/view.js';
import { Catalog } from './catalog.js';
import { Ownership, type OwnershipHost } from './ownership.js';

/** How long to wait for the engine that owns a conversation, before trying to take it over again. */
const FORWARD_WAIT = 300;
/** An owner that gives no sign for this many waits is frozen, as a page is in a dialog. */
const SILENT_WAITS = 10;

export interface Arrivals {
  arrive(command: CommandOf<'open'>): Promise<Head[]>;
}

export interface ScopeHost extends OwnershipHost {
  users: Arrivals;
  knows(command: Command): boolean;
  /** Carries out a command that another engine passed on. */
  handle(command: Command): Promise<Reply>;
  isUnderWay(commandId: string): boolean;
}

/** One endpoint and user in one engine. */
export class Scope {
  readonly store: Store;
  readonly peers: Peers;
  readonly ownership: Ownership;
  readonly catalog: Catalog;
  readonly users: Arrivals;
  #tasks = 0;
  /** The ids of the commands that other engines have passed on, and that are not answered yet. */
  readonly #takenOver = new Set<string>();
  readonly #host: ScopeHost;

  constructor(
    readonly env: Environment,
    name: string,
    host: ScopeHost,
  ) {
    this.store = new Store(env.storage, name);
    this.peers = new Peers(env, name, (message) => this.#receive(message));
    this.ownership = new Ownership(env, this.store, this.peers, host);
    this.catalog = new Catalog(env, this.store, this.peers, this.ownership);
    this.users = host.users;
    this.#host = host;
  }

  get isWorking(): boolean {
    return this.#tasks > 0 || this.ownership.isWorking;
  }

  /** Whether it holds something that the store does not. */
  get hasUnsaved(): boolean {
    return this.ownership.unsaved.length > 0 || !!this.catalog.unsavedCurrent;
  }

  isUnderWay(commandId: string): boolean {
    return this.#host.isUnderWay(commandId);
  }

  /** Keeps the scope on its channel until the task has ended. */
  async during<Result>(task: () => Promise<Result>): Promise<Result> {
    this.#tasks++;
    try {
      this.peers.join();
      return await task();
    } finally {
      this.#tasks--;
      this.#host.rested();
    }
  }

  /** Starts a task that no command waits for. Its failure is reported. */
  inBackground(task: () => Promise<unknown>): void {
    void this.during(() => task().catch((error) => this.peers.report(toProblem(error))));
  }

  /** Drops all work, and leaves the channel. */
  leave(): void {
    this.ownership.suspend();
    this.peers.leave();
  }

  /** Carries out a command here, or has the conversation's owner do it. */
  async mutate(conversationId: string, command: Command<Mutation>, mostTries = Infinity): Promise<Reply> {
    const { era } = this.ownership;
    const type = handOverOf(command);
    const handOver = { type, command: { ...command, conversationId } } as const;
    let silentWaits = 0;
    let question: Broadcast = handOver;
    for (let tries = 0; tries < mostTries && era === this.ownership.era; tries++) {
      const steal = type === 'forward' && silentWaits >= SILENT_WAITS;
      const owned = await this.ownership.use(conversationId, (scheduler) => scheduler.command(command), steal);
      if (owned) return { result: await owned.result };
      const asked = await this.#askOwner(question, command.id);
      if (asked.answer) return asked.answer.reply;
      silentWaits = asked.isComing ? 0 : silentWaits + 1;
      // A command can carry large files, so it goes again only if no owner is at work on it.
      question = asked.isComing ? { type: 'awaiting', id: command.id } : handOver;
    }
    throw new Error('The conversation was closed.');
  }

  #askOwner(question: Broadcast, id: string): Promise<{ answer?: BroadcastOf<'forwarded'>; isComing: boolean }> {
    return this.peers.ask(question, 'forwarded', id, FORWARD_WAIT);
  }

  #receive(message: Broadcast): void {
    if (message.type === 'hurry') this.ownership.hurry();
    else if (message.type === 'erased') this.catalog.forget(message.conversationId);
    else if (message.type === 'forward' || message.type === 'offer') this.#takeOver(message.command);
    else if (message.type === 'awaiting') this.#sayIfComing(message.id);
  }

  #sayIfComing(id: string): void {
    if (this.#takenOver.has(id)) this.peers.post({ type: 'coming', id });
  }

  #takeOver(command: Command<Mutation>): void {
    if (!this.ownership.owns(command.conversationId!) || !this.#host.knows(command)) return;
    this.#takenOver.add(command.id);
    this.#sayIfComing(command.id);
    void this.during(async () => {
      const reply = await this.#host.handle(command);
      this.#takenOver.delete(command.id);
      this.peers.post({ type: 'forwarded', id: command.id, reply });
    });
  }
}
