import type { Broadcast } from '../engine/wire/broadcasts.js';
import { waitFor } from '../engine/wire/clock.js';
import type { Capabilities, Mutation, Results } from '../engine/wire/commands.js';
import type { Commit, Head, View } from '../engine/wire/view.js';
import type { Config } from '../model/config.js';
import { isLive, type Turn } from '../model/conversation.js';
import type { RunEvent } from '../model/events.js';
import { toProblem, type Problem } from '../model/problem.js';
import { watchForErasure } from './erasure-watch.js';
import { conversationKey, forget } from './memory.js';
import type { ChatOptions, HeadersSource } from './options.js';
import type { Runner } from './page-tools/runner.js';
import type { Platform } from './platform.js';
import { compareHeads, placeOf, withCommit, withSameTurns } from './replica.js';
import { Heartbeat } from './transport/heartbeat.js';
import { Link } from './transport/link.js';

export interface FollowerOwner {
  options(): Partial<ChatOptions>;
  isListening(): boolean;
  changed(): void;
  finished(turn: Turn): void;
  events(events: RunEvent[]): void;
  problem(problem: Problem): void;
  /** A conversation of the scope was added, renamed or answered, or began or ended a run. */
  listChanged(): void;
  erased(conversationId?: string): void;
}

/** How long the news of an erasure may take to follow the erasure. */
const ERASURE_WAIT = 300;
/** Signs of a better network that come within this time count once. */
const HURRY_DEBOUNCE = 50;

/** Keeps a page's copy of one conversation in step with the engine, through lost messages, deaths and page caching. */
export class Follower {
  view?: View;
  capabilities?: Capabilities;
  /** Why the conversation cannot be opened. */
  failure?: Problem;
  /** Why the server's copy of a conversation that is new here could not be had. */
  unloaded?: Problem;
  readonly link: Link;
  readonly #platform: Platform;
  readonly #owner: FollowerOwner;
  readonly #heartbeat: Heartbeat;
  readonly #stopWatchingPage: () => void;
  #state: 'active' | 'cached' | 'closed' = 'active';
  /** The commits that have arrived since the latest read began. It is set only while that read is under way. */
  #buffered?: Commit[];
  /** Turns that were seen running, and whose end is still to be told. */
  readonly #running = new Set<string>();
  /** The conversations that this page has given work to. */
  readonly #commanded = new Set<string>();
  #stopWatchingErasure?: () => boolean;
  /** A conversation that was erased while the page was cached, until an engine has been told. */
  #erasedUnheard?: string;
  /** The page has just begun to show this user, and no engine has confirmed that it knows. */
  #isArrival: boolean;
  #opening?: Promise<void>;
  /** Aborted by an erasure, since a read that is repeated after it would hand back what was erased. */
  #handingBack?: AbortController;
  #queue: Promise<unknown> = Promise.resolve();
  #cancelHurry?: () => void;
  #storageProblem?: string;
  #runner?: Promise<Runner | undefined>;

