import './quiet.js';
import assert from 'node:assert/strict';
import { ask, askForRefund, DECISIONS, PAGE_TOOLS, testFramework } from './scenarios.js';
import { createAgUiRoute as createRoute } from './servers/langgraph.js';

const attributes = { protocol: 'ag-ui' };

// The adapter passes on no finish reason. This graph does not bind a page's tools.
testFramework('LangGraph over AG-UI', { attributes, createRoute, lacks: ['the token limit', ...PAGE_TOOLS] });

testFramework('LangGraph over AG-UI, with interrupts as outcomes', {
  attributes,
  createRoute: (options) => createRoute(options, { emitInterruptOutcome: true }),
  only: DECISIONS,
});

async function refusals({ tab, refunds }) {
  await askForRefund(tab);
  await tab.chat.locator('.request').getByRole('textbox').fill('no');
  await tab.click('Reply');
  await tab.untilAnswer('Nothing was paid.', 'done');
  await askForRefund(tab);
  await ask(tab, 'Never mind');
  assert.deepEqual(refunds, []);
  await askForRefund(tab);
  await tab.click('Approve');
  await tab.untilAnswer('refunded', 'done');
}

testFramework('The usual approval node over AG-UI', {
  attributes,
  createRoute: (options) => createRoute(options, { graphId: 'approval' }),
  scenarios: { refusals },
  only: ['refusals'],
});
