import { isObject, parseJson, type Json, type JsonObject } from '../../model/json.js';
import { isPageCall } from '../../model/page-calls.js';
import { isPending, isRequest, type Part, type RequestPart } from '../../model/parts.js';
import { findCall, putApproval, putCall, wireId, type Out } from '../common/decoding.js';
import { actionsIn, approvalsOf, decisionsOf, writeActions } from '../common/langchain.js';
import { asText, idOf, list, object, string } from '../common/wire.js';

/** The one value that a response schema asks for, and its key if it sits in an object. */
function fieldOf(schema: JsonObject): [key: string | undefined, field: JsonObject] {
  const properties = object(schema.properties);
  const key = properties.approved ? 'approved' : string(...list(schema.required), ...Object.keys(properties));
  return [key, key ? object(properties[key]) : schema];
}

/** Shows an interrupt as an approval if it asks for yes or no, else as a question. */
export function writeInterrupt(out: Out, id: string, interrupt: JsonObject): void {
  const { reason, message, toolCallId, responseSchema: schema, metadata } = interrupt;
  const { raw } = object(object(metadata).langgraph);
  if (actionsIn(raw).length) return writeActions(out, id, actionsIn(raw), true);
  const [key, field] = fieldOf(object(schema));
  const meta = schema ? { schema } : undefined;
  const prompt = string(message);
  const callId = string(toolCallId);
  if (findCall(out, callId)) putCall(out, callId!, { meta: { interrupt: id } });
  // TanStack AI leaves a call to the client as an interrupt. The call's result answers it.
  if (object(metadata).kind === 'client_tool') return;
  const asksConsent = reason === 'tool_call' || reason === 'confirmation' || (callId && reason !== 'input_required');
  if (key === 'approved' || asksConsent) {
    const name = callId ? undefined : string(reason);
    return putApproval(out, id, { status: 'pending', name, kind: string(reason), callId, prompt, meta });
  }
  const options = (field.type === 'boolean' ? [true, false] : list(field.enum)).map(asText);
  out.put({
    id: `question:${id}`,
    type: 'question',
    status: 'pending',
    prompt: prompt ?? string(field.description, object(raw).question, asText(raw), reason) ?? id,
    options: options.length ? options : undefined,
    meta,
  });
}

/** A decision in the shape that its interrupt's schema asked for. */
function payloadOf(part: RequestPart): Json {
  const [key, field] = fieldOf(object(part.meta?.schema));
  if (part.type === 'approval') {
    const approved = part.status === 'approved';
    const isFlag = field.type === 'boolean';
    return isFlag && !key ? approved : { [isFlag ? key! : 'approved']: approved, reason: part.reason };
  }
  const { answer = '' } = part;
  const parsed = parseJson(answer);
  // A form of several fields can be answered with its JSON.
  if (key && isObject(parsed) && Object.hasOwn(parsed, key)) return parsed;
  const chosen = list(field.enum).find((option) => asText(option) === answer);
  const value = chosen ?? (field.type && field.type !== 'string' ? parsed : null) ?? answer;
  return key ? { [key]: value } : value;
}

/** LangGraph's own event for an interrupt, as the protocol's. Its value is JSON text, or else plain text. */
export function fromCustomEvent({ value, rawEvent }: JsonObject, fallbackId: string): JsonObject {
  const raw = (typeof value === 'string' ? parseJson(value) : undefined) ?? value;
  const { message = typeof raw === 'string' ? raw : undefined } = object(raw);
  return { id: idOf(object(rawEvent).id) ?? fallbackId, message, metadata: { langgraph: { raw } } };
}

/** What the person or the page answered to an interrupt, if they did. */
export function answerTo(interrupt: string, parts: readonly Part[]): Json | undefined {
  const isDecided = (part: RequestPart): boolean => !isPending(part) && part.status !== 'expired';
  const call = parts.filter(isPageCall).findLast(({ meta }) => meta?.interrupt === interrupt);
  if (call && !parts.some((part) => isRequest(part) && wireId(part) === interrupt))
    return call.output ?? { error: call.error };
  const approvals = approvalsOf(parts, interrupt);
  if (approvals.length) return approvals.every(isDecided) ? decisionsOf(approvals) : undefined;
  const request = parts.filter(isRequest).find((part) => wireId(part) === interrupt);
  return request && isDecided(request) ? payloadOf(request) : undefined;
}