  /** Without `pinned`, it follows the scope's current conversation. */
  constructor(
    platform: Platform,
    scope: string,
    public config: Config,
    readonly pinned: string | undefined,
    owner: FollowerOwner,
  ) {
    this.#platform = platform;
    this.#owner = owner;
    this.#isArrival = platform.shownScopes.get(config.endpoint) !== scope;
    platform.shownScopes.set(config.endpoint, scope);
    this.#heartbeat = new Heartbeat(platform.clock, (conversations) => void this.#wake(conversations));
    this.link = new Link(platform, scope, owner.options().worker, this);
    this.#stopWatchingPage = platform.watchPage({
      online: () => this.#cameOnline(),
      visible: () => this.hurry(),
      pagehide: () => this.#enterCache(),
      pageshow: () => this.#leaveCache(),
    });
    void this.open();
  }

  get headers(): HeadersSource | undefined {
    return this.#owner.options().headers;
  }

  get listening(): boolean {
    return this.#owner.isListening();
  }

  get isActive(): boolean {
    return this.#state === 'active';
  }

  get conversationId(): string | undefined {
    return this.pinned ?? this.view?.head.id;
  }

  speaksFor(conversationId: string, isShared?: boolean): boolean {
    if (isShared && !this.pinned) return true;
    return conversationId === this.conversationId || this.#commanded.has(conversationId);
  }

  /** Resolves once no read is under way. */
  async opened(): Promise<void> {
    while (this.#opening) await this.#opening;
  }

  close(): void {
    this.#state = 'closed';
    this.#stopWatchingPage();
    this.#stopWatchingErasure?.();
    this.attendToTools();
    this.#rest();
  }

  /** Runs commands in the order in which they were given. */
  inOrder<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.#queue.then(task);
    this.#queue = result.catch(() => undefined);
    return result;
  }

  /** Resolves once the change is stored and the view shows it. */
  async mutate(body: Mutation, isRepeat = false): Promise<void> {
    // A restarted engine has forgotten what was not saved, and opening hands it back.
    if (this.view?.head.unsaved) await this.open();
    else await this.opened();
    const config = this.#runner && (await (await this.#runner)?.configFor(body));
    const isKnown = !isRepeat && !!this.view?.head.rev;
    // The command names its conversation, since another one may be current by the time that it is repeated.
    const conversationId = this.conversationId ?? (await this.link.ask({ type: 'select' }));
    this.#commanded.add(conversationId);
    const head = await this.link.ask(
      { ...body, ...(config && { config }), isKnown, isPinned: !!this.pinned },
      conversationId,
    );
    if (isKnown && !head.rev) {
      await this.#handBack();
      return this.mutate(body, true);
    }
    if (head.id !== this.view?.head.id || head.rev > this.view.head.rev) await this.open();
  }

  /** `build` sees the turns as they are once all earlier commands are done. */
  mutateInOrder(build: (turns: readonly Turn[]) => Promise<Mutation> | Mutation | undefined): Promise<void> {
    return this.inOrder(async () => {
      await this.opened();
      const mutation = await build(this.view?.turns ?? []);
      if (mutation) await this.mutate(mutation);
    });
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

  async loadOlder(count: number): Promise<void> {
    const before = this.view?.turns[0]?.order;
    const id = this.conversationId;
    if (before === undefined || !this.view?.hasOlder) return;
    const { turns, hasOlder } = await this.link.ask({ type: 'older', before, count }, id);
    if (this.conversationId !== id || this.view?.turns[0]?.order !== before) return;
    this.#show({ ...this.view, turns: [...turns, ...this.view.turns], hasOlder });
  }

  /** The code for page tools loads once the host sets any, or an answer has to do with them. */
  attendToTools(): void {
    const { tools, context } = this.#owner.options();
    if (!this.#runner && !tools && !context && !this.view?.turns.some(({ run }) => run?.config.offer)) return;
    this.#runner ??= import('./page-tools/runner.js').then(
      ({ Runner }) => new Runner(this.#platform, this, this.#owner),
      (error) => {
        this.#runner = undefined;
        return void this.#owner.problem(toProblem(error));
      },
    );
    void this.#runner.then((runner) => runner?.look());
  }

  /** Cuts the engine's wait short. */
  hurry(): void {
    this.#cancelHurry ??= this.#platform.clock.after(HURRY_DEBOUNCE, () => {
      this.#cancelHurry = undefined;
      this.link.post({ type: 'hurry' });
      this.#heartbeat.beat();
      if (this.failure) void this.open();
    });
  }

  announceListening(): void {
    this.link.post({ type: 'listen', client: this.link.client, listening: this.listening });
  }

  hear(message: Broadcast): void {
    if (message.type === 'commit') this.#heardCommit(message);
    else if (message.type === 'selected') this.#heardSelection(message.conversationId);
    else if (message.type === 'erased') this.erased(message.conversationId);
    else if (message.type === 'list') this.#owner.listChanged();
  }

  erased(conversationId?: string): void {
    if (conversationId) this.#heartbeat.note({ id: conversationId });
    else this.#heartbeat.stop();
    const isShown = !conversationId || conversationId === this.conversationId;
    this.#owner.erased(conversationId);
    void this.#runner?.then((runner) => runner?.erased(conversationId));
    if (isShown) {
      this.#handingBack?.abort();
      this.#handingBack = undefined;
      this.#show(undefined);
    }
    // A read that is under way may still hold what was erased.
    if (this.#buffered) void this.open();
    this.#owner.listChanged();
  }

  #heardCommit(commit: Commit): void {
    const { head } = commit;
    const hasBegun = this.#heartbeat.note(head);
    if (hasBegun && this.listening) this.announceListening();
    // During the first read, any conversation may turn out to be the current one.
    const mayBeShown = this.conversationId ? head.id === this.conversationId : !!this.#buffered;
    if (mayBeShown) {
      for (const { turn } of commit.edits) if (turn?.run) this.#running.add(turn.id);
      this.#take(commit);
      this.#owner.events(commit.events);
      if (commit.unloaded) this.#setUnloaded(commit.unloaded);
    }
    this.#report(commit.problems);
    if (hasBegun || !head.busy) this.#owner.listChanged();
  }

  #heardSelection(conversationId: string): void {
    if (!this.pinned && conversationId !== this.conversationId) void this.open();
  }

  /** The store has lost what is shown, so the engine gets this page's copy, unless the loss was an erasure. */
  async #handBack(): Promise<void> {
    const { view } = this;
    await waitFor(this.#platform.clock, ERASURE_WAIT);
    if (this.view === view && this.isActive) await (this.#opening ?? this.open(true));
  }

  async #read(isWiped: boolean): Promise<void> {
    const buffered = [...(this.#buffered ?? [])];
    this.#buffered = buffered;
    const old = this.view;
    const unsaved = isWiped || old?.head.unsaved ? old : undefined;
    const from = old && { id: old.head.id, order: old.turns[0]?.order };
    const { keepDays } = this.#owner.options();
    const query = {
      type: 'open',
      unsaved,
      erased: this.#erasedUnheard,
      isArrival: this.#isArrival,
      keepDays,
      from,
    } as const;
    if (this.unloaded) this.#setUnloaded(undefined);
    const signal = unsaved && (this.#handingBack ??= new AbortController()).signal;
    const [read] = await Promise.allSettled([this.link.ask(query, this.pinned, signal)]);
    if (read.status === 'fulfilled') {
      for (const { scope, id } of read.value.expired ?? []) forget(conversationKey(scope, id));
    }
    const isSuperseded = this.#buffered !== buffered;
    if (isSuperseded) return;
    this.#buffered = undefined;
    if (!this.isActive) return;
    if (read.status === 'fulfilled') this.#showRead(read.value, buffered);
    else this.#fail(toProblem(read.reason));
  }

  #showRead({ view, capabilities, busy, problems }: Results['open'], buffered: Commit[]): void {
    this.failure = this.#erasedUnheard = undefined;
    this.#isArrival = false;
    this.capabilities = capabilities;
    for (const id of busy) this.#heartbeat.note({ id, busy: true });
    if (busy.length && this.listening) this.announceListening();
    this.#show(view && withSameTurns(view, this.view));
    this.#report(problems);
    const isNews = ({ head }: Commit): boolean => head.id === this.conversationId && head.rev > (view?.head.rev ?? 0);
    for (const commit of buffered.filter(isNews)) this.#take(commit);
  }

  #setUnloaded(problem: Problem | undefined): void {
    this.unloaded = problem;
    this.#owner.changed();
  }

  #fail(problem: Problem): void {
    this.failure = problem;
    this.#owner.problem(problem);
    this.#owner.changed();
  }

  /** A commit and a read that cross can both tell of one storage problem. */
  #report(problems: Problem[]): void {
    for (const problem of problems) {
      if (problem.message === this.#storageProblem) continue;
      if (problem.code === 'storage') this.#storageProblem = problem.message;
      this.#owner.problem(problem);
    }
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
    if (this.view?.head.unsaved && !view?.head.unsaved) this.#storageProblem = undefined;
    if (view?.turns.length) this.unloaded = undefined;
    this.view = view;
    this.#owner.changed();
    this.attendToTools();
    // The work has waited for a page like this one.
    const isWaiting = view?.head.held === 'headers' && !view.head.busy;
    if (isWaiting) this.link.ask({ type: 'release' }, view.head.id).catch(() => undefined);
    for (const turn of view?.turns ?? []) {
      if (isLive(turn)) this.#running.add(turn.id);
      else if (this.#running.delete(turn.id) && turn.answer && !turn.answer.error) this.#owner.finished(turn);
    }
  }

  async #wake(conversations: string[]): Promise<void> {
    const unsaved = this.view?.head.unsaved ? this.view.head.id : undefined;
    const heads = await this.link.ping(conversations, unsaved);
    if (!heads || !this.isActive) return;
    for (const head of heads) this.#compare(head);
  }

  #compare(reported: Head): void {
    const shown = reported.id === this.view?.head.id ? this.view.head : undefined;
    const standing = shown && compareHeads(shown, reported);
    if (standing === 'wiped') void this.#handBack();
    else if (standing === 'stale' && !this.#buffered) void this.open();
    else if (!reported.busy && !shown?.busy) {
      this.#heartbeat.note(reported);
      this.#owner.listChanged();
    } else if (reported.busy && reported.rev >= (shown?.rev ?? 0)) this.#heartbeat.note(reported);
  }

  #cameOnline(): void {
    this.hurry();
    // The server may have this conversation, and could not be asked before.
    if (this.view?.head.behind || (this.pinned && !this.view?.turns.length)) void this.open();
  }

  #enterCache(): void {
    this.#state = 'cached';
    const { view, link } = this;
    if (view?.turns.length)
      this.#stopWatchingErasure ??= watchForErasure(this.#platform.openChannel, link.scope, view.head.id);
    // A last ping gives the worker its whole lease.
    if (this.link.runsIn !== 'page') this.#heartbeat.beat();
    this.#rest();
  }

  #leaveCache(): void {
    if (this.#state !== 'cached') return;
    this.#state = 'active';
    this.link.join();
    const wasErased = this.#stopWatchingErasure?.();
    this.#stopWatchingErasure = undefined;
    if (wasErased) {
      this.#erasedUnheard = this.conversationId;
      this.erased(this.#erasedUnheard);
    }
    void this.open();
  }

  #rest(): void {
    this.#cancelHurry?.();
    this.#cancelHurry = undefined;
    this.#heartbeat.stop();
    this.link.leave();
  }
}
