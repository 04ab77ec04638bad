import { apply, type Change } from '../../model/change.js';
import type { Turn } from '../../model/conversation.js';
import type { RunOutcome } from '../../model/outcome.js';
import { headsPrefix } from '../wire/database.js';
import type { KeyValues, Range } from '../wire/environment.js';
import type { Head, View } from '../wire/view.js';
import { EXTRAS, Keys, padded } from './keys.js';
import { Outcomes } from './outcomes.js';
import { unreadError } from './problems.js';
import { FORMAT, isNewer, toCurrent, toHead, toTurn } from './records.js';

/** How many turns opening a conversation reads. */
export const TAIL = 20;

const NEWER_FORMAT = 'a newer version of agent-chat stored this conversation';

/** What one transaction writes. */
export interface Batch {
  head: Head;
  /** The revision that the store must be at, or 0 for a new conversation. */
  after: number;
  /** The stamps of writes that were reported as failed, and may have gone through. */
  doubtful: string[];
  isDurable: boolean;
  /** Turns to write whole, in place of their journals. */
  turns: Turn[];
  journal: { order: number; changes: Change[] }[];
  /** The orders of turns to erase. */
  dropped: number[];
  /** Records of further kinds, by name. One without a value is erased. */
  extras: [name: string, record: object | undefined][];
  outcomes: RunOutcome[];
}

export interface StoredView extends View {
  damaged: number;
}

/** The heads of every scope that begins so, latest first. No scope is the start of another. */
export async function readHeads(storage: KeyValues, scopeStart = ''): Promise<Head[]> {
  const [records = []] = await storage.read([{ prefix: headsPrefix(scopeStart) }]);
  return records.flatMap((record) => toHead(record) ?? []).sort((a, b) => b.updatedAt - a.updatedAt);
}

function throwUnread(cause: unknown): never {
  throw unreadError(cause);
}

/** Reads and writes the records of one endpoint and user. */
export class Store {
  readonly outcomes: Outcomes;
  readonly #storage: KeyValues;
  readonly #keys: Keys;

