import type { Config } from '../../model/config.js';
import type { Post } from '../../model/posts.js';
import { waitFor } from '../wire/clock.js';
import type { Environment } from '../wire/environment.js';
import type { Line, Subscription } from '../wire/live.js';
import type { Peers } from '../wire/peers.js';
import type { Head } from '../wire/view.js';
import { Listener } from './listener.js';

/** An engine that listens and gives no sign for this long is frozen, as a page is in a dialog. */
const SILENCE_LIMIT = 3000;

/** What the listeners need of their scope. */
export interface ListeningScope {
  name: string;
  head(conversationId: string): Promise<Head>;
  isDisplaced(): Promise<boolean>;
  /** Has the conversation's owner store the posts. Resolves with revision 0 if the conversation is gone. */
  receive(conversationId: string, posts: Post[], cursor: string | undefined, config: Config): Promise<Head>;
  /** A listener has let go. */
  rested(): void;
}

/**
 * The conversations of one scope that this engine listens for. Listening has a lock of its own, so it is no work in
 * the outbox: it keeps no engine from a conversation, and no new worker from taking over.
 */
export class Listeners {
  readonly #open = new Map<string, Listener>();
  /** Subscriptions are taken one at a time, so that two do not ask for one lock. */
  #subscribing: Promise<unknown> = Promise.resolve();
  /** Counts the times that all had to close, so that a lock which comes after one is not used. */
  #era = 0;
  readonly #env: Environment;
  readonly #peers: Peers;
  readonly #scope: ListeningScope;

  constructor(env: Environment, peers: Peers, scope: ListeningScope) {
    this.#env = env;
    this.#peers = peers;
    this.#scope = scope;
  }

  get isListening(): boolean {
    return this.#open.size > 0;
  }

  /** Resolves with how the line stands, or with nothing if another engine listens. */
  subscribe(subscription: Subscription): Promise<Line | undefined> {
    const line = this.#subscribing.then(() => this.#subscribe(subscription));
    // The failure is the caller's, and the next subscription is still taken.
    this.#subscribing = line.catch(() => undefined);
    return line;
  }

  /** Takes the subscription of a page whose own engine did not get the lock. */
  passedOn(subscription: Subscription): void {
    const listener = this.#open.get(subscription.conversationId);
    if (!listener) return;
    listener.subscribe(subscription);
    this.#peers.post({ type: 'line', conversationId: subscription.conversationId, line: listener.line });
  }

  /** It waits for the subscriptions that are under way, since one of them may be that page's. */
  unsubscribe(client: string, conversationId: string): void {
    void this.#subscribing.then(() => this.#open.get(conversationId)?.audience.leave(client));
  }

  displace(): void {
    for (const listener of this.#open.values()) listener.displace();
  }

  /** Stops listening for one conversation, or for all. */
  close(conversationId?: string): void {
    this.#era++;
    for (const [id, listener] of this.#open) if (id === (conversationId ?? id)) listener.close();
  }

  async #subscribe(subscription: Subscription): Promise<Line | undefined> {
    const era = this.#era;
    let listener = this.#open.get(subscription.conversationId) ?? (await this.#start(subscription, false));
    const isLeftToUs = !listener && era === this.#era && !(await this.#passOn(subscription));
    if (isLeftToUs && era === this.#era) listener = await this.#start(subscription, true);
    listener?.subscribe(subscription);
    return listener?.line;
  }

  /** Resolves with whether the engine that has the lock has answered. */
  async #passOn(subscription: Subscription): Promise<boolean> {
    const hasAnswered = await waitFor<boolean>(this.#env.clock, SILENCE_LIMIT, undefined, (report) => {
      const channel = this.#env.openChannel(this.#scope.name, (message) => {
        if (message.type === 'line' && message.conversationId === subscription.conversationId) report(true);
      });
      this.#peers.post({ type: 'subscribed', subscription });
      return () => channel.close();
    });
    return !!hasAnswered;
  }

  async #start(subscription: Subscription, steal: boolean): Promise<Listener | undefined> {
    const { conversationId: id } = subscription;
    const scope = this.#scope;
    const era = this.#era;
    const listener: Listener = new Listener(this.#env, this.#peers, subscription, {
      head: () => scope.head(id),
      isDisplaced: () => scope.isDisplaced(),
      async store(posts, cursor, config) {
        const { rev } = await scope.receive(id, posts, cursor, config);
        if (!rev) listener.close();
      },
    });
    const claim = { steal, onLost: () => listener.close() };
    const release = await this.#env.tryLock(`agent-chat-live ${scope.name} ${id}`, claim);
    if (era !== this.#era) release?.();
    if (!release || era !== this.#era) return undefined;
    this.#open.set(id, listener);
    listener.onClose = () => {
      this.#open.delete(id);
      release();
      scope.rested();
    };
    void listener.run();
    return listener;
  }
}
