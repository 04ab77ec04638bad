export { AgentChatError, type ErrorCode, type Problem } from '../model/problem.js';
export { Chat, type ChatEvents } from './chat.js';
export { registerProtocol } from './custom-protocols.js';

export type { Limits, Routes } from '../model/config.js';
export type { MessageStatus } from '../model/conversation.js';
export type { RunEvent } from '../model/events.js';
export type { Json } from '../model/json.js';
export type { Writer } from '../model/writer.js';
export type { CancelTarget, Context, Frame, Protocol, Request } from '../protocols/protocol.js';
export type { SendOptions } from './compose.js';
export type { ConversationSummary } from './conversations/list.js';
export type { RunsIn } from './transport/home.js';
export type { ChatOptions, HeadersSource } from './options.js';
export type { PageTool, PageToolCall } from './page-tools/types.js';
export type { Run } from './run.js';
export type { ChatMessage, ChatPart, ChatStatus } from './messages.js';
