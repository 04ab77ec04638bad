// Import this before any framework: it turns their telemetry off.
Object.assign(process.env, {
  DO_NOT_TRACK: '1',
  COPILOTKIT_TELEMETRY_DISABLED: 'true',
  MASTRA_TELEMETRY_DISABLED: '1',
  LOG_LEVEL: 'error',
  LANGSMITH_TRACING: 'false',
  LANGGRAPH_CLI_NO_ANALYTICS: '1',
});
