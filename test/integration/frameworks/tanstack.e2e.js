import './quiet.js';
import { testFramework } from './scenarios.js';
import { createRoute } from './servers/tanstack.js';

testFramework('TanStack AI', { attributes: { protocol: 'ag-ui' }, createRoute });

testFramework('TanStack AI, with a durable stream', {
  attributes: { protocol: 'ag-ui', routes: { resume: '/api/chat' } },
  createRoute: (options) => createRoute(options, true),
  resumes: true,
  only: ['approve', 'a cut'],
});
