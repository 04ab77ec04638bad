import type { Config } from '../../model/config.js';
import { isEqual } from '../../model/json.js';
import type { Post } from '../../model/posts.js';
import { toProblem, type Problem } from '../../model/problem.js';
import { Backoff } from '../net/backoff.js';
import { discard, patienceOf } from '../net/body.js';
import { classify } from '../net/classify.js';
import { Credentials, HeadersError, NoPageError } from '../net/credentials.js';
import { Deadline } from '../net/deadline.js';
import { failureOf, unanswered } from '../net/failure.js';
import { Http } from '../net/http.js';
import { asHeaderValue, contextOf } from '../net/requests.js';
import { findProtocol } from '../protocols.js';
import { FrameReader } from '../stream/frames.js';
import type { RawFrame } from '../stream/splitter.js';
import { waitFor } from '../wire/clock.js';
import type { Environment } from '../wire/environment.js';
import type { Line, Subscription } from '../wire/live.js';
import type { Peers } from '../wire/peers.js';
import type { Head } from '../wire/view.js';
import { Audience } from './audience.js';
import { Inbox } from './inbox.js';

/** How long to wait after the server has closed, unless its `retry:` says otherwise. */
const POLL_INTERVAL = 5000;
const SHORTEST_POLL_INTERVAL = 250;
/** While no page is visible, the wait is this many times as long, up to a minute. */
const UNWATCHED_SLOWDOWN = 6;
const LONGEST_UNWATCHED_INTERVAL = 60_000;
/** A stream that lasted this long worked, though it brought nothing. */
const LONG_STREAM = 10_000;
/** Failures in a row that are no news yet, as at a server's restart. */
const QUIET_FAILURES = 2;

/** What a listener needs of its conversation. */
export interface ListenerOwner {
  head(): Promise<Head>;
  /** Whether the browser's cookies may be another user's by now. */
  isDisplaced(): Promise<boolean>;
  /** Resolves once the posts are stored. */
  store(posts: Post[], cursor: string | undefined, config: Config): Promise<void>;
}

/** How one request ended. */
type Visit =
  /** The server has said all that it had. */
  | { type: 'closed' }
  /** A stream that had worked broke, or fell silent. */
  | { type: 'cut' }
  | { type: 'failed'; problem?: Problem; retryAfter?: number }
  | { type: 'ended'; problem?: Problem; isDisplaced?: boolean };

/** Reads `routes.live` for one conversation, as a held stream or by polling, while a page has that conversation. */
export class Listener {
  line: Line = { state: 'up' };
  readonly audience: Audience;
  onClose?: () => void;
  #config: Config;
  #retry = POLL_INTERVAL;
  #failures = 0;
  /** A page has come, or a message has gone, since the present request was made. */
  #hasNews = false;
  /** The route is the server's own stream, whose events only say that its history has changed. */
  #isOfChanges = false;
  #endPollWait?: () => void;
  readonly #reported = new Set<string>();
  readonly #lifetime = new AbortController();
  readonly #env: Environment;
  readonly #peers: Peers;
  readonly #conversationId: string;
  readonly #owner: ListenerOwner;
  readonly #credentials: Credentials;
  readonly #http: Http;
  readonly #backoff: Backoff;
  readonly #inbox: Inbox;

  constructor(env: Environment, peers: Peers, { conversationId, config }: Subscription, owner: ListenerOwner) {
    this.#env = env;
    this.#peers = peers;
    this.#conversationId = conversationId;
    this.#config = config;
    this.#owner = owner;
    this.audience = new Audience(env.clock, () => this.close());
    this.#credentials = new Credentials(peers, { conversationId }, this.#lifetime.signal);
    this.#http = new Http(env, this.#credentials);
    this.#backoff = new Backoff(env.clock);
    this.#inbox = new Inbox(env.clock);
  }

  get isClosed(): boolean {
    return this.#lifetime.signal.aborted;
  }

  subscribe({ client, config, isVisible, isFresh }: Subscription): void {
    this.#config = config;
    this.audience.join(client, isVisible);
    if (!isFresh) return;
    this.#hasNews = true;
    this.#credentials.renew(client);
    this.#backoff.hurry();
    this.#endPollWait?.();
  }

  /** Resolves once it has let go. */
  async run(): Promise<void> {
    this.#peers.post({ type: 'line', conversationId: this.#conversationId, line: this.line });
    try {
      const { rev, liveCursor } = await this.#owner.head();
      // The page has yet to hear that the conversation was erased, or has become a user's.
      if (!rev) return;
      this.#inbox.cursor = liveCursor;
      while (!this.isClosed) await this.#follow(await this.#visit());
    } catch (error) {
      const problem = toProblem(error);
      // After any other fault, a page's next renewal starts a listener at the stored cursor.
      if (!this.isClosed) this.#show({ state: problem.code === 'limit' ? 'ended' : 'down', problem });
    } finally {
      this.close();
    }
  }

