/** Milliseconds. A phone that is four times slower still stays clear of a long task. */
const SLICE = 8;

/** A hidden tab's timers fire once a second, but its messages do not wait. */
export function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
}

/** Cuts long work into slices, between which the page can draw and answer its visitor. */
export class Pacer {
  #began = performance.now();
  readonly #signal: AbortSignal;

  constructor(signal: AbortSignal) {
    this.#signal = signal;
  }

  get isDue(): boolean {
    return performance.now() - this.#began >= SLICE;
  }

  async rest(): Promise<void> {
    await nextTask();
    this.#signal.throwIfAborted();
    this.#began = performance.now();
  }
}
