import './quiet.js';
import { testFramework } from './scenarios.js';
import { createRoute } from './servers/copilotkit.js';

const routes = { cancel: '/api/agent/support/stop/{conversationId}' };

testFramework('CopilotKit', {
  attributes: { protocol: 'ag-ui', endpoint: '/api/agent/support/run', routes },
  createRoute,
  runsGatedTool: false,
});
