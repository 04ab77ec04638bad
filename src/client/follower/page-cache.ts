import type { OpenChannel } from '../../engine/wire/broadcasts.js';
import type { CatchUp } from '../live/catch-up.js';
import type { Subscriber } from '../live/subscriber.js';
import type { Link } from '../transport/link.js';
import { watchForErasure } from './erasure.js';
import type { Liveness } from './liveness.js';
import type { Replica } from './replica.js';

interface Follower {
  readonly link: Link;
  readonly replica: Replica;
  readonly liveness: Liveness;
  readonly subscriber?: Subscriber;
  readonly catchUp?: CatchUp;
  erased(conversationId?: string): void;
}

/** Lets a page into the back/forward cache, and catches up when it comes back. */
export class PageCache {
  isCached = false;
  #stopWatchingErasure?: () => boolean;
  readonly #openChannel: OpenChannel;
  readonly #follower: Follower;

  constructor(openChannel: OpenChannel, follower: Follower) {
    this.#openChannel = openChannel;
    this.#follower = follower;
  }

  enter(): void {
    const { link, replica, liveness, subscriber, catchUp } = this.#follower;
    const { view } = replica;
    this.isCached = true;
    if (view?.turns.length) this.#stopWatchingErasure ??= watchForErasure(this.#openChannel, link.scope, view.head.id);
    // A last ping gives the worker its whole lease.
    if (link.runsIn !== 'page') liveness.heartbeat.beat();
    liveness.stop();
    subscriber?.stop();
    catchUp?.stop();
    link.leave();
  }

  leave(): void {
    if (!this.isCached) return;
    const { link, replica } = this.#follower;
    this.isCached = false;
    link.join();
    const wasErased = this.#stopWatchingErasure?.();
    this.#stopWatchingErasure = undefined;
    if (wasErased) {
      replica.erasedUnheard = replica.conversationId;
      this.#follower.erased(replica.conversationId);
    }
    void replica.open();
  }

  close(): void {
    this.#stopWatchingErasure?.();
  }
}
