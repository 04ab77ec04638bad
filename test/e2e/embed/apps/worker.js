import { registerProtocol } from 'agent-chat/worker';
import { words } from './words.js';

registerProtocol(words);
