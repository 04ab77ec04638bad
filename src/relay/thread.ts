import { CommandQueue } from '../client/follower/command-queue.js';
import { announceErasure } from '../client/follower/erasure.js';
import { Liveness } from '../client/follower/liveness.js';
import { PageCache } from '../client/follower/page-cache.js';
import { Replica } from '../client/follower/replica.js';
import { forget } from '../client/memory.js';
import { toEndpoint } from '../client/options/checks.js';
import type { Platform } from '../client/platform.js';
import { Link, type LinkOwner } from '../client/transport/link.js';
import type { Broadcast } from '../engine/wire/broadcasts.js';
import type { Mutation } from '../engine/wire/commands.js';
import type { Config } from '../model/config.js';
import { lastMessage, newId, type Turn } from '../model/conversation.js';
import type { JsonObject } from '../model/json.js';
import type { Problem } from '../model/problem.js';
import { transcriptIn, type RelayedRequest, type Transcript } from '../model/relay.js';
import { claimNote, withdrawalOf } from './claims.js';
import { renewed, type SharedHeaders } from './headers.js';
import { scopeAt, type Place } from './options.js';
import { warnOnce, warnUnsaved } from './warnings.js';

/** A request as the interface gave it to `fetch`, and what is stored with it. */
export interface Outgoing {
  url: string;
  init: RequestInit;
  shared: SharedHeaders;
  /** The interface's messages, as JSON. */
  messages: string;
  notes: JsonObject;
  /** Where the run can be replayed, if anywhere, unless the host has named a route. */
  resumeUrl?: string;
  /** The headers that the interface makes of the request itself. They are no credentials, and are stored. */
  ownHeaders?: Record<string, string>;
}

/** The threads that this page has open. */
const threads = new Set<Thread>();

async function headersAt(place: Place): Promise<Headers> {
  return new Headers(await place.headers());
}

/** Erases all of a place's conversations, in every tab. */
export async function clear(platform: Platform, place: Place): Promise<void> {
  const scope = scopeAt(place);
  const own = [...threads].filter(({ link }) => link.scope === scope);
  await Promise.all(own.map((thread) => thread.settled()));
  const isKnown = own.some(({ replica: { view } }) => view?.head.rev && !view.head.unsaved);
  const headers = (): Promise<Headers> => headersAt(place);
  const owner = { config: place.config, headers, listening: false, hear() {}, speaksFor: () => true };
  const link = new Link(platform, scope, place.worker, owner);
  await link.ask({ type: 'clear', isKnown }).finally(() => link.leave());
  forget(scope);
  announceErasure(platform.openChannel, scope);
  for (const thread of own) thread.erased();
}

/** A page's line to one conversation of another interface: its transcript, its latest exchange, and their commands. */
export class Thread implements LinkOwner {
  readonly listening = false;
  readonly link: Link;
  readonly replica: Replica;
  readonly liveness: Liveness;
  /** Those of the request that this page has built. They are in memory only. */
  #headers?: { built: Headers; shared: SharedHeaders };
  #isReleased = false;
  #isClosed = false;
  readonly #watchers = new Set<() => void>();
  /** For each claim that is under way, the way to give it back. */
  readonly #withdrawals = new Set<() => void>();
  readonly #commands: CommandQueue;
  readonly #cache: PageCache;
  readonly #stopWatchingPage: () => void;
  readonly #place: Place;
  readonly #platform: Platform;

