import { startWorker } from '../../../sw/start.js';
import { text } from './index.js';

export { registerProtocol } from '../../runtime/worker.js';

startWorker([text]);
