// The worker of `agent-chat/ai-sdk` and `agent-chat/tanstack`.
import { relay } from '../src/relay/protocol.js';
import { startWorker } from './start.js';

startWorker([relay]);
