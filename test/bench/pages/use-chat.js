import { DefaultChatTransport } from 'ai';
import { mount } from './use-chat-app.js';

mount(new DefaultChatTransport({ api: '/stream/ai-sdk' }));
