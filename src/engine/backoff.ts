import { waitFor, type Clock } from './environment.js';

const FLOOR = 500;
const CEILING = 30_000;
/** Even attempts that each make progress start this far apart. */
const SPACING = 200;
/** A probe costs the server next to nothing, so this many go about a second apart before their waits grow too. */
const STEADY_PROBES = 60;
const LONGEST_RETRY_AFTER = 3_600_000;

/** The waits between the attempts of one piece of work. */
export class Backoff {
  #failures = 0;
  #probes = 0;
  #lastAt = -Infinity;
  #cutShort?: () => void;
  readonly #clock: Clock;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  reset(): void {
    this.#failures = this.#probes = 0;
  }

  /** Ends the present wait, unless the server asked for it. */
  hurry(): void {
    this.#cutShort?.();
  }

  /**
   * The first wait after a reset is none, unless `isRefusal`.
   * `hint` is the stream's `retry:`, and `demand` a reply's Retry-After, in milliseconds.
   */
  async wait(
    signal: AbortSignal,
    { hint = 0, demand = 0, isRefusal = false, isOffline = false, isProbe = false } = {},
  ): Promise<void> {
    const isSteady = isProbe && this.#probes++ < STEADY_PROBES;
    if (isRefusal) this.#failures ||= 1;
    const base = Math.max(FLOOR, hint);
    // The jitter is upwards from the floor and downwards from the ceiling, so that it breaks neither.
    const jitter = 1 + this.#clock.random() / 4;
    const grown = Math.max(base, Math.min(base * 2 ** (this.#failures - 1), CEILING / 1.25)) * jitter;
    const first = Math.min(SPACING, this.#lastAt + SPACING - this.#clock.now());
    const own = isSteady ? 2 * FLOOR * jitter : this.#failures++ ? grown : first;
    const demanded = Math.min(demand, LONGEST_RETRY_AFTER);
    if (demanded > 0) await waitFor(this.#clock, demanded, signal);
    if (own > demanded) {
      const wasCut = await waitFor<true>(this.#clock, own - demanded, signal, (report) => {
        this.#cutShort = () => report(true);
        return () => (this.#cutShort = undefined);
      });
      // `online` can come a moment before the network works, so the next wait must be short.
      if (wasCut && isOffline) this.#failures = 1;
    }
    this.#lastAt = this.#clock.now();
  }
}
