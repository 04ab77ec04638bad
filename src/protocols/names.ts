/**
 * The one list of the built-in protocols. Each name is that of a folder here, and the first is the default.
 * The build makes a worker for each, and writes the tables in `generated/`.
 */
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
  'chatkit',
  'adk',
  'text',
] as const;

export const DEFAULT_PROTOCOL = PROTOCOL_NAMES[0];

/** Those in which the reply to a message can ask the chat to go on over a socket. */
export const SOCKET_PROTOCOLS: readonly (string | undefined)[] = ['n8n'];

export function isBuiltIn(protocol: string): boolean {
  return PROTOCOL_NAMES.some((name) => name === protocol);
}
