// What the apps on the AI SDK have in common.
import { DurableChatTransport } from 'agent-chat/ai-sdk';
import { DefaultChatTransport, lastAssistantMessageIsCompleteWithApprovalResponses } from 'ai';
import { callbacksOf } from './callbacks.js';
import { log, settings } from './page.js';

/** A test can add options that are functions, as `window.moreOptions`. */
export function createTransport(user = settings.user) {
  const Transport = settings.isDefault ? DefaultChatTransport : DurableChatTransport;
  const worker = '/agent-chat/agent-chat-sw-relay.js';
  return (window.transport = new Transport({ worker, user, ...settings.transport, ...window.moreOptions }));
}

export function chatOptions(transport) {
  const ai = { lastAssistantMessageIsCompleteWithApprovalResponses };
  const callbacks = callbacksOf(ai, () => window.chat, log);
  const onData = ({ data }) => (window.lastData = data);
  return { id: settings.id, transport, ...callbacks, onData, ...settings.chat };
}
