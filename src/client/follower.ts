import type { Broadcast, Capabilities, Commit, Mutation, View } from '../engine/messages.js';
import type { Config } from '../model/config.js';
import { isLive, type Message } from '../model/conversation.js';
import type { RunEvent } from '../model/events.js';
import { toProblem, type Problem } from '../model/problem.js';
import { Link } from './link.js';
import type { ChatOptions, HeadersSource } from './options.js';
import { Pulse } from './pulse.js';
import { withCommit, withSameTurns } from './view.js';

export interface FollowerHost {
  options(): Partial<ChatOptions>;
  isListening(): boolean;
  changed(): void;
  finished(message: Message): void;
  events(events: RunEvent[]): void;
  problem(problem: Problem): void;
  /** A conversation of the scope was added, renamed or answered, or began or ended a run. */
  listChanged(): void;
  erased(conversationId?: string): void;
}

/** How long the news of an erasure may take to follow the erasure. */
const ERASURE_WAIT = 300;

/** Keeps a page's copy of one conversation in step with the engine, through lost messages, deaths and page caching. */
export class Follower {
  view?: View;
  capabilities?: Capabilities;
  /** Why the conversation cannot be opened. */
  failure?: Problem;
  readonly link: Link;
  readonly #host: FollowerHost;
  readonly #pulse = new Pulse((conversations) => void this.#wake(conversations));
  readonly #lifetime = new AbortController();
  /** Commits that arrive while the conversation is being read. */
  #early?: Commit[];
  /** Turns that were seen running, and whose end is still to be told. */
  readonly #running = new Set<string>();
  #opening?: Promise<void>;
  #queue: Promise<unknown> = Promise.resolve();
  #hurrying?: ReturnType<typeof setTimeout>;
  #isCached = false;
  #storageProblem?: string;

