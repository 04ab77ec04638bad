import { apply, draftOf, type Change } from '../model/change.js';
import { isLive, type Turn } from '../model/conversation.js';
import type { RunEvent } from '../model/events.js';
import { isEqual } from '../model/json.js';
import { toProblem, type Problem } from '../model/problem.js';
import type { Clock } from './environment.js';
import type { Commit, Edit, Head, View } from './messages.js';
import { TAIL, type Batch, type Store } from './store.js';
import { summarize } from './work.js';

/** Commits are this many milliseconds apart, so that a page gets about one for each second paint. */
const PACE = 33;

export const WIPED = 'the stored conversation was wiped or changed from outside';

export function unsavedProblem(cause: string): Problem {
  const message = `History is not saved (${cause}). The chat goes on until the site is closed. Allow this site to store data, or free some space.`;
  return { code: 'storage', message };
}

/** Adds a change to a list, joined to a recent one of its kind where the order does not matter. */
function coalesce(changes: Change[], change: Change): void {
  for (let at = changes.length - 1; at >= Math.max(0, changes.length - 4); at--) {
    const old = changes[at]!;
    let joined: Change | undefined;
    if (old.op === 'append' && change.op === 'append') {
      const isSameField = old.id === change.id && old.field === change.field;
      if (!isSameField || typeof old.value !== 'string' || typeof change.value !== 'string') break;
      joined = { ...old, value: old.value + change.value };
    } else if (old.op === 'seen' && change.op === 'seen') {
      old.ids.push(...change.ids);
      return;
    } else if ((old.op === 'run' || old.op === 'state') && old.op === change.op) {
      joined = { op: old.op, values: { ...old.values, ...change.values } } as Change;
    } else if (old.op === 'turn' || old.op === 'put' || old.op === 'remove') break;
    if (joined) return void (changes[at] = joined);
  }
  changes.push(change);
}

/** A conversation in an engine's memory. Its changes are stored in batches, and only then told to the pages. */
export class Journal {
  turns: Turn[];
  /** The head as it will be after the next commit. */
  head: Head;
  #committed: Head;
  #hasOlder: boolean;
  #next = emptyCommit();
  /** What the store lacks: turns to write whole, turns to erase, and its revision. */
  readonly #whole = new Set<Turn>();
  #dropped: number[] = [];
  #storedRev: number;
  /** The store failed, but may work again. It is never written to after a wipe, or under a newer format. */
  #mayRecover = false;
  #writing: Promise<unknown> = Promise.resolve();
  #scheduledAt?: number;
  #cancelPace?: () => void;
  #committedAt = -Infinity;
  #isClosed = false;
  readonly #store: Store;
  readonly #clock: Clock;
  readonly #tell: (commit: Commit) => void;

  constructor(view: View, store: Store, clock: Clock, tell: (commit: Commit) => void) {
    this.turns = view.turns;
    this.head = this.#committed = view.head;
    this.#storedRev = view.head.rev;
    this.#hasOlder = view.hasOlder;
    this.#store = store;
    this.#clock = clock;
    this.#tell = tell;
  }

  /** The head as the pages last heard it. */
  get told(): Head {
    return this.#committed;
  }

  find(id: string): Turn | undefined {
    return this.turns.findLast((turn) => turn.id === id);
  }

  /** Adds a turn at the end. */
  add(values: Omit<Turn, 'order'>): void {
    const turn = { ...values, order: (this.turns.at(-1)?.order ?? -1) + 1 };
    this.turns.push(turn);
    this.#whole.add(turn);
    this.#edit({ id: turn.id, turn: draftOf(turn) });
  }

  drop(turn: Turn): void {
    this.turns = this.turns.filter((other) => other !== turn);
    this.#whole.delete(turn);
    this.#dropped.push(turn.order);
    this.#edit({ id: turn.id });
  }

  /** Makes these the turns, in this order. Unless all are loaded, it would write over the others, so it does nothing. */
  arrange(turns: Turn[]): void {
    if (this.#hasOlder) return;
    if (turns.length === this.turns.length && turns.every((turn, at) => turn === this.turns[at])) return;
    const old = new Set(this.turns);
    for (const turn of old) {
      if (turns[turn.order] === turn) continue;
      this.#dropped.push(turn.order);
      this.#whole.delete(turn);
    }
    turns.forEach((turn, order) => {
      if (turn.order !== order || !old.has(turn)) this.#whole.add(Object.assign(turn, { order }));
    });
    this.turns = turns;
    this.#next.reset = true;
    this.#schedule();
  }

  change(turn: Turn, ...changes: Change[]): void {
    for (const change of changes) apply(turn, change);
    this.record(turn, changes);
  }

  /** Takes changes that are already applied. */
  record(turn: Turn, changes: readonly Change[]): void {
    if (!changes.length) return;
    let edit = this.#next.edits.findLast(({ id }) => id === turn.id);
    if (!edit?.changes) this.#edit((edit = { id: turn.id, changes: [] }));
    for (const change of changes) coalesce(edit.changes!, change);
  }

  setHead(values: Partial<Head>): void {
    if (Object.entries(values).every(([key, value]) => this.head[key as keyof Head] === value)) return;
    this.head = { ...this.head, ...values };
    this.#schedule();
  }

  emit(events: RunEvent[]): void {
    for (const event of events) this.#next.events.push(event);
    this.#schedule();
  }

  report(problem: Problem): void {
    this.#next.problems.push(problem);
    this.#schedule();
  }

  /** Resolves once all changes so far are stored and told. Rejects if the conversation was erased meanwhile. */
  flush(): Promise<Head> {
    return this.#inTurn(() => this.#commit());
  }

  /** Flushes if a commit is long overdue. A stream that always has bytes ready leaves no room for timers and storage. */
  backlog(): Promise<Head> | undefined {
    return this.#clock.now() - (this.#scheduledAt ?? Infinity) > PACE * 1.5 ? this.flush() : undefined;
  }

  /** The tail as it is stored. */
  view(from = Infinity): Promise<View> {
    return this.#inTurn(async () => {
      const first = Math.min(from, summarize(this.turns).firstOpen ?? Infinity);
      const turns = this.turns.filter(({ order }, at) => order >= first || at >= this.turns.length - TAIL).map(draftOf);
      const hasOlder = this.#hasOlder || turns.length < this.turns.length;
      return { head: await this.#commit(), turns, hasOlder };
    });
  }

