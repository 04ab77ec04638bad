import type { RunEvent } from '../model/events.js';

/** One message or direct call, from the outbox to its ending. Iterate it once. */
export interface Run extends AsyncIterable<RunEvent> {
  /** The id of the message, which is also each event's `messageId`. */
  readonly id: string;
  /** Stops the run. Leaving the loop does not. */
  cancel(): Promise<void>;
}

/** A run's events, kept until the program asks for them. */
export class EventQueue {
  /** The run's message is stored, and so is among the turns for as long as its conversation is shown. */
  isStored = false;
  #events: RunEvent[] = [];
  #isClosed = false;
  #error?: Error;
  #wake?: () => void;
  readonly #onClose: () => void;

  constructor(onClose: () => void) {
    this.#onClose = onClose;
  }

  push(event: RunEvent): void {
    if (this.#isClosed) return;
    this.#events.push(event);
    if (event.type === 'end') this.close();
    this.#wake?.();
  }

  close(error?: Error): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#error = error;
    this.#onClose();
    this.#wake?.();
  }

  async *read(): AsyncGenerator<RunEvent> {
    try {
      while (this.#events.length || !this.#isClosed) {
        if (this.#events.length) yield* this.#events.splice(0);
        else await new Promise<void>((resolve) => (this.#wake = resolve));
      }
      if (this.#error) throw this.#error;
    } finally {
      this.close();
    }
  }
}
