import { draftOf, type Change } from '../../model/change.js';
import { isLive, type Turn } from '../../model/conversation.js';
import { toProblem } from '../../model/problem.js';
import { stateOf } from '../../model/turn-state.js';
import type { Commit, Edit, Head } from '../wire/view.js';
import { WIPED } from './problems.js';
import type { Batch, Store } from './store.js';

/** Another engine has written the conversation since this one did. */
export class SupersededError extends Error {}

/** A journal is folded into its turn once it has this many characters, and twice as many as the turn. */
const SHORTEST_FOLD = 200_000;

/** Writes a conversation's commits, and remembers what the store lacks after one that failed. */
export class Saver {
  /** The records of further kinds that the store lacks, or with no value still has. */
  readonly extras = new Map<string, object | undefined>();
  /** Turns to write whole, in place of their journals. */
  readonly #whole = new Set<Turn>();
  /** The orders of turns to erase. */
  #dropped: number[] = [];
  /** The characters in each running turn's journal, and at how many to see whether it should be folded. */
  readonly #journals = new WeakMap<Turn, { size: number; limit: number }>();
  #storedRev: number;
  #doubtful: string[] = [];
  /** The store failed, but may work again. It is never written to after a wipe, or under a newer format. */
  #mayRecover = false;
  #store: Store;
  readonly #turns: () => readonly Turn[];

  constructor(store: Store, storedRev: number, turns: () => readonly Turn[]) {
    this.#store = store;
    this.#storedRev = storedRev;
    this.#turns = turns;
  }

  /** The conversation's records have moved to this store. */
  moveTo(store: Store): void {
    this.#store = store;
  }

  add(turn: Turn): void {
    this.#whole.add(turn);
  }

  drop(turn: Turn): void {
    this.#whole.delete(turn);
    this.#dropped.push(turn.order);
  }

  /** Resolves with the reason if the conversation is not saved. */
  async save(
    head: Head,
    { edits, outcomes = [] }: Pick<Commit, 'edits' | 'outcomes'>,
    isDurable: boolean,
  ): Promise<string | undefined> {
    const changed = this.#changesByTurn(edits);
    for (const [turn, changes] of changed) {
      // A run that has ended or paused is folded into its turn. A pause for a page's calls has a commit for each.
      const isAtRest = !isLive(turn) || (stateOf(turn) === 'paused' && !turn.run.results);
      if (head.unsaved || isAtRest || this.#outgrowsTurn(turn, changes)) this.#whole.add(turn);
    }
    // A store that has failed is tried again only once the work is done.
    if (head.unsaved && (!this.#mayRecover || head.busy)) return head.unsaved;
    const written = [...this.#whole, ...changed.keys()];
    const batch = { ...this.#takeBatch(head, changed, isDurable), outcomes };
    try {
      this.#mayRecover = false;
      if (await this.#store.write(batch)) {
        this.#storedRev = head.rev;
        this.#doubtful = [];
        for (const [name, record] of batch.extras) if (this.extras.get(name) === record) this.extras.delete(name);
        return undefined;
      }
    } catch (error) {
      this.#doubtful.push(head.stamp!);
      this.#mayRecover = true;
      for (const turn of written) if (this.#turns().includes(turn)) this.#whole.add(turn);
      this.#dropped.push(...batch.dropped);
      return toProblem(error).message || String(error);
    }
    // The write was refused, which is reported whether or not this read tells why.
    const stored = await this.#store.readHead(head.id).catch(() => undefined);
    if (stored && stored.rev > this.#storedRev) throw new SupersededError('The conversation was closed.');
    return WIPED;
  }

  /** Counts changes into a turn's journal. Parts that replace themselves would make it far larger than the turn. */
  #outgrowsTurn(turn: Turn, changes: Change[]): boolean {
    const journal = this.#journals.get(turn) ?? { size: 0, limit: SHORTEST_FOLD };
    this.#journals.set(turn, journal);
    journal.size += JSON.stringify(changes).length;
    if (journal.size <= journal.limit) return false;
    journal.limit = Math.max(SHORTEST_FOLD, 2 * JSON.stringify(turn).length);
    if (journal.size <= journal.limit) return false;
    journal.size = 0;
    return true;
  }

  #changesByTurn(edits: Edit[]): Map<Turn, Change[]> {
    const changed = new Map<Turn, Change[]>();
    for (const { id, changes } of edits) {
      const turn = changes && this.#turns().findLast((turn) => turn.id === id);
      if (turn) changed.set(turn, [...(changed.get(turn) ?? []), ...changes]);
    }
    return changed;
  }

  #takeBatch(head: Head, changed: Map<Turn, Change[]>, isDurable: boolean): Omit<Batch, 'outcomes'> {
    const running = [...changed].filter(([turn]) => !this.#whole.has(turn));
    const batch = {
      head: { ...head, unsaved: undefined },
      after: this.#storedRev,
      doubtful: this.#doubtful,
      isDurable,
      turns: [...this.#whole].map(draftOf),
      journal: running.map(([{ order }, changes]) => ({ order, changes })),
      dropped: this.#dropped,
      extras: [...this.extras],
    };
    this.#whole.clear();
    this.#dropped = [];
    return batch;
  }
}
