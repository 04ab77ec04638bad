export interface Clock {
  /** The time of day, which a person can set back. */
  now(): number;
  /** Milliseconds that only ever grow, to measure waits with. */
  monotonic(): number;
  random(): number;
  /** Returns the way to cancel it. */
  after(milliseconds: number, callback: () => void): () => void;
}

/** A longer timer would overflow, and fire at once. */
const LONGEST_TIMER = 2 ** 30;

let timeOrigin = 0;

export const systemClock: Clock = {
  now: () => Date.now(),
  monotonic() {
    // The browser's own counter can stand still while the device sleeps, so this follows the time of day forwards.
    const elapsed = performance.now();
    timeOrigin = Math.max(timeOrigin, Date.now() - elapsed);
    return timeOrigin + elapsed;
  },
  random: () => Math.random(),
  after(milliseconds, callback) {
    const timer = setTimeout(() => callback(), Math.min(milliseconds, LONGEST_TIMER));
    return () => clearTimeout(timer);
  },
};

/**
 * Resolves with what `listen` reports, or with nothing once the time is up. Rejects when `signal` aborts.
 * `listen` may return the way to stop listening.
 */
export function waitFor<Value>(
  clock: Clock,
  milliseconds: number,
  signal?: AbortSignal,
  listen?: (report: (value?: Value) => void) => (() => void) | void,
): Promise<Value | undefined> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const settle = (value?: Value): void => {
      cancelTimer();
      stopListening?.();
      signal?.removeEventListener('abort', abort);
      if (signal?.aborted) reject(signal.reason as Error);
      else resolve(value);
    };
    const abort = (): void => settle();
    const cancelTimer = clock.after(milliseconds, settle);
    const stopListening = listen?.(settle);
    signal?.addEventListener('abort', abort);
  });
}
