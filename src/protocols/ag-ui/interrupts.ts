import { parseJson, type Json, type JsonObject } from '../../model/json.js';
import { isPageCall } from '../../model/page-calls.js';
import { isPending, isRequest, type Part, type RequestPart } from '../../model/parts.js';
import { isReview } from '../common/action-reviews.js';
import { findCall, putApproval, putCall, wireId, type Out } from '../common/decoding.js';
import { replyOf, requestsOf, resumeValueOf, writeGraphInterrupt } from '../common/graph-interrupts.js';
import { choicesOf, fieldOf, payloadOf } from '../common/response-schema.js';
import { asText, idOf, object, string } from '../common/wire.js';

/** Shows an interrupt as an approval if it asks for yes or no, else as a question. */
export function writeInterrupt(out: Out, id: string, interrupt: JsonObject): void {
  const { reason, message, toolCallId, responseSchema: schema, metadata } = interrupt;
  const { raw, schema: graphSchema } = object(object(metadata).langgraph);
  const callId = string(toolCallId);
  const asksConsent = reason === 'tool_call' || reason === 'confirmation' || (callId && reason !== 'input_required');
  // A graph may also word its interrupt as this protocol does.
  const isInGraphsTerms = isReview(raw) || (raw !== undefined && !schema && !asksConsent && !callId);
  if (isInGraphsTerms) return writeGraphInterrupt(out, { key: id, value: raw, schema: graphSchema, blocks: true });
  const [key, field] = fieldOf(object(schema));
  const meta = schema ? { schema } : undefined;
  const prompt = string(message);
  if (findCall(out, callId)) putCall(out, callId!, { meta: { interrupt: id } });
  // TanStack AI leaves a call to the client as an interrupt. The call's result answers it.
  if (object(metadata).kind === 'client_tool') return;
  if (key === 'approved' || asksConsent) {
    const name = callId ? undefined : string(reason);
    return putApproval(out, id, { status: 'pending', name, kind: string(reason), callId, prompt, meta });
  }
  const options = choicesOf(field).map(asText);
  out.put({
    id: `question:${id}`,
    type: 'question',
    status: 'pending',
    prompt: prompt ?? string(field.description, object(raw).question, asText(raw), reason) ?? id,
    options: options.length ? options : undefined,
    meta,
  });
}

/** LangGraph's own event for an interrupt, as the protocol's. Its value is JSON text, or else plain text. */
export function fromCustomEvent({ value, rawEvent }: JsonObject, fallbackId: string): JsonObject {
  const raw = (typeof value === 'string' ? parseJson(value) : undefined) ?? value;
  const { id, response_schema: schema } = object(rawEvent);
  return { id: idOf(id) ?? fallbackId, metadata: { langgraph: { raw, schema } } };
}

/** What the person or the page answered to an interrupt, if they did. */
export function answerTo(interrupt: string, parts: readonly Part[]): Json | undefined {
  const isDecided = (part: RequestPart): boolean => !isPending(part) && part.status !== 'expired';
  const call = parts.filter(isPageCall).findLast(({ meta }) => meta?.interrupt === interrupt);
  if (call && !parts.some((part) => isRequest(part) && wireId(part) === interrupt))
    return call.output ?? { error: call.error };
  const ofGraph = requestsOf(parts, interrupt);
  if (ofGraph.length) return ofGraph.every(isDecided) ? resumeValueOf(interrupt, replyOf(ofGraph)) : undefined;
  const request = parts.filter(isRequest).find((part) => wireId(part) === interrupt);
  return request && isDecided(request) ? payloadOf(request) : undefined;
}
