import { isObject, parseJson, type Json, type JsonObject } from '../../model/json.js';
import type { RequestPart } from '../../model/parts.js';
import { findCall, putApproval, putCall, type Out } from '../decoding.js';
import { asText, list, object, string } from '../wire.js';

/** The one value that a response schema asks for, and its key if it sits in an object. */
function fieldOf(schema: JsonObject): [key: string | undefined, field: JsonObject] {
  const properties = object(schema.properties);
  const key = properties.approved ? 'approved' : string(...list(schema.required), ...Object.keys(properties));
  return [key, key ? object(properties[key]) : schema];
}

/** Shows an interrupt as an approval if it asks for yes or no, else as a question. */
export function writeInterrupt(out: Out, id: string, interrupt: JsonObject): void {
  const { reason, message, toolCallId, responseSchema: schema } = interrupt;
  const [key, field] = fieldOf(object(schema));
  const meta = schema ? { schema } : undefined;
  const prompt = string(message);
  const callId = string(toolCallId);
  if (findCall(out, callId)) putCall(out, callId!, { meta: { interrupt: id } });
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
    prompt: prompt ?? string(field.description, reason) ?? id,
    options: options.length ? options : undefined,
    meta,
  });
}

/** A decision in the shape that its interrupt's schema asked for. */
export function payloadOf(part: RequestPart): Json {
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
