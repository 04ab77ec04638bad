import assert from 'node:assert/strict';
import { ask, DECISIONS, PAGE_TOOLS } from '../../frameworks/scenarios.js';
import { useServer } from '../harness.js';

const server = useServer(import.meta.dirname);

const scenarios = {
  async 'the page’s context'({ tab, model }) {
    await tab.evaluate((chat) => void (chat.context = { page: '/orders' }));
    await ask(tab, 'Hello');
    assert.match(JSON.stringify(model.requests[0].messages), /\/orders/);
  },
};

for (const [name, stateful] of [
  ['Stateless', undefined],
  ['Stateful', true],
]) {
  server.testLifeCycle(name, {
    attributes: {
      protocol: 'zeta-alpha',
      endpoint: '/api/chat/stream?tenant=shop',
      body: { agent_identifier: 'shop', stateful },
    },
    path: '/chat',
    resumes: true,
    // A stateful server keeps a message whose answer was stopped or failed, with nothing after it.
    model: { needsAlternatingRoles: !stateful },
    scenarios,
    // The server keeps the cause to itself.
    failure: /^Internal streaming error$/,
    // The SDK has no approvals, Regenerate or finish reason, and reads reasoning only from the Responses API.
    lacks: [...DECISIONS, ...PAGE_TOOLS, 'the token limit', 'Regenerate', 'reasoning', 'Stop during reasoning'],
  });
}
