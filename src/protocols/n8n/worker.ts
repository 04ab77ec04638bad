import { startWorker } from '../../../sw/start.js';
import { n8n } from './index.js';

export { registerProtocol } from '../../runtime/worker.js';

startWorker([n8n]);
