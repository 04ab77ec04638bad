import type { Client } from '../client/client.js';
import type { ChatMessage, ChatStatus } from '../client/view.js';
import type { RunEvent } from '../model/events.js';
import type { Problem } from '../model/problem.js';

interface Details {
  'agent-chat-message': ChatMessage;
  'agent-chat-status': { status: ChatStatus };
  'agent-chat-error': Problem;
  'agent-chat-event': RunEvent;
  'agent-chat-feedback': { messageId: string; value: 'up' | 'down' | null };
}

type ChatEventMap = { [Type in keyof Details]: CustomEvent<Details[Type]> };

declare global {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- It merges into the DOM's own map.
  interface GlobalEventHandlersEventMap extends ChatEventMap {}
}

function create<Type extends keyof Details>(type: Type, detail: Details[Type]): Event {
  return new CustomEvent(type, { detail, bubbles: true, composed: true });
}

export function fire<Type extends keyof Details>(target: EventTarget, type: Type, detail: Details[Type]): void {
  target.dispatchEvent(create(type, detail));
}

/**
 * Asks the engine for wire events only while somebody wants them. A listener on an ancestor, or one added before the
 * upgrade, cannot be seen. So each run's first batch is a probe, and the rest follow if anyone read its `detail`.
 */
export class EventTap {
  /** Those that were added to the element itself. */
  readonly #listeners = new Set<unknown>();
  #wasRead = false;
  readonly #target: EventTarget;
  readonly #client: Client;

  constructor(target: EventTarget, client: Client) {
    this.#target = target;
    this.#client = client;
    this.probe();
  }

  /** Readies the probe for the next run. Between runs there are no events, so it costs nothing. */
  probe(): void {
    this.#wasRead = false;
    this.#client.listening = true;
  }

  add(listener: unknown): void {
    this.#listeners.add(listener);
    this.#client.listening = true;
  }

  delete(listener: unknown): void {
    this.#listeners.delete(listener);
    this.#wasRead = false;
  }

  deliver(events: RunEvent[]): void {
    for (const detail of events) {
      const get = (): RunEvent => {
        this.#wasRead = true;
        return detail;
      };
      this.#target.dispatchEvent(Object.defineProperty(create('agent-chat-event', detail), 'detail', { get }));
    }
    if (this.#client.status === 'idle') this.probe();
    else this.#client.listening = this.#wasRead || this.#listeners.size > 0;
  }
}
