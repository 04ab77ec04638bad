// Function calls and their responses. ADK also asks a person by calling functions of its own.
import { isObject, type Json, type JsonObject } from '../../model/json.js';
import { errorOf } from '../../model/page-calls.js';
import type { CallPart, RequestPart } from '../../model/parts.js';
import { findCall, openCall, putApproval, putCall, wasDenied, wireId, type Out } from '../common/decoding.js';
import { asText, list, object, string } from '../common/wire.js';

const CONFIRMATION = 'adk_request_confirmation';
const INPUT = 'adk_request_input';
const CREDENTIAL = 'adk_request_credential';
/** It shows as a handoff. */
const TRANSFER = 'transfer_to_agent';

const NEEDS_SIGN_IN =
  'A tool asked the visitor to sign in, which the chat cannot do. Give the tool its credentials on the server.';

function writeConfirmation(out: Out, id: string, args: JsonObject): void {
  const call = object(args.originalFunctionCall);
  const hint = string(object(args.toolConfirmation).hint);
  // The default hint tells a developer how to reply.
  const prompt = hint?.includes('FunctionResponse') ? undefined : hint;
  putApproval(out, id, { name: string(call.name), callId: string(call.id), input: call.args, prompt });
}

/** A typed "no" would be true to the server, so a request for a boolean is an approval. */
function writeInputRequest(out: Out, id: string, args: JsonObject): void {
  const schema = object(args.response_schema ?? args.responseSchema);
  const meta = { asks: INPUT };
  const message = string(args.message);
  if (schema.type === 'boolean') {
    return putApproval(out, id, { name: 'confirmation', prompt: message, input: args.payload ?? undefined, meta });
  }
  const prompt = [message, asText(args.payload)].filter(Boolean).join('\n');
  const options = list(schema.enum).map(asText);
  out.put({
    id: `question:${id}`,
    type: 'question',
    status: 'pending',
    prompt,
    options: options.length ? options : undefined,
    meta,
  });
}

export function writeCall(out: Out, call: JsonObject, event: JsonObject): void {
  const id = string(call.id) ?? out.nextId('call');
  const name = string(call.name);
  const args = object(call.args);
  if (name === CONFIRMATION) return writeConfirmation(out, id, args);
  if (name === INPUT) return writeInputRequest(out, id, args);
  if (name === CREDENTIAL) return out.fail(NEEDS_SIGN_IN);
  if (name === TRANSFER) return;
  const meta = list(event.longRunningToolIds).includes(id) ? { isLongRunning: true } : undefined;
  putCall(out, id, { name, input: args, meta });
}

/** A response must be an object, so ADK wraps any other value. */
function unwrapped(response: JsonObject): Json {
  return Object.keys(response).join() === 'result' ? (response.result ?? null) : response;
}

/** A person's reply, as a session's history has it. */
function writeDecision(out: Out, id: string, response: JsonObject): void {
  const value = unwrapped(response);
  // ADK's own web page sends its reply as JSON text.
  const isApproved =
    value === true || response.confirmed === true || /"confirmed":\s*true/.test(asText(response.response));
  out.update({ id: `approval:${id}`, type: 'approval', status: isApproved ? 'approved' : 'denied' });
  out.update({ id: `question:${id}`, type: 'question', status: 'answered', answer: asText(value) });
}

export function writeResponse(out: Out, { id, name, response }: JsonObject, event: JsonObject): void {
  if (name === CONFIRMATION || name === INPUT) {
    if (event.author === 'user') writeDecision(out, asText(id), object(response));
    return;
  }
  const call = findCall(out, string(id)) ?? (id ? undefined : openCall(out, string(name), 'tool'));
  // Such a response only stands in until the person has decided.
  if (!call || Object.hasOwn(object(object(event.actions).requestedToolConfirmations), call.id)) return;
  const error = string(object(response).error);
  if (wasDenied(out, call.id)) putCall(out, call.id, { status: 'denied' });
  else if (error) putCall(out, call.id, { status: 'error', error });
  else putCall(out, call.id, { status: 'done', output: unwrapped(object(response)) });
}

export function replyTo(part: RequestPart): JsonObject {
  const id = wireId(part);
  if (part.type === 'question') return { id, name: INPUT, response: { result: part.answer } };
  const isApproved = part.status === 'approved';
  if (part.meta?.asks === INPUT) return { id, name: INPUT, response: { result: isApproved } };
  return { id, name: CONFIRMATION, response: { confirmed: isApproved } };
}

export function resultOf(call: CallPart): JsonObject {
  const { id, name, output = null } = call;
  const error = errorOf(call);
  if (error !== undefined) return { id, name, response: { error } };
  // An empty response would count as none.
  const isWhole = isObject(output) && Object.keys(output).length > 0;
  return { id, name, response: isWhole ? output : { result: output } };
}
