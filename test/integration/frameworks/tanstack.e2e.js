import './quiet.js';
import { testFramework } from './scenarios.js';
import { createRoute } from './servers/tanstack.js';

// Its adapter for Chat Completions takes no documents.
testFramework('TanStack AI', { attributes: { protocol: 'ag-ui' }, createRoute, lacks: ['a file of text'] });

testFramework('TanStack AI, with a durable stream', {
  attributes: { protocol: 'ag-ui', routes: { resume: '/api/chat' } },
  createRoute: (options) => createRoute(options, true),
  resumes: true,
  only: ['approve', 'a cut'],
});
