import { apply, draftOf, type Change } from '../../model/change.js';
import { newId, type Turn } from '../../model/conversation.js';
import type { RunEvent } from '../../model/events.js';
import { indexed } from '../../model/indexed.js';
import { isEqual } from '../../model/json.js';
import type { RunOutcome } from '../../model/outcome.js';
import { toProblem, type Problem } from '../../model/problem.js';
import { stateOf } from '../../model/turn-state.js';
import { isQuiet, summarize } from '../turn/outbox.js';
import type { Clock } from '../wire/clock.js';
import type { Commit, Edit, Head, View } from '../wire/view.js';
import { coalesce } from './coalesce.js';
import { damagedProblem, unsavedProblem } from './problems.js';
import { Saver, SupersededError } from './saver.js';
import { TAIL, type Store } from './store.js';

/** Commits are this many milliseconds apart, so that a page gets about one for each second paint. */
const PACE = 33;
/** While changes keep coming, the first of a batch waits at least this long. A model's pace then needs fewer paints. */
const GATHERING = 28;
const OVERDUE = PACE * 1.5;

/** A conversation in an engine's memory. Its changes are stored in batches, and only then told to the pages. */
export class Journal {
  turns: Turn[];
  /** The head as it will be after the next commit. */
  head: Head;
  /** Another engine has taken the conversation over, so this journal is closed. */
  onSuperseded?: () => void;
  #committed: Head;
  #hasOlder: boolean;
  #mustBeDurable = false;
  #next = emptyCommit();
  #writing: Promise<unknown> = Promise.resolve();
  #scheduledAt?: number;
  #cancelPace?: () => void;
  #committedAt = -Infinity;
  #isClosed = false;
  #store: Store;
  readonly #saver: Saver;
  readonly #clock: Clock;
  #tell: (commit: Commit) => void;

  constructor(view: View, store: Store, clock: Clock, tell: (commit: Commit) => void) {
    this.turns = view.turns;
    this.head = this.#committed = view.head;
    this.#hasOlder = view.hasOlder;
    this.#store = store;
    this.#saver = new Saver(store, view.head.rev, () => this.turns);
    this.#clock = clock;
    this.#tell = tell;
  }

  /** The head as the pages last heard it. */
  get told(): Head {
    return this.#committed;
  }

  get isClosed(): boolean {
    return this.#isClosed;
  }

  get hasOlder(): boolean {
    return this.#hasOlder;
  }

  find(id: string): Turn | undefined {
    return this.turns.findLast((turn) => turn.id === id);
  }

  /** Adds a turn at the end. */
  add(values: Omit<Turn, 'order'>, order = (this.turns.at(-1)?.order ?? -1) + 1): void {
    const turn = { ...values, order };
    this.turns.push(turn);
    this.#saver.add(turn);
    this.#edit({ id: turn.id, turn: draftOf(turn) });
  }

  drop(turn: Turn): void {
    this.turns = this.turns.filter((other) => other !== turn);
    this.#saver.drop(turn);
    this.#edit({ id: turn.id });
  }

  /** Stores a record of a further kind, or erases it, with the commit of the changes that are made beside it. */
  setExtra(name: string, record: object | undefined): void {
    this.#saver.extras.set(name, record);
  }

  readExtra(name: string): Promise<unknown> {
    const { extras } = this.#saver;
    return extras.has(name) ? Promise.resolve(extras.get(name)) : this.#store.readExtra(this.head.id, name);
  }

  /** Makes a change that needs such a record. Commits wait for it, and its failure is reported. */
  changeWithExtra(name: string, change: (record: unknown) => void): void {
    this.#enqueue(() => this.readExtra(name).then(change)).catch((error) => this.report(toProblem(error)));
  }

  /** Makes these the loaded turns, in this order. */
  arrange(turns: Turn[]): void {
    if (turns.length === this.turns.length && turns.every((turn, at) => turn === this.turns[at])) return;
    const first = this.#hasOlder ? this.turns[0]!.order : 0;
    const old = new Set(this.turns);
    for (const turn of old) if (turns[turn.order - first] !== turn) this.#saver.drop(turn);
    for (const [at, turn] of indexed(turns)) {
      if (turn.order === first + at && old.has(turn)) continue;
      turn.order = first + at;
      this.#saver.add(turn);
    }
    this.turns = turns;
    this.#next.reset = true;
    this.#schedule();
  }

  change(turn: Turn, changes: readonly Change[]): void {
    for (const change of changes) apply(turn, change);
    this.record(turn, changes);
  }

  /** Takes changes that are already applied. */
  record(turn: Turn, changes: readonly Change[]): void {
    if (!changes.length) return;
    let edit = this.#next.edits.findLast(({ id }) => id === turn.id);
    if (!edit?.changes) {
      edit = { id: turn.id, changes: [] };
      this.#edit(edit);
    }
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

  /** It is stored with the changes that end its run. */
  addOutcome(outcome: RunOutcome): void {
    (this.#next.outcomes ??= []).push(outcome);
  }

  report(problem: Problem): void {
    this.#next.problems.push(problem);
    this.#schedule();
  }

  reportUnloaded(problem: Problem): void {
    this.#next.unloaded = problem;
    this.report(problem);
  }

  /** Makes a change that not even a power cut may undo, and resolves once it is stored. */
  commitDurably(change?: () => void): Promise<Head> {
    this.#mustBeDurable = true;
    change?.();
    return this.flush();
  }

  /** Resolves once all changes so far are stored and told. Rejects if the conversation was erased meanwhile. */
  flush(): Promise<Head> {
    return this.#enqueue(() => this.#commit());
  }

  /** Flushes if a commit is long overdue. A stream that always has bytes ready leaves no room for timers and storage. */
  backlog(): Promise<Head> | undefined {
    const isOverdue = this.#scheduledAt !== undefined && this.#clock.monotonic() - this.#scheduledAt > OVERDUE;
    return isOverdue ? this.flush() : undefined;
  }

  /** The tail as it is stored. */
  view(from = Infinity): Promise<View> {
    return this.#enqueue(async () => {
      const tail = this.#tail(Math.min(from, summarize(this.turns).firstOpen ?? Infinity));
      return { ...tail, head: await this.#commit() };
    });
  }

