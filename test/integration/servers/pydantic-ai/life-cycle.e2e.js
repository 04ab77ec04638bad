import { test } from '../../../support/e2e.js';
import { toNodeHandler } from '../../frameworks/bridge.js';
import { blockOf } from '../../frameworks/docs.js';
import { ask, PAGE_TOOLS } from '../../frameworks/scenarios.js';
import { forwardTo, useServer } from '../harness.js';

const server = useServer(import.meta.dirname);
const failure = /The model is out of order/;

// This adapter reads no tools from the request.
server.testLifeCycle('AI SDK', { attributes: { protocol: 'ai-sdk' }, path: '/ai-sdk', failure, lacks: PAGE_TOOLS });

// This one sends no finish reason.
server.testLifeCycle('AG-UI', {
  attributes: { protocol: 'ag-ui' },
  path: '/ag-ui',
  failure,
  lacks: ['the token limit'],
});

test('the tag and the route of the docs give an answer, and another', async ({ site, open }) => {
  server.model.reset();
  site.mount('/api/', toNodeHandler(forwardTo(`${server.started.docsOrigin}/api/chat`)));
  const tab = await open({ attributes: null, body: blockOf('back-ends/pydantic-ai.md', '<agent-chat') });
  await ask(tab, 'Hello');
  await ask(tab, 'One more');
});
