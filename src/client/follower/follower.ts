import type { Broadcast } from '../../engine/wire/broadcasts.js';
import type { Capabilities } from '../../engine/wire/commands.js';
import type { Commit, Head, View } from '../../engine/wire/view.js';
import type { Config } from '../../model/config.js';
import type { Turn } from '../../model/conversation.js';
import type { RunEvent } from '../../model/events.js';
import { isEqual } from '../../model/json.js';
import type { RunOutcome } from '../../model/outcome.js';
import { toProblem } from '../../model/problem.js';
import { CatchUp } from '../live/catch-up.js';
import { Subscriber } from '../live/subscriber.js';
import type { HeadersSource } from '../options/index.js';
import { ToolLoader } from '../page-tools/loader.js';
import type { RunnerOwner } from '../page-tools/runner.js';
import type { Platform } from '../platform.js';
import { Link } from '../transport/link.js';
import { CommandQueue } from './command-queue.js';
import { LateHeaders } from './late-headers.js';
import { Liveness } from './liveness.js';
import { PageCache } from './page-cache.js';
import { Replica } from './replica.js';
import { inherit } from './sign-in.js';

export interface FollowerOwner extends RunnerOwner {
  isListening(): boolean;
  changed(): void;
  finished(turn: Turn): void;
  events(events: RunEvent[]): void;
  outcome(outcome: RunOutcome): void;
  /** A conversation of the scope was added, renamed or answered, or began or ended a run or a wait. */
  listChanged(): void;
  erased(conversationId?: string): void;
}

function waitOf({ asks, phase }: Head): string | undefined {
  if (phase === 'offline' || phase === 'reconnecting') return phase;
  return asks ? 'person' : undefined;
}

/** Follows one conversation for a page. It passes the news of the engine and of the page to the parts that act on it. */
export class Follower {
  readonly link: Link;
  readonly replica: Replica;
  readonly commands: CommandQueue;
  readonly liveness: Liveness;
  readonly tools: ToolLoader;
  readonly subscriber: Subscriber;
  readonly catchUp: CatchUp;
  #isClosed = false;
  /** What each conversation last waited for, which a list shows. */
  readonly #waits = new Map<string, string>();
  readonly #cache: PageCache;
  readonly #lateHeaders: LateHeaders;
  readonly #owner: FollowerOwner;
  readonly #stopWatchingPage: () => void;

