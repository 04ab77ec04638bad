import { startWorker } from '../../../sw/start.js';
import { aiSdk } from './index.js';

export { registerProtocol } from '../../runtime/worker.js';

startWorker([aiSdk]);