  /** Without `pinned`, it follows the scope's current conversation. */
  constructor(
    scope: string,
    public config: Config,
    readonly pinned: string | undefined,
    host: FollowerHost,
  ) {
    this.#host = host;
    this.link = new Link(scope, host.options().worker, this);
    const on = (target: EventTarget | undefined, type: string, listener: () => void): void =>
      target?.addEventListener(type, listener, { signal: this.#lifetime.signal });
    on(globalThis, 'online', () => {
      this.hurry();
      // The server may have this conversation, and could not be asked before.
      if (this.pinned && !this.view?.turns.length) void this.open();
    });
    on(globalThis.document, 'visibilitychange', () => document.hidden || this.hurry());
    on(globalThis, 'pagehide', () => {
      this.#isCached = true;
      if (this.link.runsIn !== 'page') this.#pulse.beat();
      this.#rest();
    });
    on(globalThis, 'pageshow', () => {
      if (!this.#isCached) return;
      this.#isCached = false;
      this.link.join();
      void this.open();
    });
    void this.open();
  }

  get headers(): HeadersSource | undefined {
    return this.#host.options().headers;
  }

  get listening(): boolean {
    return this.#host.isListening();
  }

  get conversationId(): string | undefined {
    return this.pinned ?? this.view?.head.id;
  }

  get #isActive(): boolean {
    return !this.#isCached && !this.#lifetime.signal.aborted;
  }

  /** Resolves once no read is under way. */
  async opened(): Promise<void> {
    while (this.#opening) await this.#opening;
  }

  close(): void {
    this.#lifetime.abort();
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
    await (this.view?.head.unsaved ? this.open() : this.opened());
    const isKnown = !isRepeat && !!this.view?.head.rev;
    const head = await this.link.ask({ ...body, isKnown }, this.conversationId);
    if (isKnown && !head.rev) return this.#handBack().then(() => this.mutate(body, true));
    if (head.id !== this.view?.head.id || head.rev > this.view.head.rev) await this.open();
  }

  /** Reads the conversation again. A later call supersedes an earlier one. */
  open(isWiped = false): Promise<void> {
    const opening: Promise<void> = this.#read(isWiped).then(() => {
      if (this.#opening !== opening) return this.#opening;
      this.#opening = undefined;
    });
    return (this.#opening = opening);
  }

  async loadOlder(count: number): Promise<void> {
    const before = this.view?.turns[0]?.order;
    const id = this.conversationId;
    if (before === undefined || !this.view?.hasOlder) return;
    const { turns, hasOlder } = await this.link.ask({ type: 'older', before, count }, id);
    if (this.conversationId !== id || this.view?.turns[0]?.order !== before) return;
    this.#show({ ...this.view, turns: [...turns, ...this.view.turns], hasOlder });
  }

  /** Cuts the engine's wait short. Signs that come together count once. */
  hurry(): void {
    this.#hurrying ??= setTimeout(() => {
      this.#hurrying = undefined;
      this.link.post({ type: 'hurry' });
      this.#pulse.beat();
      if (this.failure) void this.open();
    }, 50);
  }

  announceListening(): void {
    this.link.post({ type: 'listen', client: this.link.client, listening: this.listening });
  }

  hear(message: Broadcast): void {
    if (message.type === 'commit') {
      const { head, events, problems } = message;
      const began = this.#pulse.note(head);
      if (began && this.listening) this.announceListening();
      if (head.id === this.conversationId || (this.#early && !this.conversationId)) {
        for (const { turn } of message.edits) if (turn?.run) this.#running.add(turn.id);
        this.#take(message);
        this.#host.events(events);
        this.#report(problems);
      }
      if (began || !head.busy) this.#host.listChanged();
    } else if (message.type === 'selected') {
      if (!this.pinned && message.conversationId !== this.conversationId) void this.open();
    } else if (message.type === 'erased') {
      this.erased(message.conversationId);
    }
  }

  erased(conversationId?: string): void {
    if (conversationId) this.#pulse.note({ id: conversationId });
    else this.#pulse.stop();
    const isShown = !conversationId || conversationId === this.conversationId;
    this.#host.erased(conversationId);
    if (isShown) {
      this.#show(undefined);
      // A read that is under way may still hold what was erased.
      if (this.#early) void this.open();
    }
    this.#host.listChanged();
  }

  /** The store has lost what is shown, so the engine gets this page's copy, unless the loss was an erasure. */
  async #handBack(): Promise<void> {
    const { view } = this;
    await new Promise((resolve) => setTimeout(resolve, ERASURE_WAIT));
    if (this.view === view && this.#isActive) await (this.#opening ?? this.open(true));
  }

  async #read(isWiped: boolean): Promise<void> {
    const early = (this.#early = [...(this.#early ?? [])]);
    const old = this.view;
    const from = old?.turns[0]?.order;
    const unsaved = isWiped || old?.head.unsaved ? old : undefined;
    try {
      const { view, capabilities, busy, problems } = await this.link.ask(
        {
          type: 'open',
          unsaved,
          keepDays: this.#host.options().keepDays,
          from: old && { id: old.head.id, order: from },
        },
        this.pinned,
      );
      if (this.#early !== early) return;
      this.#early = this.failure = undefined;
      if (!this.#isActive) return;
      this.capabilities = capabilities;
      for (const id of busy) this.#pulse.note({ id, busy: true });
      if (busy.length && this.listening) this.announceListening();
      this.#show(view && withSameTurns(view, this.view));
      this.#report(problems);
      for (const commit of early) if (commit.head.id === this.conversationId) this.#take(commit);
    } catch (error) {
      if (this.#early !== early) return;
      this.#early = undefined;
      if (!this.#isActive) return;
      this.failure = toProblem(error);
      this.#host.problem(this.failure);
      this.#host.changed();
    }
  }

  /** A commit and a read that cross can both tell of one storage problem. */
  #report(problems: Problem[]): void {
    for (const problem of problems) {
      if (problem.message === this.#storageProblem) continue;
      if (problem.code === 'storage') this.#storageProblem = problem.message;
      this.#host.problem(problem);
    }
  }

  #take(commit: Commit): void {
    if (this.#early) return void this.#early.push(commit);
    const ahead = commit.head.rev - (this.view?.head.rev ?? 0);
    if (ahead === 1 && this.view && !commit.reset) this.#show(withCommit(this.view, commit));
    else if (ahead > 0) void this.open();
  }

  #show(view: View | undefined): void {
    if (this.view && this.view.head.id !== view?.head.id) this.#running.clear();
    if (this.view?.head.unsaved && !view?.head.unsaved) this.#storageProblem = undefined;
    this.view = view;
    this.#host.changed();
    for (const turn of view?.turns ?? []) {
      if (isLive(turn)) this.#running.add(turn.id);
      else if (this.#running.delete(turn.id) && turn.answer && !turn.answer.error) this.#host.finished(turn.answer);
    }
  }

  async #wake(conversations: string[]): Promise<void> {
    const heads = await this.link.ping(conversations, this.view?.head.unsaved ? this.view.head.id : undefined);
    if (!heads || !this.#isActive) return;
    for (const head of heads) {
      const shown = head.id === this.view?.head.id ? this.view.head : undefined;
      // An engine can die between storing a commit and telling of it.
      const isStale = shown && (head.rev > shown.rev || (head.rev < shown.rev && !head.busy && shown.busy));
      if (shown?.rev && !head.rev && !head.busy && !shown.unsaved) void this.#handBack();
      else if (isStale && !this.#early) void this.open();
      else if (!head.busy && !shown?.busy) {
        this.#pulse.note(head);
        this.#host.listChanged();
      }
    }
  }

  #rest(): void {
    clearTimeout(this.#hurrying);
    this.#hurrying = undefined;
    this.#pulse.stop();
    this.link.leave();
  }
}
