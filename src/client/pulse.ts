import type { Head } from '../engine/messages.js';

// Short enough that text flows again within a second of a worker's death.
const WATCH_INTERVAL = 350;
const OFFLINE_INTERVAL = 2000;
const LEASE_INTERVAL = 10_000;

/**
 * Pings the engine while any conversation has work. A ping renews the worker's lease, and restarts a worker that died.
 * Waiting on the engine's lock would tell of a death sooner, but it keeps a page out of Firefox's back/forward cache.
 */
export class Pulse {
  /** Each busy conversation's phase. */
  readonly #busy = new Map<string, Head['phase']>();
  readonly #ping: (conversations: string[]) => void;
  #timer?: ReturnType<typeof setTimeout>;
  #heardAt = 0;
  #pingedAt = 0;

  constructor(ping: (conversations: string[]) => void) {
    this.#ping = ping;
  }

  /** Takes news of a conversation, which is also a sign of life. Returns whether it has just become busy. */
  note({ id, busy, phase }: Pick<Head, 'id' | 'busy' | 'phase'>): boolean {
    const isNew = !!busy && !this.#busy.has(id);
    const wasOffline = this.#busy.get(id) === 'offline';
    if (busy) this.#busy.set(id, phase);
    else this.#busy.delete(id);
    this.#heardAt = Date.now();
    if (!this.#busy.size || (wasOffline && phase !== 'offline')) this.#pause();
    if (this.#busy.size) {
      // Timers crawl in a hidden tab, so incoming news renews the lease too.
      if (this.#heardAt - this.#pingedAt > LEASE_INTERVAL) this.beat();
      this.#schedule();
    }
    return isNew;
  }

  beat(): void {
    if (!this.#busy.size) return;
    this.#pingedAt = Date.now();
    this.#ping([...this.#busy.keys()]);
  }

  stop(): void {
    this.#busy.clear();
    this.#pause();
  }

  #pause(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  #schedule(): void {
    const interval = [...this.#busy.values()].every((phase) => phase === 'offline') ? OFFLINE_INTERVAL : WATCH_INTERVAL;
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      if (Date.now() - this.#heardAt > WATCH_INTERVAL / 2) this.beat();
      this.#schedule();
    }, interval);
  }
}
