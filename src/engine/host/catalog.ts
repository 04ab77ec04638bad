import { hasUnsentWork } from '../../compat/records.js';
import { newId } from '../../model/conversation.js';
import { toProblem } from '../../model/problem.js';
import { damagedProblem, isLasting, isRefusal, throwIfPassing, unreadError } from '../store/problems.js';
import { readHeads, type Store } from '../store/store.js';
import type { Results } from '../wire/commands.js';
import type { Environment } from '../wire/environment.js';
import type { Peers } from '../wire/peers.js';
import type { Head, View } from '../wire/view.js';
import type { Ownership } from './ownership.js';

const DAY = 86_400_000;

/** A conversation with the turns that may have work. */
export type Work = Pick<View, 'head' | 'turns'>;

/** The conversations of one scope, stored or not: which there are, which is the current one, and their erasure. */
export class Catalog {
  /** The current conversation, if the store could not take its id. */
  unsavedCurrent?: string;
  /** Called when one conversation, or with no id every one, leaves the engine's memory for good. */
  onForget?: (conversationId?: string) => void;
  readonly #env: Environment;
  readonly #store: Store;
  readonly #peers: Peers;
  readonly #ownership: Ownership;

  constructor(env: Environment, store: Store, peers: Peers, ownership: Ownership) {
    this.#env = env;
    this.#store = store;
    this.#peers = peers;
    this.#ownership = ownership;
  }