  /** Reads the turns before the tail. */
  async loadAll(): Promise<void> {
    if (!this.#hasOlder) return;
    const first = this.turns[0]?.order ?? Infinity;
    const older = await this.#store.readOlder(this.head.id, first, Infinity).catch(() => undefined);
    if (!older || !this.#hasOlder) return;
    this.turns = [...older.turns, ...this.turns];
    this.#hasOlder = false;
  }

  /** Nothing more is stored or told. */
  close(): void {
    this.#isClosed = true;
    this.#cancelPace?.();
  }

  #edit(edit: Edit): void {
    this.#next.edits.push(edit);
    this.#schedule();
  }

  #schedule(): void {
    if (this.#scheduledAt !== undefined || this.#isClosed) return;
    this.#scheduledAt = this.#clock.now();
    const flush = (): void => void this.flush().catch(() => undefined);
    const wait = Math.min(PACE, this.#committedAt + PACE - this.#clock.now());
    if (wait > 0) this.#cancelPace = this.#clock.after(wait, flush);
    else flush();
  }

  #inTurn<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.#writing.then(task);
    this.#writing = result.catch(() => undefined);
    return result;
  }

  async #commit(): Promise<Head> {
    this.#assertOpen();
    this.#cancelPace?.();
    this.#scheduledAt = undefined;
    const commit = this.#next;
    const summary = summarize(this.turns);
    const hasContent = commit.edits.length || commit.reset;
    let head: Head = { ...this.head, ...summary, phase: summary.busy ? this.head.phase : undefined };
    const isUnused = !head.rev && !this.turns.length;
    this.#next = emptyCommit();
    if (isUnused || (!hasContent && isEqual(head, this.#committed))) {
      if (commit.events.length || commit.problems.length)
        this.#tell({ type: 'commit', head: this.#committed, ...commit });
      return this.#committed;
    }
    this.#committedAt = this.#clock.now();
    this.head = head = { ...head, rev: head.rev + 1, updatedAt: hasContent ? this.#committedAt : head.updatedAt };
    const unsaved = await this.#save(head, commit.edits);
    this.#assertOpen();
    if (unsaved && !head.unsaved) commit.problems.push(unsavedProblem(unsaved));
    this.head = { ...this.head, unsaved };
    this.#committed = { ...head, unsaved };
    this.#tell({ type: 'commit', head: this.#committed, ...commit });
    return this.#committed;
  }

  /** Resolves with the reason if the conversation is not saved. */
  async #save(head: Head, edits: Edit[]): Promise<string | undefined> {
    const touched = new Map<Turn, Change[]>();
    for (const { id, changes } of edits) {
      const turn = changes && this.find(id);
      if (!turn) continue;
      touched.set(turn, [...(touched.get(turn) ?? []), ...changes]);
      // A run that has ended or paused is folded into its turn.
      if (head.unsaved || !isLive(turn) || turn.run.step === 'paused') this.#whole.add(turn);
    }
    if (head.unsaved && (!this.#mayRecover || head.busy)) return head.unsaved;
    const whole = [...this.#whole];
    const batch: Batch = {
      head: { ...head, unsaved: undefined },
      after: this.#storedRev,
      turns: whole.map(draftOf),
      journal: [...touched]
        .filter(([turn]) => !this.#whole.has(turn))
        .map(([{ order }, changes]) => ({ order, changes })),
      dropped: this.#dropped,
    };
    this.#whole.clear();
    this.#dropped = [];
    try {
      this.#mayRecover = false;
      if (!(await this.#store.write(batch))) return WIPED;
      this.#storedRev = head.rev;
      return undefined;
    } catch (error) {
      this.#mayRecover = true;
      for (const turn of [...whole, ...touched.keys()]) if (this.turns.includes(turn)) this.#whole.add(turn);
      this.#dropped.push(...batch.dropped);
      return toProblem(error).message || String(error);
    }
  }

  #assertOpen(): void {
    if (this.#isClosed) throw new Error('The conversation was closed.');
  }
}

function emptyCommit(): Omit<Commit, 'type' | 'head'> {
  return { edits: [], events: [], problems: [] };
}
