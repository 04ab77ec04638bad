import { isFinal, lastMessage, type Turn } from '../model/conversation.js';
import type { RunEvent } from '../model/events.js';

/** The run that `run` or `runDirect` has begun. Iterate it once. */
export interface Run extends AsyncIterable<RunEvent> {
  /** The id of the message, which is also each event's `messageId`. */
  readonly id: string;
  /** Stops the run. Leaving the loop does not. */
  cancel(): Promise<void>;
}

/** A run's events, kept until the program asks for them. */
class EventQueue {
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

/** The runs that a program is iterating, by the id of their message. */
export class Runs {
  readonly #queues = new Map<string, EventQueue>();
  readonly #turns: () => readonly Turn[];
  readonly #onResize: () => void;

  constructor(turns: () => readonly Turn[], onResize: () => void) {
    this.#turns = turns;
    this.#onResize = onResize;
  }

  get size(): number {
    return this.#queues.size;
  }

  /** `send` resolves once the message is stored. If it rejects, iterating throws. */
  start(id: string, send: () => Promise<unknown>, cancel: () => Promise<void>): Run {
    const queue = new EventQueue(() => {
      this.#queues.delete(id);
      this.#onResize();
    });
    this.#queues.set(id, queue);
    this.#onResize();
    send().then(
      () => {
        queue.isStored = true;
        this.endMissed();
      },
      (error: Error) => queue.close(error),
    );
    return { id, cancel, [Symbol.asyncIterator]: () => queue.read() };
  }

  push(event: RunEvent): void {
    this.#queues.get(event.messageId)?.push(event);
  }

  /** A worker that dies between storing and telling takes its last events with it, but not the ending. */
  endMissed(): void {
    for (const [id, queue] of this.#queues) {
      const turn = this.#turns().findLast((turn) => turn.id === id);
      const { status, error } = (turn && lastMessage(turn)) ?? {};
      if (status && isFinal(status)) queue.push({ type: 'end', status, error, messageId: id, raw: null });
      // Another tab withdrew the message, or chose another conversation.
      else if (!turn && queue.isStored) queue.close();
    }
  }

  /** Their conversation is no longer shown. A run whose message still waits for its place belongs to the next one. */
  closeStored(): void {
    for (const queue of this.#queues.values()) if (queue.isStored) queue.close();
  }

  close(): void {
    for (const queue of this.#queues.values()) queue.close();
  }
}
