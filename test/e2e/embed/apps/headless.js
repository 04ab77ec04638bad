import { Chat, registerProtocol } from 'agent-chat/client';
import { words } from './words.js';

registerProtocol(words);
window.chat = new Chat({ endpoint: window.endpoint, protocol: 'words', worker: '/worker.js' });
