import type { Json } from '../../model/json.js';
import { AgentChatError } from '../../model/problem.js';

/** nginx and most gateways refuse a header line of more than 8 kB. */
const LONGEST_CONTEXT = 8000;

/** JSON with escapes for all that a header cannot hold. */
function asciiJson(value: Json): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(/[^ -~]/g, escape);
}

/** An agent's prompt can read only the request's headers. The body's `properties` are for webhooks and evaluations. */
export function contextHeader(context: Json | undefined): Record<string, string> {
  if (context === undefined) return {};
  const value = asciiJson(context);
  if (value.length <= LONGEST_CONTEXT) return { 'x-page-context': value };
  const cause = `The context has ${value.length} characters, and Inkeep takes it in a header of at most ${LONGEST_CONTEXT}.`;
  throw new AgentChatError('limit', `${cause} Give less, such as an id that the agent can look up.`);
}

/** Older servers announce an approval only in an operation, and nothing tells them apart before their first answer. */
export const ASK_FOR_OPERATIONS = { 'x-emit-operations': 'true' };
