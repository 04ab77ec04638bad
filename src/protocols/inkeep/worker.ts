import { startWorker } from '../../../sw/start.js';
import { inkeep } from './index.js';

export { registerProtocol } from '../../runtime/worker.js';

startWorker([inkeep]);
