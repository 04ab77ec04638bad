import { startWorker } from '../../../sw/start.js';
import { openai } from './index.js';

export { registerProtocol } from '../../runtime/worker.js';

startWorker([openai]);
