import './quiet.js';
import { testFramework } from './scenarios.js';
import { createRoute } from './servers/tanstack.js';

testFramework('TanStack AI', { attributes: { protocol: 'ag-ui' }, createRoute });