  constructor(
    storage: KeyValues,
    readonly scope: string,
  ) {
    this.#storage = storage;
    this.#keys = new Keys(scope);
    this.outcomes = new Outcomes(storage, this.#keys);
  }

  emptyHead(id: string): Head {
    return { scope: this.scope, id, rev: 0, updatedAt: 0 };
  }

  async readCurrent(): Promise<string | undefined> {
    const [[record] = []] = await this.#storage.read([{ prefix: this.#keys.current }]);
    if (record === undefined || isNewer(record)) return undefined;
    // With the pointer damaged, the latest conversation is the best guess.
    return toCurrent(record) ?? (await readHeads(this.#storage, this.scope))[0]?.id;
  }

  /** With `ifUnset`, it resolves false where another tab was first. */
  writeCurrent(id: string, ifUnset: boolean): Promise<boolean> {
    const key = this.#keys.current;
    const accepts = (record: unknown): boolean => !isNewer(record) && !(ifUnset && toCurrent(record));
    return this.#storage.write({ guard: { key, accepts }, put: [[key, { v: FORMAT, id }]] });
  }

  async readHead(id: string): Promise<Head> {
    const [[record] = []] = await this.#storage.read([{ prefix: this.#keys.head(id) }]);
    return toHead(record) ?? this.emptyHead(id);
  }

  /** The tail, reaching back to `from` and to whatever is not settled. */
  async readView(id: string, from = Infinity): Promise<StoredView> {
    const tail = await this.#read(id, { last: TAIL + 1 }, TAIL);
    const first = Math.min(from, (tail.head.firstOpen ?? Infinity) - 1);
    if (!tail.hasOlder || first >= (tail.turns[0]?.order ?? Infinity)) return tail;
    return { ...(await this.#read(id, { from: padded(first) })), hasOlder: first > 0 };
  }

  async readOlder(id: string, before: number, count: number): Promise<StoredView> {
    const range = { before: padded(before), last: count < Infinity ? count + 1 : undefined };
    const older = await this.#read(id, range, count).catch(throwUnread);
    if (older.head.unsaved) throwUnread(older.head.unsaved);
    return older;
  }

  async readExtra(id: string, name: string): Promise<unknown> {
    const [[record] = []] = await this.#storage.read([{ prefix: this.#keys.extra(id, name) }]).catch(throwUnread);
    return record;
  }

  /** Resolves false if the store is not where the batch expects it, as after a wipe. */
  write({ head, after, doubtful, isDurable, turns, journal, dropped, extras, outcomes }: Batch): Promise<boolean> {
    const headKey = this.#keys.head(head.id);
    const turnKey = (order: number): string => this.#keys.turn(head.id, order);
    const journalKey = (order: number): string => this.#keys.journal(head.id, order);
    const extraKey = (name: string): string => this.#keys.extra(head.id, name);
    const accepts = (record: unknown): boolean => {
      if (isNewer(record)) return false;
      if (record === undefined) return !after;
      const { rev = after, stamp } = toHead(record) ?? {};
      // The storage itself repeats a write whose connection was lost.
      return rev === after || (!!stamp && [head.stamp, ...doubtful].includes(stamp));
    };
    return this.#storage.write({
      guard: { key: headKey, accepts },
      isDurable,
      erase: [
        ...dropped.map(turnKey),
        ...[...dropped, ...turns.map(({ order }) => order)].map(journalKey),
        ...extras.map(([name]) => extraKey(name)),
      ],
      put: [
        [headKey, { v: FORMAT, head }],
        ...turns.map((turn): [string, unknown] => [turnKey(turn.order), { v: FORMAT, turn }]),
        ...journal.map(({ order, changes }): [string, unknown] => [
          journalKey(order) + padded(head.rev),
          { v: FORMAT, order, rev: head.rev, changes },
        ]),
        ...extras.flatMap(([name, record]): [string, unknown][] => (record ? [[extraKey(name), record]] : [])),
        ...outcomes.map((outcome) => this.outcomes.recordOf(outcome, head.updatedAt)),
      ],
    });
  }

  /** Moves a conversation to another user, in one transaction. It stays where it is if it has changed meanwhile. */
  async move(id: string, heir: Store, newId: string): Promise<void> {
    const head = await this.readHead(id);
    if (!head.rev) return;
    const key = this.#keys.head(id);
    // The pointer goes along, or the next anonymous message would get the id of what is now the heir's.
    const isCurrent = id === (await this.readCurrent());
    const pointer: [string, unknown] = [heir.#keys.current, { v: FORMAT, id: newId }];
    const isWritten = await this.#storage.write({
      guard: { key, accepts: (record) => toHead(record)?.rev === head.rev },
      move: [
        [this.#keys.turns(id), heir.#keys.turns(newId)],
        [this.#keys.journals(id), heir.#keys.journals(newId)],
      ],
      erase: isCurrent ? [key, this.#keys.current] : [key],
      put: [
        [heir.#keys.head(newId), { v: FORMAT, head: { ...head, scope: heir.scope, id: newId } }],
        ...(isCurrent ? [pointer] : []),
      ],
    });
    // The storage itself repeats a write whose connection was lost.
    if (!isWritten && (await heir.readHead(newId)).stamp !== head.stamp)
      throw new Error('The conversation was closed.');
  }

  /** Moves what belongs to no stored conversation, such as the files of a first draft. Resolves with whether there was any. */
  async moveRest(heir: Store): Promise<boolean> {
    const [from, to] = [this.#keys.journals(), heir.#keys.journals()];
    const ranges = [{ prefix: from, last: 1 }, { prefix: this.#keys.current }];
    if (!(await this.#storage.read(ranges)).flat().length) return false;
    return this.#storage.write({ move: [[from, to]], erase: [this.#keys.current] });
  }

  /** Erases one conversation, or everything. With `rev`, only if it has not changed since. */
  async erase(id?: string, rev?: number): Promise<boolean> {
    const erase = [this.#keys.head(id), this.#keys.turns(id), this.#keys.journals(id)];
    if (!id || id === (await this.readCurrent())) erase.push(this.#keys.current);
    const accepts = (record: unknown): boolean => rev === undefined || toHead(record)?.rev === rev;
    return this.#storage.write({ guard: { key: this.#keys.head(id), accepts }, erase });
  }

  async #read(id: string, range: Omit<Range, 'prefix'>, count = Infinity): Promise<StoredView> {
    const [heads = [], turnRecords = [], journal = []] = await this.#storage.read([
      { prefix: this.#keys.head(id) },
      { prefix: this.#keys.turns(id), ...range },
      { prefix: this.#keys.journals(id), before: range.before ?? EXTRAS },
    ]);
    const view = { head: this.emptyHead(id), turns: [], hasOlder: false, damaged: 0 };
    if ([heads, turnRecords, journal].some((records) => records.some(isNewer))) {
      return { ...view, head: { ...view.head, unsaved: NEWER_FORMAT } };
    }
    const wanted = turnRecords.slice(-count);
    const turns = wanted.flatMap((record) => toTurn(record) ?? []);
    const byOrder = new Map(turns.map((turn) => [turn.order, turn]));
    let damaged = wanted.length - turns.length;
    let lastRev = 0;
    for (const record of journal) {
      try {
        const { order, rev, changes } = record as { order: number; rev: number; changes: Change[] };
        const turn = byOrder.get(order);
        lastRev = Math.max(lastRev, rev || 0);
        for (const change of changes) if (turn) apply(turn, change);
      } catch {
        damaged++;
      }
    }
    let head = toHead(heads[0]);
    if (!head && (heads.length || turns.length)) {
      damaged++;
      // Revision 0 stands for "no head", which is what the next write must find if the head is missing.
      head = { ...view.head, rev: heads.length ? lastRev + 1 : 0, firstOpen: 0, busy: true };
    }
    return { head: head ?? view.head, turns, hasOlder: turnRecords.length > count, damaged };
  }
}
