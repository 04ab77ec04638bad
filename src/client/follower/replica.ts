import { waitFor, type Clock } from '../../engine/wire/clock.js';
import type { Capabilities, Results } from '../../engine/wire/commands.js';
import type { Commit, Head, View } from '../../engine/wire/view.js';
import { isLive, type Turn } from '../../model/conversation.js';
import { toProblem, type Problem } from '../../model/problem.js';
import { isUnaskedMessage } from '../../model/unasked.js';
import { conversationKey, forget } from '../memory.js';
import type { Link } from '../transport/link.js';
import { arrivalsSince, placeOf, withCommit, withSameTurns } from './commits.js';

export interface ReplicaOwner {
  keepDays(): number | undefined;
  isActive(): boolean;
  /** A read found work in these conversations. */
  foundBusy(conversationIds: string[]): void;
  /** `view` is another. */
  shown(): void;
  /** `failure` or `unloaded` is another. */
  changed(): void;
  finished(turn: Turn): void;
  problem(problem: Problem): void;
}

/** How long the news of an erasure may take to follow the erasure. */
const ERASURE_WAIT = 300;
/** How long a commit may take to follow the reply to its command, before the conversation is read instead. */
const COMMIT_WAIT = 250;
/** The waits before a read that the store has failed is tried again. */
const REREAD_WAITS = [500, 2000, 8000];

/** A page's copy of one conversation. It applies the engine's commits, and reads again when it has missed one. */
export class Replica {
  view?: View;
  capabilities?: Capabilities;
  /** Whether the engine can catch up with a history on the server. */
  hasHistory = false;
  /** Why the conversation cannot be opened. */
  failure?: Problem;
  /** Why the server's copy of a conversation that is new here could not be had. */
  unloaded?: Problem;
  /** A conversation that was erased while the page was cached, until an engine has been told. */
  erasedUnheard?: string;
  /** The page has just begun to show this user, and no engine has confirmed that it knows. */
  isArrival = false;
  /** The commits that have arrived since the latest read began. It is set only while that read is under way. */
  #buffered?: Commit[];
  /** Turns that were seen running or arriving, and whose end is still to be told. */
  readonly #running = new Set<string>();
  readonly #onShown = new Set<() => void>();
  #opening?: Promise<void>;
  #preparing?: Promise<unknown>;
  #failedReads = 0;
  /** Aborted by an erasure, since a read that is repeated after it would hand back what was erased. */
  #handingBack?: AbortController;
  #storageProblem?: string;
  readonly #clock: Clock;
  readonly #link: Link;
  readonly #owner: ReplicaOwner;

  /** Without `pinned`, it follows the scope's current conversation. */
  constructor(
    clock: Clock,
    link: Link,
    readonly pinned: string | undefined,
    owner: ReplicaOwner,
  ) {
    this.#clock = clock;
    this.#link = link;
    this.#owner = owner;
  }

  get conversationId(): string | undefined {
    return this.pinned ?? this.view?.head.id;
  }

  get isReading(): boolean {
    return !!this.#buffered;
  }