  /** Without `pinned`, it follows the scope's current conversation. `earlier` is the follower whose place it takes. */
  constructor(
    platform: Platform,
    scope: string,
    public config: Config,
    readonly pinned: string | undefined,
    owner: FollowerOwner,
    earlier?: Follower,
  ) {
    const isActive = (): boolean => this.isActive;
    this.#owner = owner;
    this.#lateHeaders = new LateHeaders(this.headers);
    this.link = new Link(platform, scope, owner.options().worker, this);
    this.replica = new Replica(platform.clock, this.link, pinned, {
      ...owner,
      isActive,
      keepDays: () => owner.options().keepDays,
      foundBusy: (conversationIds) => this.#foundBusy(conversationIds),
      shown: () => this.#shown(),
    });
    this.tools = new ToolLoader(platform, this, owner);
    this.commands = new CommandQueue(this.link, this.replica, (mutation) => this.tools.configFor(mutation));
    this.liveness = new Liveness(platform.clock, this.link, this.replica, { ...owner, isActive });
    this.subscriber = new Subscriber(platform, this, { ...owner, reported: (head) => this.liveness.noteMissed(head) });
    this.catchUp = new CatchUp(platform, this, (problem) => owner.problem(problem));
    this.#cache = new PageCache(platform.openChannel, this);
    this.#stopWatchingPage = platform.watchPage({
      online: () => this.#cameOnline(),
      visible: () => this.#becameVisible(),
      pagehide: () => this.#cache.enter(),
      pageshow: () => this.#cache.leave(),
    });
    this.replica.isArrival = platform.shownScopes.get(config.endpoint) !== scope;
    platform.shownScopes.set(config.endpoint, scope);
    if (earlier?.link.scope === scope) this.commands.comeAfter(earlier.commands);
    if (this.replica.isArrival && config.user && owner.options().keepOnSignIn) {
      const inheriting = inherit(
        this.link,
        config.endpoint,
        earlier?.commands.inOrder(() => Promise.resolve()),
      );
      this.replica.readAfter(inheriting.catch((error) => owner.problem(toProblem(error))));
    }
    void this.replica.open();
  }

  get view(): View | undefined {
    return this.replica.view;
  }

  get capabilities(): Capabilities | undefined {
    return this.replica.capabilities;
  }

  get hasHistory(): boolean {
    return this.replica.hasHistory;
  }

  get conversationId(): string | undefined {
    return this.replica.conversationId;
  }

  get headers(): HeadersSource | undefined {
    return this.#owner.options().headers;
  }

  get listening(): boolean {
    return this.#owner.isListening();
  }

  get isActive(): boolean {
    return !this.#isClosed && !this.#cache.isCached;
  }

  speaksFor(conversationId: string, isShared?: boolean): boolean {
    if (isShared && !this.pinned) return true;
    return conversationId === this.conversationId || this.commands.commanded.has(conversationId);
  }

  /** Takes the host's options, which may be the same as before. */
  reconfigure(config: Config): void {
    if (!isEqual(this.config, config)) this.config = config;
    this.tools.attend();
    this.subscriber.attend();
    this.#tryLateHeaders();
  }

  close(): void {
    this.#isClosed = true;
    this.#stopWatchingPage();
    this.#cache.close();
    this.tools.attend();
    this.liveness.stop();
    this.subscriber.stop();
    this.catchUp.stop();
    this.link.leave();
  }

  announceListening(): void {
    this.link.post({ type: 'listen', client: this.link.client, listening: this.listening });
  }

  hear(message: Broadcast): void {
    if (message.type === 'commit') this.#heardCommit(message);
    else if (message.type === 'selected') this.#heardSelection(message.conversationId);
    else if (message.type === 'erased') this.erased(message.conversationId);
    else if (message.type === 'list') this.#owner.listChanged();
    else if (message.type === 'outcomes') this.#takeOutcomes();
    else if (message.type === 'problem') this.replica.report([message.problem]);
    else this.subscriber.hear(message);
  }

  /** Without an id, every conversation of the scope was erased. */
  erased(conversationId?: string): void {
    const { heartbeat } = this.liveness;
    if (conversationId) heartbeat.note({ id: conversationId });
    else heartbeat.stop();
    const isShown = !conversationId || conversationId === this.conversationId;
    this.#owner.erased(conversationId);
    if (isShown) this.replica.drop();
    this.tools.erased(conversationId);
    // A read that is under way may still hold what was erased.
    if (this.replica.isReading) void this.replica.open();
    this.#owner.listChanged();
  }

  #heardCommit(commit: Commit): void {
    const { replica } = this;
    const { head } = commit;
    const hasBegun = this.liveness.heartbeat.note(head);
    if (hasBegun && this.listening) this.announceListening();
    if (replica.mayShow(head.id)) {
      this.subscriber.heardCommit(commit);
      replica.hear(commit);
      this.#owner.events(commit.events);
      if (commit.unloaded) replica.setUnloaded(commit.unloaded);
    }
    replica.report(commit.problems);
    if (commit.outcomes) this.#takeOutcomes();
    if (commit.unloaded) this.#tryLateHeaders();
    const hasOtherWait = this.#noteWait(head);
    if (hasBegun || hasOtherWait || !head.busy) this.#owner.listChanged();
  }

  #takeOutcomes(): void {
    if (!this.config.wantsOutcomes) return;
    this.link.ask({ type: 'take-outcomes' }).then(
      (outcomes) => outcomes.forEach((outcome) => this.#owner.outcome(outcome)),
      () => undefined, // They stay stored, and the next page asks again.
    );
  }

  /** Returns whether the conversation waits for something else than before. */
  #noteWait(head: Head): boolean {
    const before = this.#waits.get(head.id);
    const wait = waitOf(head);
    if (wait) this.#waits.set(head.id, wait);
    else this.#waits.delete(head.id);
    return wait !== before;
  }

  #heardSelection(conversationId: string): void {
    if (!this.pinned && conversationId !== this.conversationId) void this.replica.open();
  }

  #foundBusy(conversationIds: string[]): void {
    for (const id of conversationIds) this.liveness.heartbeat.note({ id, busy: true });
    if (conversationIds.length && this.listening) this.announceListening();
  }

  #shown(): void {
    const head = this.view?.head;
    this.subscriber.attend();
    this.catchUp.attend();
    this.#owner.changed();
    this.tools.attend();
    // The work has waited for a page like this one. If the engine is out of reach, the next view asks again.
    const isWaiting = head?.held === 'headers' && !head.busy;
    if (isWaiting) this.link.ask({ type: 'release' }, head.id).catch(() => undefined);
  }

  #tryLateHeaders(): void {
    const wasRefused = this.replica.unloaded?.code === 'unauthorized';
    if (wasRefused && this.#lateHeaders.take(this.headers)) void this.replica.open();
  }

  #becameVisible(): void {
    this.liveness.hurry();
    this.subscriber.hurry();
    this.catchUp.returned();
  }

  #cameOnline(): void {
    this.liveness.hurry();
    this.subscriber.hurry();
    // The server may have this conversation, and could not be asked before.
    if (this.view?.head.behind || (this.pinned && !this.view?.turns.length)) void this.replica.open();
  }
}