  /** Another user's page has come. */
  displace(): void {
    if (this.#config.hasHeaders) return;
    this.#show({ state: 'ended', isDisplaced: true });
    this.close();
  }

  close(): void {
    if (this.isClosed) return;
    this.#lifetime.abort();
    this.audience.dismiss();
    this.onClose?.();
  }

  async #follow(visit: Visit): Promise<void> {
    const { signal } = this.#lifetime;
    signal.throwIfAborted();
    if (visit.type === 'failed') {
      const { problem, retryAfter } = visit;
      const { isOnline } = this.#peers;
      if (++this.#failures > QUIET_FAILURES || !isOnline) {
        this.#show({ state: 'down', problem: isOnline ? problem : undefined });
      }
      return this.#backoff.wait({ type: 'wait', reason: isOnline ? 'refusal' : 'offline', retryAfter }, signal);
    }
    if (visit.type === 'cut') return this.#backoff.wait({ type: 'wait', reason: 'cut' }, signal);
    if (visit.type === 'closed') return this.#waitToPoll();
    // The reply is older than the news, which may be a message that the server now has, or other headers.
    if (this.#hasNews && !visit.isDisplaced) return this.#waitToPoll();
    this.#show({ state: 'ended', problem: visit.problem, isDisplaced: visit.isDisplaced });
    this.close();
  }

  async #waitToPoll(): Promise<void> {
    const { clock } = this.#env;
    const { signal } = this.#lifetime;
    await waitFor(clock, SHORTEST_POLL_INTERVAL, signal);
    if (this.#hasNews) return;
    const slower = Math.min(this.#retry * UNWATCHED_SLOWDOWN, LONGEST_UNWATCHED_INTERVAL);
    const interval = this.audience.isWatching ? this.#retry : Math.max(this.#retry, slower);
    await waitFor(clock, interval - SHORTEST_POLL_INTERVAL, signal, (report) => {
      this.#endPollWait = report;
      return () => (this.#endPollWait = undefined);
    });
  }

  async #visit(): Promise<Visit> {
    const config = this.#config;
    if (!config.hasHeaders && (await this.#owner.isDisplaced())) return { type: 'ended', isDisplaced: true };
    this.#hasNews = false;
    const route = contextOf(config, this.#conversationId).route('live')!;
    const changesUrl = findProtocol(this.#env, config)?.changesUrl?.(route);
    const url = changesUrl ?? route;
    this.#isOfChanges = !!changesUrl;
    const deadline = new Deadline(this.#env.clock, patienceOf(config.limits), this.#lifetime.signal);
    try {
      return await this.#ask(url, config, deadline);
    } catch (error) {
      if (error instanceof HeadersError) return { type: 'failed', problem: toProblem(error) };
      // The pages may be frozen. One that runs again says so, and that starts a new listener.
      if (error instanceof NoPageError) return { type: 'failed' };
      deadline.excuse(error);
      // A proxy may hold back even the headers of a stream that has nothing to say.
      this.#backoff.reset();
      return { type: 'cut' };
    } finally {
      deadline.end();
    }
  }

  async #ask(url: string, config: Config, deadline: Deadline): Promise<Visit> {
    const { cursor } = this.#inbox;
    const headers = { accept: 'text/event-stream', 'last-event-id': asHeaderValue(cursor ?? '') };
    const response = await this.#http.send({ url }, config, { signal: deadline.signal, headers });
    if (!response) return { type: 'failed', problem: unanswered(url) };
    const meaning = classify('live', response);
    if (meaning === 'stream') return this.#read(response, url, config, deadline);
    if (meaning === 'moot') {
      discard(response);
      return { type: 'ended' };
    }
    const failure = await failureOf(response, meaning, url, this.#env.clock);
    return failure.type === 'busy' ? { ...failure, type: 'failed' } : { type: 'ended', problem: failure.problem };
  }

  async #read(response: Response, url: string, config: Config, deadline: Deadline): Promise<Visit> {
    const { clock } = this.#env;
    const startedAt = clock.monotonic();
    const { cursor } = this.#inbox;
    this.#failures = 0;
    this.#show({ state: 'up' });
    // Such a stream does not repeat what happened while nobody listened.
    if (this.#isOfChanges) this.#tellOfChange();
    try {
      const end = await new FrameReader(response, config.limits).read(deadline.signal, {
        frame: (frame) => void this.#take(frame, url, config),
        retry: (milliseconds) => (this.#retry = milliseconds),
        alive: () => deadline.restart(),
        drained: () => this.#deliver(config),
      });
      if (end === 'closed') this.#backoff.reset();
      return { type: end === 'closed' ? 'closed' : 'cut' };
    } finally {
      if (this.#inbox.cursor !== cursor || clock.monotonic() - startedAt > LONG_STREAM) this.#backoff.reset();
      await this.#deliver(config);
    }
  }

  #take(frame: RawFrame, url: string, config: Config): void {
    if (!this.#isOfChanges) this.#inbox.put(frame, url, config.limits);
    else if (frame.data) this.#tellOfChange();
  }

  #tellOfChange(): void {
    this.#peers.post({ type: 'history-changed', conversationId: this.#conversationId });
  }

  async #deliver(config: Config): Promise<void> {
    const { posts, cursor, typing, causes } = this.#inbox.take();
    const conversationId = this.#conversationId;
    if (this.isClosed) return;
    if (posts.length || cursor !== undefined) await this.#owner.store(posts, cursor, config);
    if (typing) this.#peers.post({ type: 'typing', conversationId, author: typing.author });
    for (const cause of causes) {
      if (this.#reported.has(cause)) continue;
      this.#reported.add(cause);
      const message = `An event of routes.live was skipped, because ${cause}. Correct it on the server.`;
      this.#peers.post({ type: 'problem', problem: { code: 'bad-frame', message } });
    }
  }

  #show(line: Line): void {
    if (isEqual(line, this.line)) return;
    this.line = line;
    this.#peers.post({ type: 'line', conversationId: this.#conversationId, line });
  }
}
