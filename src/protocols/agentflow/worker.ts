import { startWorker } from '../../../sw/start.js';
import { agentflow } from './index.js';

export { registerProtocol } from '../../runtime/worker.js';

startWorker([agentflow]);
