// What a graph's `interrupt()` asks, and the value that resumes it. It comes from LangGraph's server, or over AG-UI.
import { isObject, type Json, type JsonObject } from '../../model/json.js';
import { isRequest, type Part, type RequestPart } from '../../model/parts.js';
import { decisionsOf, isOfReview, isReview, writeReviews, type GraphInterrupt } from './action-reviews.js';
import { putApproval, type Out } from './decoding.js';
import { choicesOf, chosenOf, fieldOf, payloadOf } from './response-schema.js';
import { asText, list, object, string } from './wire.js';
import { mayWantBoolean } from './yes-or-no.js';

const PROMPT_FIELDS = ['question', 'message', 'prompt'];
const CHOICE_FIELDS = ['options', 'choices'];

/** LangGraph takes an object for replies by id only if its keys have this form. Any other is itself the reply. */
const INTERRUPT_ID = /^[\da-f]{32}$/;

/** The words of a value, the choices that it offers, and its other fields. */
function partsOf(value: Json | undefined): { prompt?: string; offered: Json[]; input?: JsonObject } {
  const fields = object(value);
  const promptField = PROMPT_FIELDS.find((name) => string(fields[name]));
  const choiceField = CHOICE_FIELDS.find((name) => Array.isArray(fields[name]));
  const offered = choiceField ? list(fields[choiceField]) : [];
  if (!promptField) return { prompt: string(asText(value)), offered };
  const others = Object.entries(fields).filter(([name]) => name !== promptField && name !== choiceField);
  return {
    prompt: string(fields[promptField]),
    offered,
    input: others.length ? Object.fromEntries(others) : undefined,
  };
}

export function writeGraphInterrupt(out: Out, interrupt: GraphInterrupt): void {
  const { key, value, blocks } = interrupt;
  if (isReview(value)) return writeReviews(out, interrupt);
  const schema = isObject(interrupt.schema) ? interrupt.schema : undefined;
  const [fieldName, field] = fieldOf(schema ?? {});
  const { prompt, input, offered: listed } = partsOf(value);
  if ((field.type === 'boolean' || fieldName === 'approved') && list(schema?.required).length <= 1) {
    const meta = { interrupt: key, schema };
    return putApproval(out, key, { status: 'pending', name: 'confirmation', prompt, input, blocks, meta });
  }
  const offered = listed.length ? listed : choicesOf(field);
  const takesBoolean = !schema && !offered.length && mayWantBoolean(prompt ?? '');
  out.put({
    id: `question:${key}`,
    type: 'question',
    status: 'pending',
    prompt: prompt ?? string(field.description) ?? key,
    input,
    options: offered.length ? offered.map(asText) : undefined,
    takesBoolean: takesBoolean || undefined,
    blocks: takesBoolean || offered.includes(false) ? blocks : undefined,
    meta: { interrupt: key, offered, schema },
  });
}

/** The requests that were written for an interrupt, in their order. */
export function requestsOf(parts: readonly Part[], key: string): RequestPart[] {
  return parts.filter(isRequest).filter(({ meta }) => meta?.interrupt === key);
}

/** What `interrupt()` is to return, once its requests are decided. */
export function replyOf(requests: RequestPart[]): Json {
  const request = requests[0]!;
  if (isOfReview(request)) return decisionsOf(requests);
  if (request.type === 'approval' || request.meta?.schema) return payloadOf(request);
  const { answer = '', takesBoolean, meta } = request;
  return chosenOf(takesBoolean ? [true, false] : list(meta?.offered), answer) ?? answer;
}

/** Some servers take a bare `false` or `0` for no value at all, so those go by id. */
export function resumeValueOf(id: string, reply: Json): Json {
  return reply || !INTERRUPT_ID.test(id) ? reply : { [id]: reply };
}
