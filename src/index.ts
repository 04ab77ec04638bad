import { AgentChat } from './elements/agent-chat.js';

export { AgentChat };
export { registerProtocol } from './client/custom-protocols.js';
export type { ChatMessage, ChatPart, ChatStatus } from './client/messages.js';
export type { PageTool, PageToolCall } from './client/page-tools/types.js';
export type { SiteAction, SiteToolsOptions } from './client/site-tools/types.js';
export type { Labels } from './elements/common/labels.js';
export type { PartView, Renderer, Renderers } from './elements/common/ui.js';
export type { CodeRenderers } from './markdown/index.js';
export type { RunEvent } from './model/events.js';
export type { Problem } from './model/problem.js';
export type { Protocol } from './protocols/protocol.js';

// A server has no page to define it in, and a page may load the script twice.
if (globalThis.document && !customElements.get('agent-chat')) customElements.define('agent-chat', AgentChat);
export type { RunOutcome } from './model/outcome.js';
