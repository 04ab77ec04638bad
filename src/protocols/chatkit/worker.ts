import { startWorker } from '../../../sw/start.js';
import { chatkit } from './index.js';

export { registerProtocol } from '../../runtime/worker.js';

startWorker([chatkit]);