  async current(): Promise<string | undefined> {
    const id = this.unsavedCurrent ?? (await this.#store.readCurrent().catch(this.excuseUnread));
    // A wipe takes the pointer, but not the conversation that goes on in memory.
    return id ?? this.#ownership.unsaved.find(({ head, turns }) => turns.length && !head.pinned)?.head.id;
  }

  /** Makes a conversation the current one. Without an id it starts one, unless another tab has just done so. */
  async select(id?: string): Promise<string> {
    const conversationId = id ?? newId();
    // The conversation's own first write tells the pages of a store that fails.
    const isStored = await this.#store.writeCurrent(conversationId, !id).catch(() => false);
    const other = isStored || id ? undefined : await this.current();
    if (other) return other;
    this.unsavedCurrent = isStored ? undefined : conversationId;
    this.#peers.post({ type: 'selected', conversationId });
    return conversationId;
  }

  /** Latest first, after those that are not saved. */
  async heads(): Promise<Head[]> {
    const stored = await readHeads(this.#env.storage, this.#store.scope).catch(this.excuseUnread);
    const journals = stored ? this.#ownership.unsaved : this.#ownership.journals;
    const inMemory = journals.filter(({ turns }) => turns.length).map(({ told }) => told);
    const others = stored?.filter(({ id }) => !inMemory.some((head) => head.id === id)) ?? [];
    return [...inMemory, ...others];
  }

  /** A conversation's head, as the pages last heard it. */
  async head(id: string): Promise<Head> {
    return this.#ownership.journalOf(id)?.told ?? this.#store.readHead(id);
  }

  /** A conversation's tail, reaching back to the order `from`. */
  async view(id: string, from?: number): Promise<View & { damaged?: number }> {
    const journal = this.#ownership.journalOf(id);
    const reachesBack = (from ?? Infinity) >= (journal?.turns[0]?.order ?? 0);
    const isInMemory = journal && (journal.head.unsaved || reachesBack);
    // It rejects only if the journal was closed meanwhile, and then the store knows best.
    const view = isInMemory ? await journal.view(from).catch(() => undefined) : undefined;
    return view ?? this.#ownership.read(id, from);
  }

  async older(id: string, before: number, count: number): Promise<Results['older']> {
    const journal = this.#ownership.journalOf(id);
    if (!journal?.head.unsaved) {
      const { turns, hasOlder, damaged } = await this.#store.readOlder(id, before, count);
      if (damaged) this.#peers.report(damagedProblem(damaged));
      return { turns, hasOlder };
    }
    await journal.loadAll();
    const turns = (await journal.view(0)).turns.filter(({ order }) => order < before);
    return { turns: turns.slice(-count), hasOlder: turns.length > count };
  }

  /**
   * Erases one conversation, or all, once `stop` has dealt with those that have work. `isKnown` means that the page has
   * seen the store work.
   */
  async erase(
    conversationId: string | undefined,
    isKnown: boolean,
    stop: (work: Work[]) => Promise<void>,
  ): Promise<void> {
    const inMemory = this.#ownership.journals;
    this.forget(conversationId);
    const erasure = this.#workOf(conversationId, inMemory)
      .then(stop)
      .then(() => this.#store.erase(conversationId));
    this.#ownership.readAfter(erasure);
    try {
      await erasure;
    } catch (error) {
      // A store that cannot even be opened holds nothing of ours.
      const [reading] = await Promise.allSettled([this.#store.readCurrent()]);
      if (reading.status === 'fulfilled' || isKnown || !isLasting(reading.reason)) throw error;
    }
    this.erased(conversationId);
  }

  /** Erases the conversations that have not changed for this many days. One with work is kept for `workLimit` ms at least. */
  async expire(keepDays = 0, workLimit = Infinity): Promise<{ kept: Head[]; expired: Head[] }> {
    const heads = await this.heads();
    const limit = keepDays > 0 ? keepDays * DAY : Infinity;
    const isOld = (head: Head): boolean => {
      const { updatedAt, busy, held, unsaved } = head;
      const age = this.#env.clock.now() - updatedAt;
      const hasWork = busy || held || hasUnsentWork(head);
      return !unsaved && age > (hasWork ? Math.max(limit, workLimit) : limit);
    };
    const expired: Head[] = [];
    for (const head of heads.filter(isOld)) {
      const isErased = await this.#store.erase(head.id, head.rev).catch(this.#reportUnexpired);
      if (!isErased) continue;
      expired.push(head);
      this.erased(head.id);
    }
    return { kept: heads.filter((head) => !expired.includes(head)), expired };
  }

  /** One conversation, or every one, is no longer in the store. */
  erased(conversationId?: string): void {
    // A ping may have started the conversation again meanwhile.
    this.forget(conversationId);
    this.#peers.post({ type: 'erased', conversationId });
  }

  /** Drops what is in memory of one conversation, or of all. */
  forget(conversationId?: string): void {
    this.#ownership.forget(conversationId);
    this.onForget?.(conversationId);
    if (!conversationId || conversationId === this.unsavedCurrent) this.unsavedCurrent = undefined;
  }

  /** For the `catch` of a read. Only where there is no store to read does the chat go on, and it says so. */
  readonly excuseUnread = (error: unknown): undefined => {
    throwIfPassing(error);
    this.#reportUnread(error);
  };

  async #workOf(conversationId: string | undefined, inMemory: Work[]): Promise<Work[]> {
    const isMeant = ({ id }: Head): boolean => id === (conversationId ?? id);
    const work = inMemory.filter(({ head }) => isMeant(head));
    try {
      for (const head of await readHeads(this.#env.storage, this.#store.scope)) {
        const isOnlyStored = isMeant(head) && !work.some((known) => known.head.id === head.id);
        if (isOnlyStored && head.firstOpen !== undefined) work.push(await this.#store.readView(head.id));
      }
    } catch (error) {
      // What cannot be read is erased all the same.
      this.#reportUnread(error);
    }
    return work;
  }

  #reportUnread(error: unknown): void {
    if (!isRefusal(error)) this.#peers.report(toProblem(unreadError(error)));
  }

  readonly #reportUnexpired = (error: unknown): undefined => {
    const message = `An expired conversation could not be erased (${toProblem(error).message}). The next page tries again.`;
    this.#peers.report({ code: 'storage', message });
  };
}
