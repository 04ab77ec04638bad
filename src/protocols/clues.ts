// A server that speaks another protocol may never start a stream. Its route, or what it replies, often shows which.
import type { PROTOCOL_NAMES } from './names.js';

type Name = (typeof PROTOCOL_NAMES)[number];

/** The usual end of each route, and words of its replies. The first match wins, so the vague ones come last. */
const CLUES: [Name, RegExp][] = [
  ['langgraph', /assistant_id/],
  ['ag-ui', /\/agent\/.+\/run$|threadId/m],
  ['n8n', /\/webhook|nodeId|"output":/],
  ['zeta-alpha', /agent_identifier/],
  ['openai-responses', /\/responses$/m],
  ['openai', /\/completions$|invalid_request_error/m],
  ['inkeep', /\/run\/api\/chat$/m],
  ['ai-sdk', /\/api\/chat$|\bmessages\b/m],
  ['agentflow', /\/agent\/.+\/chat$/m],
];

export function likelyProtocol(url: string, reply: string, isPlainText: boolean): Name | undefined {
  if (isPlainText) return 'text';
  return CLUES.find(([, clue]) => clue.test(`${url}\n${reply}`))?.[0];
}
