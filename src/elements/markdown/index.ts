// The entry of `agent-chat/markdown`.
import { AgentChatMarkdown } from './element.js';

export { AgentChatMarkdown };

// A server has no page to define it in, and a page may load the module twice.
if (globalThis.document && !customElements.get('agent-chat-markdown')) {
  customElements.define('agent-chat-markdown', AgentChatMarkdown);
}
