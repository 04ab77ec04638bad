import './quiet.js';
import { testFramework } from './scenarios.js';
import { createRoute } from './servers/copilotkit.js';

const routes = { cancel: '/api/agent/support/stop/{conversationId}', resume: '/api/agent/support/connect' };

testFramework('CopilotKit', {
  attributes: { protocol: 'ag-ui', endpoint: '/api/agent/support/run', routes },
  createRoute,
  resumes: true,
  runsGatedTool: false,
});
