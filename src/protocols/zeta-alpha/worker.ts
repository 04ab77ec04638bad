import { startWorker } from '../../../sw/start.js';
import { zetaAlpha } from './index.js';

export { registerProtocol } from '../../runtime/worker.js';

startWorker([zetaAlpha]);
