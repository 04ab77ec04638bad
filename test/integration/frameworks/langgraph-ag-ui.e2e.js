import './quiet.js';
import { DECISIONS, PAGE_TOOLS, testFramework } from './scenarios.js';
import { createAgUiRoute as createRoute } from './servers/langgraph.js';

const attributes = { protocol: 'ag-ui' };

// The server keeps its own thread, and the adapter gives no way to take a message or an answer out of it. Nor does it
// pass on a finish reason, or Stop to the model. This graph does not bind a page's tools.
const lacks = ['an error', 'the token limit', 'Stop', 'Stop during reasoning', 'Regenerate', ...PAGE_TOOLS];

// It hands a document to the model as a file, not as text.
testFramework('LangGraph over AG-UI', { attributes, createRoute, lacks: [...lacks, 'a file of text'] });

testFramework('LangGraph over AG-UI, with interrupts as outcomes', {
  attributes,
  createRoute: (options) => createRoute(options, { emitInterruptOutcome: true }),
  only: DECISIONS,
});
