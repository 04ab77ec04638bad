import type { Chat } from '../client/chat.js';
import type { RunEvent } from '../model/events.js';
import { createEvent } from './events.js';

/**
 * Asks the engine for wire events only while somebody wants them. A listener on an ancestor, or one added before the
 * upgrade, cannot be seen. So each run's first batch is a probe, and the rest follow if anyone read its `detail`.
 */
export class EventTap {
  #wasRead = false;
  #isInBatch = false;
  #stopListening?: () => void;
  readonly #target: EventTarget;
  readonly #chat: Chat;
  readonly #listeners: ReadonlySet<unknown>;

  /** `listeners` are those that were added to the element itself. */
  constructor(target: EventTarget, chat: Chat, listeners: ReadonlySet<unknown>) {
    this.#target = target;
    this.#chat = chat;
    this.#listeners = listeners;
    this.probe();
  }

  /** Makes the next batch a probe. Between runs there are no events, so it costs nothing. */
  probe(): void {
    this.#wasRead = false;
    this.#listen();
  }

  #listen(): void {
    this.#stopListening ??= this.#chat.on('event', (event) => this.#deliver(event));
  }

  #deliver(detail: RunEvent): void {
    if (!this.#isInBatch) queueMicrotask(() => this.#batchEnded());
    this.#isInBatch = true;
    const get = (): RunEvent => {
      this.#wasRead = true;
      return detail;
    };
    this.#target.dispatchEvent(Object.defineProperty(createEvent('agent-chat-event', detail), 'detail', { get }));
  }

  #batchEnded(): void {
    this.#isInBatch = false;
    if (this.#chat.status === 'idle') return this.probe();
    if (this.#wasRead || this.#listeners.size) return;
    this.#stopListening?.();
    this.#stopListening = undefined;
  }
}
