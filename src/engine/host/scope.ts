import { handOverOf } from '../../compat/commands.js';
import type { Config } from '../../model/config.js';
import { newId } from '../../model/conversation.js';
import type { Post } from '../../model/posts.js';
import { AgentChatError, toProblem } from '../../model/problem.js';
import type { Scheduler } from '../drive/scheduler.js';
import { Listeners } from '../live/listeners.js';
import { Displacement } from '../store/displacement.js';
import { Store } from '../store/store.js';
import type { Broadcast, BroadcastOf } from '../wire/broadcasts.js';
import { WIRE_VERSION, type Command, type CommandOf, type Mutation, type Reply } from '../wire/commands.js';
import type { Environment } from '../wire/environment.js';
import { Peers } from '../wire/peers.js';
import type { Head } from '../wire/view.js';
import { Catalog } from './catalog.js';
import { Ownership, type OwnershipHost } from './ownership.js';
import { move } from './sign-in.js';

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
  /** Runs a task in any scope of this engine. */
  enter<Result>(name: string, task: (scope: Scope) => Promise<Result>): Promise<Result>;
}

/** One endpoint and user in one engine. */
export class Scope {
  readonly store: Store;
  readonly peers: Peers;
  readonly ownership: Ownership;
  readonly catalog: Catalog;
  readonly listeners: Listeners;
  readonly displacement: Displacement;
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
    this.displacement = new Displacement(env.storage, name);
    this.listeners = new Listeners(env, this.peers, {
      name,
      head: (id) => this.catalog.head(id),
      isDisplaced: () => this.displacement.exists(),
      receive: (id, posts, cursor, config) => this.during(() => this.#storePosts(id, posts, cursor, config)),
      rested: () => host.rested(),
    });
    this.catalog.onForget = (id) => this.listeners.close(id);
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

  /** Runs a task in another scope. */
  enter<Result>(name: string, task: (scope: Scope) => Promise<Result>): Promise<Result> {
    return this.#host.enter(name, task);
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
    this.listeners.close();
    this.peers.leave();
  }

  /** Carries out a command here, or has the conversation's owner do it. */
  async mutate(conversationId: string, command: Command<Mutation>, mostTries = Infinity): Promise<Reply> {
    const reply = await this.offer(conversationId, command, mostTries);
    if (!reply) throw new Error('The conversation was closed.');
    return reply;
  }

  /** As `mutate`, but resolves with nothing if no owner took the command, or a conversation was erased meanwhile. */
  async offer(conversationId: string, command: Command<Mutation>, mostTries: number): Promise<Reply | undefined> {
    const carryOut = (scheduler: Scheduler): Promise<Head> =>
      command.type === 'move' ? move(this, scheduler, command) : scheduler.command(command);
    const { era } = this.ownership;
    const type = handOverOf(command);
    const handOver = { type, command: { ...command, conversationId } } as const;
    let silentWaits = 0;
    let question: Broadcast = handOver;
    for (let tries = 0; tries < mostTries && era === this.ownership.era; tries++) {
      const steal = type === 'forward' && silentWaits >= SILENT_WAITS;
      const owned = await this.ownership.use(conversationId, carryOut, steal);
      if (owned) return { result: await owned.result };
      const asked = await this.#askOwner(question, command.id);
      if (asked.answer) return asked.answer.reply;
      silentWaits = asked.isComing ? 0 : silentWaits + 1;
      // A command can carry large files, so it goes again only if no owner is at work on it.
      question = asked.isComing ? { type: 'awaiting', id: command.id } : handOver;
    }
    return undefined;
  }

  #askOwner(question: Broadcast, id: string): Promise<{ answer?: BroadcastOf<'forwarded'>; isComing: boolean }> {
    return this.peers.ask(question, 'forwarded', id, FORWARD_WAIT);
  }

  async #storePosts(conversationId: string, posts: Post[], cursor: string | undefined, config: Config): Promise<Head> {
    const { lastClient: client = '', isOnline: online } = this.peers;
    const envelope = { version: WIRE_VERSION, id: newId(), client, scope: this.store.scope, config, online };
    const command = { ...envelope, type: 'receive', posts, cursor, listening: false, isKnown: true } as const;
    const { result, problem } = await this.mutate(conversationId, command);
    if (problem) throw new AgentChatError(problem.code, problem.message);
    return result as Head;
  }

  #receive(message: Broadcast): void {
    if (message.type === 'hurry') this.ownership.hurry();
    else if (message.type === 'erased') this.catalog.forget(message.conversationId);
    else if (message.type === 'displaced') this.listeners.displace();
    else if (message.type === 'subscribed') this.listeners.passedOn(message.subscription);
    else if (message.type === 'unsubscribed') this.listeners.unsubscribe(message.client, message.conversationId);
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