  /** Reads the conversation again. A later call supersedes an earlier one. */
  open(isWiped = false): Promise<void> {
    const opening: Promise<void> = this.#read(isWiped).then(() => {
      if (this.#opening !== opening) return this.#opening;
      this.#opening = undefined;
    });
    this.#opening = opening;
    return opening;
  }

  /** No read is made until this has resolved. */
  readAfter(preparation: Promise<unknown>): void {
    this.#preparing = preparation.then(() => (this.#preparing = undefined));
  }

  /** Resolves once no read is under way. */
  async opened(): Promise<void> {
    while (this.#opening) await this.#opening;
  }

  /** Resolves once the view shows what a command has stored. Its commit comes by another way than its reply. */
  async reach({ id, rev }: Head): Promise<void> {
    const isReached = (): boolean => this.view?.head.id === id && this.view.head.rev >= rev;
    if (!isReached() && this.view?.head.id === id && this.#owner.isActive()) {
      await waitFor(this.#clock, COMMIT_WAIT, undefined, (report) => {
        const check = (): void => void (isReached() && report());
        this.#onShown.add(check);
        return () => this.#onShown.delete(check);
      });
    }
    if (!isReached() || this.failure) await this.open();
  }

  async loadOlder(count: number): Promise<void> {
    const before = this.view?.turns[0]?.order;
    const id = this.conversationId;
    if (before === undefined || !this.view?.hasOlder) return;
    const { turns, hasOlder } = await this.#link.ask({ type: 'older', before, count }, id);
    if (this.conversationId !== id || this.view?.turns[0]?.order !== before) return;
    this.#show({ ...this.view, turns: [...turns, ...this.view.turns], hasOlder });
  }

  /** During the first read, any conversation may turn out to be the current one. */
  mayShow(conversationId: string): boolean {
    return this.conversationId ? conversationId === this.conversationId : this.isReading;
  }

  hear(commit: Commit): void {
    for (const { turn } of commit.edits) if (turn && (turn.run ?? isUnaskedMessage(turn))) this.#running.add(turn.id);
    this.#take(commit);
  }

  setUnloaded(problem: Problem | undefined): void {
    this.unloaded = problem;
    this.#owner.changed();
  }

  /** A commit and a read that cross can both tell of one storage problem. */
  report(problems: Problem[]): void {
    for (const problem of problems) {
      if (problem.message === this.#storageProblem) continue;
      if (problem.code === 'storage') this.#storageProblem = problem.message;
      this.#owner.problem(problem);
    }
  }

  /** The store has lost what is shown, so the engine gets this page's copy, unless the loss was an erasure. */
  async handBack(): Promise<void> {
    const { view } = this;
    await waitFor(this.#clock, ERASURE_WAIT);
    if (this.view === view && this.#owner.isActive()) await (this.#opening ?? this.open(true));
  }

  /** Drops the copy of a conversation that was erased. */
  drop(): void {
    this.#handingBack?.abort();
    this.#handingBack = undefined;
    this.#show(undefined);
  }

  async #read(isWiped: boolean): Promise<void> {
    const buffered = [...(this.#buffered ?? [])];
    this.#buffered = buffered;
    if (this.#preparing) await this.#preparing;
    const old = this.view;
    const unsaved = isWiped || old?.head.unsaved ? old : undefined;
    const query = {
      type: 'open',
      unsaved,
      erased: this.erasedUnheard,
      isArrival: this.isArrival,
      keepDays: this.#owner.keepDays(),
      from: old && { id: old.head.id, order: old.turns[0]?.order },
    } as const;
    if (this.unloaded) this.setUnloaded(undefined);
    const signal = unsaved && (this.#handingBack ??= new AbortController()).signal;
    const [read] = await Promise.allSettled([this.#link.ask(query, this.pinned, signal)]);
    if (read.status === 'fulfilled') {
      for (const { scope, id } of read.value.expired ?? []) forget(conversationKey(scope, id));
    }
    const isSuperseded = this.#buffered !== buffered;
    if (isSuperseded) return;
    this.#buffered = undefined;
    if (!this.#owner.isActive()) return;
    if (read.status === 'fulfilled') this.#showRead(read.value, buffered);
    else this.#fail(toProblem(read.reason));
  }

  #showRead({ view, capabilities, hasHistory = false, busy, problems }: Results['open'], buffered: Commit[]): void {
    this.failure = undefined;
    this.#failedReads = 0;
    this.erasedUnheard = undefined;
    this.isArrival = false;
    this.capabilities = capabilities;
    this.hasHistory = hasHistory;
    this.#owner.foundBusy(busy);
    this.#show(view && withSameTurns(view, this.view));
    this.report(problems);
    const isNews = ({ head }: Commit): boolean => head.id === this.conversationId && head.rev > (view?.head.rev ?? 0);
    for (const commit of buffered.filter(isNews)) this.#take(commit);
  }

  #fail(problem: Problem): void {
    this.failure = problem;
    if (problem.code === 'storage') this.#rereadLater(problem);
    else this.#owner.problem(problem);
    this.#owner.changed();
  }

  #rereadLater(problem: Problem): void {
    this.report([problem]);
    const wait = REREAD_WAITS[this.#failedReads++];
    if (wait === undefined) return;
    this.#clock.after(wait, () => {
      if (this.failure === problem && this.#owner.isActive()) void this.open();
    });
  }

  #take(commit: Commit): void {
    if (this.#buffered) {
      this.#buffered.push(commit);
      return;
    }
    const place = placeOf(commit, this.view);
    if (place === 'next') this.#show(withCommit(this.view!, commit));
    else if (place === 'gap') void this.open();
  }

  #show(view: View | undefined): void {
    if (this.view && this.view.head.id !== view?.head.id) this.#running.clear();
    const hasStoredMore = !!this.view && this.view.head.stamp !== view?.head.stamp && !view?.head.unsaved;
    if (hasStoredMore) this.#storageProblem = undefined;
    if (view?.turns.length) this.unloaded = undefined;
    for (const { id } of arrivalsSince(this.view, view)) this.#running.add(id);
    this.view = view;
    this.#owner.shown();
    for (const listener of [...this.#onShown]) listener();
    for (const turn of view?.turns ?? []) {
      if (isLive(turn)) this.#running.add(turn.id);
      else if (this.#running.delete(turn.id) && turn.answer && !turn.answer.error) this.#owner.finished(turn);
    }
  }
}
