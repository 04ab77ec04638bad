import type { ChatMessage, ChatStatus } from '../client/messages.js';
import type { RunEvent } from '../model/events.js';
import type { RunOutcome } from '../model/outcome.js';
import type { Problem } from '../model/problem.js';

export interface Rating {
  messageId: string;
  value: 'up' | 'down' | null;
  serverId?: string;
}

interface Details {
  'agent-chat-message': ChatMessage;
  'agent-chat-status': { status: ChatStatus };
  'agent-chat-error': Problem;
  'agent-chat-outcome': RunOutcome;
  'agent-chat-event': RunEvent;
  'agent-chat-feedback': Rating;
  'agent-chat-toggle': { open: boolean };
}

type ChatEventMap = { [Type in keyof Details]: CustomEvent<Details[Type]> };

declare global {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- It merges into the DOM's own map.
  interface GlobalEventHandlersEventMap extends ChatEventMap {}
}

export function createEvent<Type extends keyof Details>(type: Type, detail: Details[Type]): Event {
  return new CustomEvent(type, { detail, bubbles: true, composed: true });
}

export function fire<Type extends keyof Details>(target: EventTarget, type: Type, detail: Details[Type]): void {
  target.dispatchEvent(createEvent(type, detail));
}