  /** What reading the store would give, unless the store lacks a change. */
  storedTail(): View | undefined {
    const head = this.#committed;
    const isAhead = this.#scheduledAt !== undefined || this.head.rev !== head.rev;
    if (isAhead || head.unsaved || this.#isClosed) return undefined;
    return { ...this.#tail((head.firstOpen ?? Infinity) - 1), head };
  }

  /** Reads the turns before the tail. Rejects if it cannot, since half a history must not pass for the whole. */
  async loadAll(): Promise<void> {
    if (!this.#hasOlder) return;
    const first = this.turns[0]?.order ?? Infinity;
    const older = await this.#store.readOlder(this.head.id, first, Infinity);
    if (!this.#hasOlder) return;
    if (older.damaged) this.report(damagedProblem(older.damaged));
    this.turns = [...older.turns, ...this.turns];
    this.#hasOlder = false;
  }

  /** Moves the conversation to another user's store and pages, between two commits. */
  moveTo(store: Store, id: string, tell: (commit: Commit) => void): Promise<void> {
    return this.#enqueue(async () => {
      const { unsaved } = await this.#commit();
      await this.#store.move(this.head.id, store, id).catch((error: unknown) => {
        // One that lives in memory has a store that fails, which has been reported.
        if (!unsaved) throw error;
      });
      this.#store = store;
      this.#saver.moveTo(store);
      this.#tell = tell;
      this.head = { ...this.head, scope: store.scope, id };
      this.#committed = { ...this.#committed, scope: store.scope, id };
    });
  }

  /** Nothing more is stored or told. */
  close(): void {
    this.#isClosed = true;
    this.#cancelPace?.();
  }

  #tail(first: number): Omit<View, 'head'> {
    const start = this.turns.length - TAIL;
    const turns = this.turns.filter(({ order }, at) => order >= first || at >= start).map(draftOf);
    return { turns, hasOlder: this.#hasOlder || turns.length < this.turns.length };
  }

  #supersede(): void {
    this.close();
    this.onSuperseded?.();
  }

  #edit(edit: Edit): void {
    this.#next.edits.push(edit);
    this.#schedule();
  }

  #schedule(): void {
    if (this.#scheduledAt !== undefined || this.#isClosed) return;
    this.#scheduledAt = this.#clock.monotonic();
    // A commit tells the pages of a failed write, and rejects only once the journal is closed.
    const flush = (): void => void this.flush().catch(() => undefined);
    const wait = Math.min(PACE, this.#committedAt + PACE - this.#clock.monotonic());
    if (wait > 0) this.#cancelPace = this.#clock.after(Math.max(wait, GATHERING), flush);
    else flush();
  }

  #enqueue<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.#writing.then(task);
    // The failure is the caller's, and the next task still runs.
    this.#writing = result.catch(() => undefined);
    return result;
  }

  async #commit(): Promise<Head> {
    this.#assertOpen();
    this.#cancelPace?.();
    this.#scheduledAt = undefined;
    const commit = this.#next;
    this.#next = emptyCommit();
    const summary = summarize(this.turns);
    const busy = summary.busy && !this.head.held;
    const phase = busy ? this.head.phase : undefined;
    const held = summary.busy ? this.head.held : undefined;
    const quiet = (busy ? isQuiet(this.turns, phase) : held === 'user' && this.turns.some(isOpen)) || undefined;
    const head: Head = { ...this.head, ...summary, busy, phase, held, quiet };
    const isDurable = this.#mustBeDurable;
    this.#mustBeDurable = false;
    const hasContent = commit.edits.length > 0 || !!commit.reset;
    const isUnused = !head.rev && !this.turns.length && !head.behind;
    if (isUnused || (!hasContent && isEqual(head, this.#committed))) {
      const hasNews = commit.events.length > 0 || commit.problems.length > 0;
      // It follows the head that it carries, so a page that missed that one reads again.
      if (hasNews) this.#tell({ type: 'commit', head: this.#committed, parent: this.#committed.stamp, ...commit });
      return this.#committed;
    }
    this.#committedAt = this.#clock.monotonic();
    head.rev++;
    head.stamp = newId();
    if (hasContent) head.updatedAt = this.#clock.now();
    this.head = head;
    const unsaved = await this.#saver.save(head, commit, isDurable).catch((error) => {
      if (error instanceof SupersededError) this.#supersede();
      throw error;
    });
    this.#assertOpen();
    if (unsaved) this.#store.outcomes.keepUnsaved(commit.outcomes ?? []);
    if (unsaved && !head.unsaved) commit.problems.push(unsavedProblem(unsaved));
    const parent = this.#committed.stamp ?? '';
    this.head = { ...this.head, unsaved };
    this.#committed = { ...head, unsaved };
    this.#tell({ type: 'commit', head: this.#committed, parent, ...commit });
    return this.#committed;
  }

  #assertOpen(): void {
    if (this.#isClosed) throw new Error('The conversation was closed.');
  }
}

/** A stream that is open goes on while its conversation is held. */
function isOpen(turn: Turn): boolean {
  return stateOf(turn) === 'open';
}

function emptyCommit(): Omit<Commit, 'type' | 'head'> {
  return { edits: [], events: [], problems: [] };
}
