import './quiet.js';
import { DECISIONS, PAGE_TOOLS, testFramework } from './scenarios.js';
import { createAgUiRoute as createRoute } from './servers/langgraph.js';

const attributes = { protocol: 'ag-ui' };

// The adapter passes on no finish reason. This graph does not bind a page's tools.
testFramework('LangGraph over AG-UI', { attributes, createRoute, lacks: ['the token limit', ...PAGE_TOOLS] });

testFramework('LangGraph over AG-UI, with interrupts as outcomes', {
  attributes,
  createRoute: (options) => createRoute(options, { emitInterruptOutcome: true }),
  only: DECISIONS,
});
