import { PAGE_TOOLS } from '../../frameworks/scenarios.js';
import { useServer } from '../harness.js';

const server = useServer(import.meta.dirname);
const failure = /The model is out of order/;

// This adapter reads no tools from the request.
server.testLifeCycle('AI SDK', { attributes: { protocol: 'ai-sdk' }, path: '/ai-sdk', failure, lacks: PAGE_TOOLS });
server.testLifeCycle('AG-UI', { attributes: { protocol: 'ag-ui' }, path: '/ag-ui', failure });
