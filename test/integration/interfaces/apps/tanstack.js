import { ChatClient, fetchServerSentEvents } from '@tanstack/ai-client';
import { toolDefinition } from '@tanstack/ai/client';
import { durableConnection } from 'agent-chat/tanstack';
import { log, settings } from './page.js';

const inputSchema = { type: 'object', properties: {} };
const locate = toolDefinition({ name: 'locate', description: 'Finds the visitor', inputSchema }).client(() => {
  log('locate');
  return { city: 'Oslo' };
});
const refund = toolDefinition({ name: 'refund', description: 'Pays back', inputSchema, needsApproval: true }).client();

const options = (window.options = { worker: '/agent-chat/agent-chat-sw-relay.js', ...settings.transport });
window.connection = (settings.isDefault ? fetchServerSentEvents : durableConnection)('/api/chat', options);

window.mount = () => {
  window.chat = new ChatClient({
    connection: window.connection,
    threadId: settings.id,
    persistence: !settings.isDefault,
    tools: [locate, refund],
    onFinish: () => log('onFinish'),
    onError: ({ message }) => log('onError', message),
  });
  window.chat.attach();
};
window.unmount = () => window.chat.dispose();
window.mount();
