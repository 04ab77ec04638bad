import { startWorker } from '../../../sw/start.js';
import { flowai } from './index.js';

export { registerProtocol } from '../../runtime/worker.js';

startWorker([flowai]);