  constructor(
    platform: Platform,
    place: Place,
    readonly id: string,
  ) {
    const scope = scopeAt(place);
    const isActive = (): boolean => !this.#isClosed && !this.#cache.isCached;
    this.#place = place;
    this.#platform = platform;
    this.link = new Link(platform, scope, place.worker, this);
    this.replica = new Replica(platform.clock, this.link, id, {
      isActive,
      keepDays: () => place.keepDays,
      foundBusy: (ids) => ids.forEach((id) => this.liveness.heartbeat.note({ id, busy: true })),
      shown: () => this.#shown(),
      changed: () => this.#shown(),
      finished() {},
      problem: (problem) => this.#report(problem),
    });
    this.#commands = new CommandQueue(this.link, this.replica, () => Promise.resolve(undefined));
    this.liveness = new Liveness(platform.clock, this.link, this.replica, { isActive, listChanged() {} });
    this.#cache = new PageCache(platform.openChannel, this);
    this.#stopWatchingPage = platform.watchPage({
      online: () => this.liveness.hurry(),
      visible: () => this.liveness.hurry(),
      pagehide: () => {
        for (const withdraw of this.#withdrawals) withdraw();
        this.#cache.enter();
      },
      pageshow: () => this.#cache.leave(),
    });
    this.replica.isArrival = platform.shownScopes.get(place.config.endpoint) !== scope;
    platform.shownScopes.set(place.config.endpoint, scope);
    threads.add(this);
    void this.replica.open();
  }

  get config(): Config {
    return this.#place.config;
  }

  get transcript(): Transcript | undefined {
    return transcriptIn(this.replica.view?.turns ?? []);
  }

  /** The exchange whose reply is not yet in the transcript. */
  get exchange(): Turn | undefined {
    const stamp = this.transcript?.stamp;
    return this.replica.view?.turns.find(({ id }) => id === stamp);
  }

  /** That exchange, unless another has taken its place. */
  exchangeWith(id: string): Turn | undefined {
    const { exchange } = this;
    return exchange?.id === id ? exchange : undefined;
  }

  readonly headers = async (): Promise<Headers> => {
    // Once the page has turned to another user, a fresh token would be theirs.
    const isCurrent = this.#platform.shownScopes.get(this.config.endpoint) === this.link.scope;
    if (!this.#headers) return isCurrent ? headersAt(this.#place) : new Headers();
    const { built, shared } = this.#headers;
    // A chat that has gone would not hear of another user.
    return isCurrent && !this.#isReleased ? renewed(built, shared) : built;
  };

  speaksFor(conversationId: string): boolean {
    return conversationId === this.id;
  }

  /** Calls back after every change, and returns the way to stop. */
  watch(watcher: () => void): () => void {
    this.#watchers.add(watcher);
    return () => this.#watchers.delete(watcher);
  }

  /** Resolves once the conversation has been read, and the commands so far are carried out or have failed. */
  settled(): Promise<void> {
    return this.#commands.inOrder(() => this.replica.opened());
  }

  /** Resolves once the request is stored. It ends the exchange before it. */
  send(id: string, { url, init, shared, messages, notes, resumeUrl, ownHeaders = {} }: Outgoing): Promise<void> {
    const headers = new Headers(init.headers);
    for (const name of Object.keys(ownHeaders)) headers.delete(name);
    // A request that needs no other header can go while no page is open.
    if (headers.get('content-type') === 'application/json') headers.delete('content-type');
    this.#headers = { built: headers, shared };
    const config: Config = {
      ...this.config,
      endpoint: toEndpoint(url),
      routes: { ...(resumeUrl && { resume: toEndpoint(resumeUrl) }), ...this.config.routes },
      body: { body: init.body as string, headers: ownHeaders } satisfies RelayedRequest,
      credentials: init.credentials,
      hasHeaders: !headers.keys().next().done,
    };
    return this.#mutate({ type: 'relay', turnId: id, messages, notes, config });
  }

  stop(exchangeId: string): Promise<void> {
    return this.#commands.mutateInOrder(() => {
      const run = this.exchangeWith(exchangeId)?.run;
      return run && { type: 'stop', turnId: exchangeId, config: { ...run.config, body: {} } };
    });
  }

  /** It does not wait for earlier commands, since a page that is leaving hears no reply to those. */
  note(exchangeId: string, notes: JsonObject): Promise<void> {
    return this.#commands.mutate({ type: 'note', exchangeId, notes });
  }

  /**
   * Resolves true for one caller among all pages, and only once that is stored. If `signal` aborts or the page is left
   * before that, the claim passes to the next page.
   */
  async claim(exchangeId: string, name: string, signal: AbortSignal): Promise<boolean> {
    const notes = (): JsonObject => this.exchangeWith(exchangeId)?.notes ?? {};
    const note = claimNote(notes(), name);
    if (notes()[note] || signal.aborted || this.#cache.isCached) return false;
    const token = newId();
    const withdraw = (): void => {
      if (this.#withdrawals.delete(withdraw)) this.note(exchangeId, withdrawalOf(token)).catch(warnUnsaved);
    };
    this.#withdrawals.add(withdraw);
    signal.addEventListener('abort', withdraw);
    try {
      await this.note(exchangeId, { [note]: token });
      if (!this.#withdrawals.has(withdraw)) return false;
    } finally {
      this.#withdrawals.delete(withdraw);
      signal.removeEventListener('abort', withdraw);
    }
    // The page that was first may have given its claim back meanwhile.
    return claimNote(notes(), name) === note ? notes()[note] === token : this.claim(exchangeId, name, signal);
  }

  keep(transcript: Transcript, after: string | undefined): Promise<void> {
    return this.#mutate({ type: 'keep', transcript, after });
  }

  /** Closes it once its work is done. Until then it gives headers, and keeps the worker alive. */
  release(): void {
    void this.settled().then(() => {
      this.#isReleased = true;
      this.#closeIfDone();
    });
  }

  hear(message: Broadcast): void {
    if (message.type === 'erased') this.erased(message.conversationId);
    else if (message.type === 'problem') this.replica.report([message.problem]);
    if (message.type !== 'commit') return;
    this.liveness.heartbeat.note(message.head);
    if (message.head.id !== this.id) return;
    this.replica.hear(message);
    this.replica.report(message.problems);
  }

  /** Without an id, every conversation of the scope was erased. */
  erased(conversationId = this.id): void {
    this.liveness.heartbeat.note({ id: conversationId });
    if (conversationId !== this.id) return;
    this.replica.drop();
    // A read that is under way may still hold what was erased.
    if (this.replica.isReading) void this.replica.open();
  }

  #mutate(mutation: Mutation & { config?: Config }): Promise<void> {
    return this.#commands.mutateInOrder(() => mutation);
  }

  #shown(): void {
    const head = this.replica.view?.head;
    // The work has waited for a page like this one. If the engine is out of reach, the next view asks again.
    if (head?.held === 'headers' && !head.busy) this.link.ask({ type: 'release' }, this.id).catch(() => undefined);
    for (const watcher of [...this.#watchers]) watcher();
    this.#closeIfDone();
  }

  /** The interface itself tells of an exchange that fails. */
  #report({ message }: Problem): void {
    const { exchange } = this;
    const isOfExchange = exchange && lastMessage(exchange)?.error?.message === message;
    if (!isOfExchange) warnOnce(message);
  }

  #closeIfDone(): void {
    if (!this.#isReleased || this.#isClosed || this.replica.view?.head.busy) return;
    this.#isClosed = true;
    threads.delete(this);
    this.#stopWatchingPage();
    this.#cache.close();
    this.liveness.stop();
    this.link.leave();
  }
}
