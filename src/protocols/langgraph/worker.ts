import { startWorker } from '../../../sw/start.js';
import { langgraph } from './index.js';

export { registerProtocol } from '../../runtime/worker.js';

startWorker([langgraph]);
