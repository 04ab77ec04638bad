import { startWorker } from '../../../sw/start.js';
import { agUi } from './index.js';

export { registerProtocol } from '../../runtime/worker.js';

startWorker([agUi]);
