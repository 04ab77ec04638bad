// The items of a response's output. Each is known by its place, since a proxy may change its id from event to event.
import { parseJson, type Json, type JsonObject } from '../../model/json.js';
import { isCall, type CallPart } from '../../model/parts.js';
import { cite, placeIn } from '../common/citations.js';
import { exactText, findCall, putApproval, putCall, putInternal } from '../common/decoding.js';
import { asText, errorText, idOf, number, object, objects, string } from '../common/wire.js';
import type { ResponseWriter } from './state.js';

/** Calls that the client is meant to run. Their item is whole once the arguments are. */
const CLIENT_CALL = /^(function|custom_tool|computer|local_shell|shell|apply_patch)_call$/;

export function callAt(out: ResponseWriter, place: string): CallPart | undefined {
  return out.parts.findLast((part): part is CallPart => isCall(part) && part.meta?.place === place);
}

function parsed(text: Json | undefined): Json | undefined {
  return typeof text === 'string' ? text && (parseJson(text) ?? text) : text;
}

/** Writes an item as it begins, or as it has ended. What has ended wins over its deltas. */
export function writeItem(out: ResponseWriter, item: JsonObject, place: string, isDone: boolean): void {
  const type = string(item.type) ?? 'item';
  if (type === 'message') {
    if (isDone) writeMessage(out, item, place);
  } else if (type === 'reasoning') {
    if (isDone) writeReasoning(out, item, place);
  } else if (type === 'mcp_approval_request') {
    if (isDone) writeApproval(out, item, place);
  } else if (type.endsWith('_call')) {
    writeCall(out, item, place, isDone);
  } else if (type.endsWith('_call_output') && findCall(out, idOf(item.call_id))) {
    writeCallOutput(out, item, place, isDone);
  } else if (isDone) {
    putInternal(out, type, item, `item:${place}`);
  }
}

function writeMessage(out: ResponseWriter, item: JsonObject, place: string): void {
  const phase = string(item.phase);
  objects(item.content).forEach((content, index) => {
    writeContent(out, content, `${place}:${index}`);
    if (phase) out.update({ id: `text:${place}:${index}`, type: 'text', meta: { phase } });
  });
}

export function writeContent(out: ResponseWriter, content: JsonObject, place: string): void {
  const text = string(content.text, content.refusal);
  if (text) out.put({ id: `text:${place}`, type: 'text', text });
  for (const annotation of objects(content.annotations)) writeAnnotation(out, annotation, place);
}

export function writeAnnotation(out: ResponseWriter, annotation: JsonObject, place: string): void {
  const url = string(annotation.url);
  const key = url ?? idOf(annotation.file_id);
  const title = string(annotation.title, annotation.filename);
  const at = placeIn(out, `text:${place}`, number(annotation.end_index, annotation.index));
  if (key) cite(out, { id: `source:${key}`, url, title }, at);
}

function writeReasoning(out: ResponseWriter, item: JsonObject, place: string): void {
  const texts = [...objects(item.summary), ...objects(item.content)].flatMap(({ text }) => string(text) ?? []);
  if (texts.length) out.put({ id: `reasoning:${place}`, type: 'reasoning', text: texts.join('\n\n') });
  // A server that stores nothing needs this back with a decision or a result. An open model's is not encrypted.
  const isNeededBack = !!item.encrypted_content || objects(item.content).some(({ type }) => type === 'reasoning_text');
  if (isNeededBack) putInternal(out, 'reasoning', item, `item:${place}`);
}

/** LiteLLM gives a reasoning item its signature only when the whole response has ended. */
export function keepLateSignature(out: ResponseWriter, item: JsonObject, place: string): void {
  const isUnsigned = out.find(`reasoning:${place}`, 'reasoning') && !out.find(`item:${place}`, 'data');
  if (isUnsigned && item.encrypted_content) putInternal(out, 'reasoning', item, `item:${place}`);
}

function writeApproval(out: ResponseWriter, item: JsonObject, place: string): void {
  const id = idOf(item.id);
  const meta = { item, place };
  if (id) putApproval(out, id, { name: string(item.name), kind: 'mcp', input: parsed(item.arguments), meta });
}

/** Some hosts count their ids from the start in each response. */
function isOfEarlierResponse(out: ResponseWriter, callId: string | undefined): boolean {
  const call = findCall(out, callId);
  return !!call && !asText(call.meta?.place).startsWith(`${out.state.round ?? 0}:`);
}

function writeCall(out: ResponseWriter, item: JsonObject, place: string, isDone: boolean): void {
  const type = item.type as string;
  const wireId = idOf(item.call_id, item.id);
  const known = callAt(out, place);
  const isTaken = isOfEarlierResponse(out, wireId);
  const id = known?.id ?? (wireId && !isTaken ? wireId : `call:${place}`);
  const name = string(item.name) ?? type.replace(/_call$/, '');
  const { server_label: server, approval_request_id: approval } = item;
  putCall(out, id, { name, meta: { place, type, server, approval, callId: isTaken ? wireId : undefined } });
  if (approval) out.update({ id: `approval:${asText(approval)}`, type: 'approval', callId: id });
  if (!isDone) return;
  const input = parsed(item.arguments) || (item.input ?? item.action ?? item.queries ?? item.code ?? undefined);
  if (CLIENT_CALL.test(type)) return putCall(out, id, { input, exactInput: exactText(input, item.arguments) });
  if (item.error || item.status === 'failed') {
    return putCall(out, id, { input, status: 'error', error: errorText(item.error) });
  }
  putCall(out, id, { input, status: 'done', output: item.output ?? item.results ?? item.outputs ?? undefined });
  if (type === 'image_generation_call') writeImage(out, item, place);
}

/** The outcome of a call that the client could have run, and the server has run itself, as it does its hosted shell. */
function writeCallOutput(out: ResponseWriter, item: JsonObject, place: string, isDone: boolean): void {
  const id = idOf(item.call_id)!;
  putCall(out, id, isDone ? { status: 'done', output: item.output } : { meta: { outputPlace: place } });
}

export function writeCallOutputDelta(out: ResponseWriter, { stdout, stderr }: JsonObject, place: string): void {
  const call = out.parts.findLast(({ meta }) => meta?.outputPlace === place);
  if (call)
    out.append(
      call.id,
      'partial',
      [stdout, stderr].flatMap((text) => string(text) ?? []),
    );
}

function writeImage(out: ResponseWriter, item: JsonObject, place: string): void {
  const mediaType = `image/${string(item.output_format) ?? 'png'}`;
  const data = string(item.result) ?? string(object(item.result).b64_json);
  if (data) out.put({ id: `file:${place}`, type: 'file', mediaType, url: `data:${mediaType};base64,${data}` });
}
