// The interrupts of LangChain's human-in-the-loop middleware. Python spells their fields in snake case.
import { indexed } from '../../model/indexed.js';
import { isEqual, isObject, type Json, type JsonObject } from '../../model/json.js';
import type { Part, RequestPart } from '../../model/parts.js';
import { findCall, putApproval, putCall, type Out } from './decoding.js';
import { asText, idOf, list, object, objects, string } from './wire.js';

export interface GraphInterrupt {
  /** Unique among the interrupts of one answer. */
  key: string;
  value: Json | undefined;
  schema?: Json;
  /** The server takes no message until it has a reply. */
  blocks?: true;
}

const USUAL_DECISIONS = ['approve', 'reject'];

/** What the middleware writes for an action with no description. The card shows the name and the arguments anyway. */
const STOCK_WORDS = /^Tool execution requires approval\b|\n\nTool: [^\n]*\nArgs: [^]*/g;

const isPerCall = (value: Json | undefined): boolean => object(value).type === 'tool_approval';

function actionsIn(value: Json | undefined): JsonObject[] {
  const fields = object(value);
  return isPerCall(value) ? [fields] : objects(fields.actionRequests ?? fields.action_requests);
}

export function isReview(value: Json | undefined): boolean {
  return actionsIn(value).length > 0;
}

/** The schema of a per-call interrupt is a union with one member for each decision. */
function decisionsIn(schema: JsonObject): string[] {
  const members = [schema, ...objects(schema.oneOf ?? schema.anyOf), ...Object.values(object(schema.$defs))];
  return members.flatMap((member) => {
    const type = object(object(object(member).properties).type);
    return [type.const, ...list(type.enum)].flatMap((name) => string(name) ?? []);
  });
}

function allowedFor({ name }: JsonObject, { value, schema }: GraphInterrupt): Json[] {
  const configs = objects(object(value).reviewConfigs ?? object(value).review_configs);
  const config = configs.find((config) => (config.actionName ?? config.action_name) === name) ?? {};
  const listed = list(config.allowedDecisions ?? config.allowed_decisions);
  const allowed = isPerCall(value) && isObject(schema) ? decisionsIn(schema) : listed;
  return allowed.length ? allowed : USUAL_DECISIONS;
}

/** Only a per-call interrupt names its call. */
function callOf({ name, args, tool_call_id, toolCallId }: JsonObject, out: Out, taken: Set<string>): string | void {
  const isMeant = (part: Part): boolean =>
    part.type === 'tool' && part.status === 'running' && part.name === name && isEqual(part.input, args);
  const named = findCall(out, idOf(tool_call_id, toolCallId));
  return (named?.status === 'running' ? named : out.parts.find((part) => isMeant(part) && !taken.has(part.id)))?.id;
}

/** Writes an approval for each action, or a question where the person is to give the result. */
export function writeReviews(out: Out, interrupt: GraphInterrupt): void {
  const { key, value, blocks } = interrupt;
  const taken = new Set<string>();
  for (const [at, action] of indexed(actionsIn(value))) {
    const [name, input] = [string(action.name), action.args];
    const callId = callOf(action, out, taken) ?? undefined;
    if (callId) {
      taken.add(callId);
      putCall(out, callId, { meta: { interrupt: key } });
    }
    const allowed = allowedFor(action, interrupt);
    const prompt = string(asText(action.description).replace(STOCK_WORDS, '').trim());
    const meta = { interrupt: key, review: isPerCall(value) ? 'one' : 'list', allowed };
    const canRun = allowed.includes('approve') || allowed.includes('edit');
    if (!canRun && allowed.includes('respond')) {
      const question = { prompt: prompt ?? name ?? key, input, meta };
      out.put({ id: `question:${key}#${at}`, type: 'question', status: 'pending', ...question });
      continue;
    }
    const limits = { endsIfDenied: !allowed.includes('reject') || undefined, isOnlyDeniable: !canRun || undefined };
    putApproval(out, `${key}#${at}`, { status: 'pending', name, input, prompt, callId, blocks, meta, ...limits });
  }
}

/** Earlier releases stored such an approval with no `review`. */
export function isOfReview({ type, meta }: RequestPart): boolean {
  return !!meta?.review || (type === 'approval' && !meta?.schema);
}

function decisionOf(request: RequestPart): JsonObject {
  if (request.type === 'question') return { type: 'respond', message: request.answer };
  const { status, reason, name, input, meta } = request;
  if (status !== 'approved') return { type: 'reject', message: reason };
  const allowed = list(meta?.allowed);
  if (allowed.includes('approve') || !allowed.includes('edit')) return { type: 'approve' };
  // An edit that changes nothing is then the only way to let the action run.
  const action = { name, args: input };
  return { type: 'edit', edited_action: action, editedAction: action };
}

/** The reply to one interrupt, from its requests in their order. */
export function decisionsOf(requests: RequestPart[]): JsonObject {
  const decisions = requests.map(decisionOf);
  return requests[0]?.meta?.review === 'one' ? decisions[0]! : { decisions };
}
