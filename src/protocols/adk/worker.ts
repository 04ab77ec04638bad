import { startWorker } from '../../../sw/start.js';
import { adk } from './index.js';

export { registerProtocol } from '../../runtime/worker.js';

startWorker([adk]);
