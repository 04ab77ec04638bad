import { toProblem } from '../../model/problem.js';
import { Scheduler } from '../drive/scheduler.js';
import { Journal } from '../store/journal.js';
import { WIPED } from '../store/problems.js';
import type { Store, StoredView } from '../store/store.js';
import type { Environment } from '../wire/environment.js';
import type { Peers } from '../wire/peers.js';
import type { View } from '../wire/view.js';
import type { Erasures } from './erasures.js';

/** The conversations of one scope that this engine owns: those whose lock it has, and those that could not be saved. */
export class Ownership {
  /** Counts erasures and suspensions, so that a read from before one is not used after it. */
  era = 0;
  readonly #open = new Map<string, Scheduler>();
  readonly #opening = new Map<string, Promise<Scheduler | undefined>>();
  /** Conversations at rest that the store could not take. */
  readonly #unsaved = new Map<string, Journal>();
  #erasing?: Promise<void>;
  readonly #env: Environment;
  readonly #store: Store;
  readonly #peers: Peers;
  readonly #erasures: Erasures;
  readonly #onClose: () => void;

  constructor(env: Environment, store: Store, peers: Peers, erasures: Erasures, onClose: () => void) {
    this.#env = env;
    this.#store = store;
    this.#peers = peers;
    this.#erasures = erasures;
    this.#onClose = onClose;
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

  /** Takes back a conversation that only a page still has, because the engine that held it in memory is gone. */
  async adopt(view: View): Promise<void> {
    const { id, rev, unsaved = WIPED } = view.head;
    // If the store cannot tell, the page's copy counts, and is reported as unsaved.
    const stored = await this.#store.readHead(id).catch(() => undefined);
    // Another tab's ping may just have found it missing.
    if (this.journalOf(id)?.turns.length === 0) this.#open.get(id)?.close();
    const knownRev = this.#unsaved.get(id)?.head.rev ?? stored?.rev ?? 0;
    if (this.#open.has(id) || rev <= knownRev || this.#erasures.covers(view.head)) return;
    this.#unsaved.set(id, this.#newJournal({ ...view, head: { ...view.head, unsaved } }));
  }

  /** A store that cannot be read gives an empty conversation that lives in memory, and is reported as unsaved. */
  async read(id: string, from?: number): Promise<StoredView> {
    await this.#erasing;
    return this.#store.readView(id, from).catch((error) => {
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
    this.#erasures.note(this.#store.scope, conversationId);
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

  async #start(id: string, steal: boolean): Promise<Scheduler | undefined> {
    let isLost = false;
    const onLost = (): void => {
      isLost = true;
      this.#open.get(id)?.journal.close();
      this.#open.get(id)?.close();
    };
    const release = await this.#env.tryLock(`agent-chat ${this.#store.scope} ${id}`, { steal, onLost });
    if (!release) return undefined;
    let stored: View;
    let era: number;
    do {
      era = this.era;
      stored = await this.read(id);
    } while (era !== this.era);
    if (isLost || !this.#peers.isJoined) {
      release();
      return undefined;
    }
    const kept = this.#unsaved.get(id);
    const journal = kept && kept.head.rev >= stored.head.rev ? kept : this.#newJournal(stored);
    this.#unsaved.delete(id);
    const scheduler = new Scheduler(this.#env, this.#peers, journal, () => {
      this.#open.delete(id);
      if (journal.head.unsaved && journal.head.rev && !journal.isClosed) this.#unsaved.set(id, journal);
      else journal.close();
      release();
      this.#onClose();
    });
    this.#open.set(id, scheduler);
    return scheduler;
  }
}
