import { toProblem } from '../../model/problem.js';
import { Scheduler } from '../drive/scheduler.js';
import { Journal } from '../store/journal.js';
import { throwIfPassing, WIPED } from '../store/problems.js';
import type { Store, StoredView } from '../store/store.js';
import type { Environment } from '../wire/environment.js';
import type { Peers } from '../wire/peers.js';
import type { View } from '../wire/view.js';
import type { Erasures } from './erasures.js';
import type { WaitingTails } from './waiting.js';

/** What an engine keeps beyond the life of a scope. */
export interface OwnershipHost {
  erasures: Erasures;
  waiting: WaitingTails;
  /** The scope may have run out of work. */
  rested(): void;
}

interface Lock {
  release(): void;
  isLost(): boolean;
}

/** The conversations of one scope that this engine owns: those whose lock it has, and those that could not be saved. */
export class Ownership {
  /** Counts erasures and suspensions, so that a read from before one is not used after it. */
  era = 0;
  readonly #open = new Map<string, Scheduler>();
  readonly #locks = new Map<string, Lock>();
  readonly #opening = new Map<string, Promise<Scheduler | undefined>>();
  /** Conversations at rest that the store could not take. */
  readonly #unsaved = new Map<string, Journal>();
  #erasing?: Promise<void>;
  readonly #env: Environment;
  readonly #store: Store;
  readonly #peers: Peers;
  readonly #host: OwnershipHost;

  constructor(env: Environment, store: Store, peers: Peers, host: OwnershipHost) {
    this.#env = env;
    this.#store = store;
    this.#peers = peers;
    this.#host = host;
  }

  get isWorking(): boolean {
    return this.#open.size + this.#opening.size > 0;
  }

