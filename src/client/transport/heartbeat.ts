import { isQuietlyHeld } from '../../compat/greetings.js';
import type { Clock } from '../../engine/wire/clock.js';
import type { Head } from '../../engine/wire/view.js';

// Short enough that text flows again within a second of a worker's death.
const WATCH_INTERVAL = 350;
const OFFLINE_INTERVAL = 2000;
const LEASE_INTERVAL = 10_000;
/** Only as often as Firefox needs to keep the worker, and with it a stream that waits. */
const QUIET_INTERVAL = 20_000;

type News = Pick<Head, 'id' | 'busy' | 'phase' | 'quiet' | 'held'>;

function intervalOf({ phase, quiet }: News): number {
  if (quiet) return QUIET_INTERVAL;
  return phase === 'offline' ? OFFLINE_INTERVAL : WATCH_INTERVAL;
}

/**
 * Pings the engine while any conversation has work. A ping renews the worker's lease, and restarts a worker that died.
 * Waiting on the engine's lock would tell of a death sooner, but it keeps a page out of Firefox's back/forward cache.
 */
export class Heartbeat {
  /** How many milliseconds apart each busy conversation wants its pings. */
  readonly #busy = new Map<string, number>();
  readonly #clock: Clock;
  readonly #ping: (conversations: string[]) => void;
  #cancelTimer?: () => void;
  #heardAt = 0;
  #pingedAt = 0;

  constructor(clock: Clock, ping: (conversations: string[]) => void) {
    this.#clock = clock;
    this.#ping = ping;
  }

  /** Takes news of a conversation, which is also a sign of life. Returns whether it has just become busy. */
  note(news: News): boolean {
    const { id, busy } = news;
    const isNew = !!busy && !this.#busy.has(id);
    const interval = this.#interval;
    if (busy || isQuietlyHeld(news)) this.#busy.set(id, intervalOf(news));
    else this.#busy.delete(id);
    this.#heardAt = this.#clock.monotonic();
    if (this.#interval !== interval) this.#pause();
    if (this.#busy.size) {
      // Timers crawl in a hidden tab, so incoming news renews the lease too.
      if (this.#heardAt - this.#pingedAt > LEASE_INTERVAL) this.beat();
      this.#schedule();
    }
    return isNew;
  }

  beat(): void {
    if (!this.#busy.size) return;
    this.#pingedAt = this.#clock.monotonic();
    this.#ping([...this.#busy.keys()]);
  }

  stop(): void {
    this.#busy.clear();
    this.#pause();
  }

  get #interval(): number {
    return Math.min(...this.#busy.values());
  }

  #pause(): void {
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
  }

  #schedule(): void {
    this.#cancelTimer ??= this.#clock.after(this.#interval, () => {
      this.#cancelTimer = undefined;
      if (this.#clock.monotonic() - this.#heardAt > WATCH_INTERVAL / 2) this.beat();
      this.#schedule();
    });
  }
}
