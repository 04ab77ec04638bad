import type { Clock } from '../wire/clock.js';

/** A controller that also aborts with its parent, and lets go of the parent once aborted. */
export function childOf(parent?: AbortSignal): AbortController {
  const child = new AbortController();
  const abort = (): void => child.abort(parent?.reason);
  if (parent?.aborted) abort();
  else parent?.addEventListener('abort', abort, { signal: child.signal });
  return child;
}

/** As the promise, but it rejects as soon as the signal aborts. */
export function unlessAborted<Value>(promise: Promise<Value>, signal: AbortSignal): Promise<Value> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason as Error);
    if (signal.aborted) abort();
    else signal.addEventListener('abort', abort);
    void promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** A signal that aborts when the time is up, or with its parent. */
export class Deadline {
  readonly #controller: AbortController;
  readonly #startTimer: () => () => void;
  #cancelTimer: () => void;

  constructor(clock: Clock, milliseconds: number, parent?: AbortSignal) {
    this.#controller = childOf(parent);
    this.#startTimer = () => clock.after(milliseconds, () => this.#controller.abort());
    this.#cancelTimer = this.#startTimer();
  }

  /** Lets the request go on for as long as it likes. */
  readonly lift = (): void => this.#cancelTimer();

  /** Gives the request its whole time again. */
  restart(): void {
    this.#cancelTimer();
    this.#cancelTimer = this.#startTimer();
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** For a promise's `catch`: a request that ran out of time has no reply, which is no error. */
  readonly excuse = (error: unknown): undefined => {
    if (!this.signal.aborted || error !== this.signal.reason) throw error;
  };

  /** Ends the request, and whatever is left of its reply. */
  end(): void {
    this.lift();
    this.#controller.abort();
  }
}
