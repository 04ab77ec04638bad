import type { LitElement } from 'lit';
import type { AgentChat } from '../index.js';

type Own = Omit<AgentChat, keyof LitElement | 'messages' | 'status' | 'runsIn' | 'currentConversationId'>;

type MethodName = { [Name in keyof Own]-?: Own[Name] extends (...given: never) => unknown ? Name : never }[keyof Own];

/** What a template can set on `<agent-chat>`. */
export type Properties = { [Name in Exclude<keyof Own, MethodName>]?: Own[Name] | undefined };

/** The element's own events, by name. */
export type Events = Pick<HTMLElementEventMap, Extract<keyof HTMLElementEventMap, `agent-chat-${string}`>>;
