import { DurableChatTransport } from 'agent-chat/ai-sdk';
import { mount } from './use-chat-app.js';

const transport = new DurableChatTransport({ api: '/stream/ai-sdk', worker: '/dist/agent-chat-sw-relay.js' });
// The worker's installation is no part of an answer, and this resolves only after it.
await transport.clear();
mount(transport);
