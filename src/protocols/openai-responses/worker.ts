import { startWorker } from '../../../sw/start.js';
import { openaiResponses } from './index.js';

export { registerProtocol } from '../../runtime/worker.js';

startWorker([openaiResponses]);
