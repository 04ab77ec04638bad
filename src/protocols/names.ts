/** The names of the built-in protocols, for a page that loads none of them. The first is the default. */
export const PROTOCOL_NAMES = [
  'agentflow',
  'ai-sdk',
  'inkeep',
  'flowai',
  'zeta-alpha',
  'ag-ui',
  'openai',
  'openai-responses',
  'langgraph',
  'n8n',
  'text',
] as const;