  get journals(): Journal[] {
    const working = [...this.#open.values()].map(({ journal }) => journal);
    return [...working, ...this.#unsaved.values()];
  }

  /** The conversations that live in memory only. */
  get unsaved(): Journal[] {
    return this.journals.filter(({ head }) => head.unsaved);
  }

  owns(id: string): boolean {
    return this.#open.has(id);
  }

  journalOf(id: string): Journal | undefined {
    return this.#open.get(id)?.journal ?? this.#unsaved.get(id);
  }

  /** Runs `use` on the conversation's scheduler, and starts its work. Resolves with nothing if another engine owns it. */
  async use<Result>(
    id: string,
    use: (scheduler: Scheduler) => Result,
    steal = false,
  ): Promise<{ result: Result } | undefined> {
    let scheduler: Scheduler | undefined;
    do scheduler = this.#open.get(id) ?? (await this.#acquire(id, steal));
    while (scheduler?.isClosed);
    if (!scheduler) return undefined;
    const result = use(scheduler);
    scheduler.startDueWork();
    return { result };
  }

  /** Hands a conversation to another user under this id, with its scheduler at work. The heir has none of that id. */
  async give(scheduler: Scheduler, heir: Ownership, newId: string): Promise<void> {
    const { id } = scheduler.journal.head;
    // A page of the heir's may be looking for it already, and has nothing to lose.
    await Promise.allSettled([heir.#opening.get(newId)]);
    heir.#open.get(newId)?.close();
    const lock = await heir.#lock(newId, true);
    if (!lock) throw new Error('The conversation is in use. Reload the page.');
    try {
      await scheduler.journal.moveTo(heir.#store, newId, (commit) => heir.#peers.post(commit));
    } catch (error) {
      lock.release();
      throw error;
    }
    if (scheduler.isClosed) return lock.release();
    this.#disown(id);
    scheduler.moveTo(heir.#peers);
    heir.#own(scheduler, lock);
  }

  /** Takes back a conversation that only a page still has, because the engine that held it in memory is gone. */
  async adopt(view: View): Promise<void> {
    const { id, rev, unsaved = WIPED } = view.head;
    // Without a store, the page's copy counts, and is reported as unsaved.
    const stored = await this.#store.readHead(id).catch(throwIfPassing);
    // Another tab's ping may just have found it missing.
    if (this.journalOf(id)?.turns.length === 0) this.#open.get(id)?.close();
    const knownRev = this.#unsaved.get(id)?.head.rev ?? stored?.rev ?? 0;
    if (this.#open.has(id) || rev <= knownRev || this.#host.erasures.covers(view.head)) return;
    this.#unsaved.set(id, this.#newJournal({ ...view, head: { ...view.head, unsaved } }));
  }

  /** Rejects if the read fails. Where there is no store to read, it gives an empty conversation that lives in memory, and is reported as unsaved. */
  async read(id: string, from?: number): Promise<StoredView> {
    await this.#erasing;
    return this.#store.readView(id, from).catch((error) => {
      throwIfPassing(error);
      const head = { ...this.#store.emptyHead(id), unsaved: toProblem(error).message };
      return { head, turns: [], hasOlder: false, damaged: 0 };
    });
  }

  /** Reads wait for this erasure, or one of them could start the stored work again. */
  readAfter(erasure: Promise<unknown>): void {
    this.#erasing = Promise.allSettled([this.#erasing, erasure]).then(() => undefined);
  }

  hurry(): void {
    for (const scheduler of this.#open.values()) scheduler.hurry();
  }

  /** Drops all work. What is stored or unsaved stays. */
  suspend(): void {
    this.era++;
    for (const scheduler of [...this.#open.values()]) scheduler.close();
  }

  /** Drops the work and the memory of one conversation, or of all. */
  forget(conversationId?: string): void {
    this.era++;
    this.#host.erasures.note(this.#store.scope, conversationId);
    this.#host.waiting.take(this.#store.scope, conversationId);
    const ids = conversationId ? [conversationId] : [...this.#open.keys(), ...this.#unsaved.keys()];
    for (const id of ids) {
      this.journalOf(id)?.close();
      this.#open.get(id)?.close();
      this.#unsaved.delete(id);
    }
  }

  #newJournal(view: View): Journal {
    return new Journal(view, this.#store, this.#env.clock, (commit) => this.#peers.post(commit));
  }

  #acquire(id: string, steal: boolean): Promise<Scheduler | undefined> {
    const opening = this.#opening.get(id) ?? this.#start(id, steal).finally(() => this.#opening.delete(id));
    this.#opening.set(id, opening);
    return opening;
  }

  async #readToOwn(id: string): Promise<View> {
    const { era } = this;
    const view = (await this.#takeWaitingTail(id)) ?? (await this.read(id));
    return era === this.era ? view : this.#readToOwn(id);
  }

  async #takeWaitingTail(id: string): Promise<View | undefined> {
    const tail = this.#host.waiting.take(this.#store.scope, id);
    if (!tail) return undefined;
    await this.#erasing;
    // The whole read that follows meets the same failure, and deals with it.
    const stored = await this.#store.readHead(id).catch(() => undefined);
    return stored?.rev === tail.head.rev && stored.stamp === tail.head.stamp ? tail : undefined;
  }

  async #lock(id: string, steal: boolean): Promise<Lock | undefined> {
    let isLost = false;
    const onLost = (): void => {
      isLost = true;
      this.#open.get(id)?.journal.close();
      this.#open.get(id)?.close();
    };
    const release = await this.#env.tryLock(`agent-chat ${this.#store.scope} ${id}`, { steal, onLost });
    return release && { release, isLost: () => isLost };
  }

  async #start(id: string, steal: boolean): Promise<Scheduler | undefined> {
    const lock = await this.#lock(id, steal);
    if (!lock) return undefined;
    const stored = await this.#readToOwn(id).catch((error: unknown) => {
      lock.release();
      throw error;
    });
    if (lock.isLost() || !this.#peers.isJoined) {
      lock.release();
      return undefined;
    }
    const kept = this.#unsaved.get(id);
    const journal = kept && kept.head.rev >= stored.head.rev ? kept : this.#newJournal(stored);
    this.#unsaved.delete(id);
    const scheduler = new Scheduler(this.#env, this.#peers, journal);
    this.#own(scheduler, lock);
    return scheduler;
  }

  #own(scheduler: Scheduler, lock: Lock): void {
    const { journal } = scheduler;
    const { id } = journal.head;
    this.#open.set(id, scheduler);
    this.#locks.set(id, lock);
    scheduler.onClose = () => {
      const tail = journal.turns.some(({ run }) => run?.awaitsPage) && journal.storedTail();
      if (tail) this.#host.waiting.keep(tail);
      if (journal.head.unsaved && journal.head.rev && !journal.isClosed) this.#unsaved.set(id, journal);
      else journal.close();
      this.#disown(id);
      this.#host.rested();
    };
  }

  #disown(id: string): void {
    this.#open.delete(id);
    this.#locks.get(id)?.release();
    this.#locks.delete(id);
  }
}
