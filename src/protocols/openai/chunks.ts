import { defined, isObject, type Json, type JsonObject } from '../../model/json.js';
import { textOf, type Part } from '../../model/parts.js';
import type { Writer } from '../../model/writer.js';
import { cite, offsetOfCodePoint } from '../common/citations.js';
import { closeInput, findCall, putCall, writeProse, type Fit, type Refusal } from '../common/decoding.js';
import { failWith, finishBy } from '../common/endings.js';
import { idOf, list, number, object, objects, string, usageOf } from '../common/wire.js';
import { isError } from './signature.js';
import { dropSignedReasoning, keepSignedReasoning } from './signed-reasoning.js';
import { expectThinking, flushThinking, writeContent, type ThinkingState } from './thinking.js';

export interface State extends Fit, ThinkingState {
  /** The hosts that use this field for reasoning want it back with a step's calls. */
  hasReasoningContent: boolean;
}

export function readChunk(chunk: JsonObject, out: Writer<State>, isResumed: boolean): Refusal {
  if (isError(chunk)) {
    closeAll(out);
    return failWith(out, chunk.error);
  }
  if (!Array.isArray(chunk.choices)) return 'unknown';
  if (isObject(chunk.usage)) out.usage(usageOf(chunk.usage));
  const choice = objects(chunk.choices).find(({ index }) => !index) ?? {};
  const delta = object(choice.delta);
  // The request with this call's result was lost, and the server replays the stream before it.
  if (isResumed && objects(delta.tool_calls).some(({ id }) => findCall(out, idOf(id))?.page)) return out.gone();
  // Some gateways give each chunk an id of its own.
  if (!('serverId' in out.state)) out.identify(idOf(chunk.id));
  if (delta.reasoning_content) out.remember({ hasReasoningContent: true });
  writeProse(out, 'reasoning', string(delta.reasoning_content, delta.reasoning));
  keepSignedReasoning(out, delta);
  writeDelta(out, delta.content);
  writeProse(out, 'text', string(delta.refusal));
  for (const piece of objects(delta.tool_calls)) writeCall(out, piece);
  if (isObject(delta.function_call)) writeCall(out, { function: delta.function_call });
  for (const image of objects(delta.images)) writeImage(out, string(object(image.image_url).url));
  writeSources(out, chunk, delta);
  if (!choice.finish_reason) return;
  closeAll(out);
  const hasCalls = out.parts.some((part) => part.type === 'tool' && !part.page);
  if (hasCalls) expectThinking(out);
  else dropSignedReasoning(out);
  finishBy(out, choice.finish_reason, choice.error);
}

/** The stream brings no more, so what was held back or left open is whole. */
export function closeAll(out: Writer<State>): void {
  flushThinking(out);
  for (const { id } of out.parts) closeInput(out, id);
}

/** Mistral gives a list of chunks in place of a string. */
function writeDelta(out: Writer<State>, content: Json | undefined): void {
  if (typeof content === 'string') return writeContent(out, content);
  for (const item of objects(content)) {
    if (item.type === 'text') writeContent(out, string(item.text) ?? '');
    if (item.type !== 'thinking') continue;
    const pieces = objects(item.thinking).map(({ text }) => string(text) ?? '');
    writeProse(out, 'reasoning', string(item.thinking) ?? pieces.join(''));
  }
}

function writeImage(out: Writer<State>, url: string | undefined): void {
  if (!url || out.parts.some((part) => part.type === 'file' && part.url === url)) return;
  out.put({ id: out.nextId('file'), type: 'file', url, mediaType: /^data:([^;,]+)/.exec(url)?.[1] ?? 'image/*' });
}

/** Perplexity repeats its sources on every chunk, and numbers them by their order in `citations`. */
function writeSources(out: Writer<State>, chunk: JsonObject, delta: JsonObject): void {
  const sources = [
    ...list(chunk.citations).map((url, at): JsonObject => ({ url, anchor: `[${at + 1}]` })),
    ...objects(chunk.search_results),
    ...objects(delta.annotations).map((annotation) => object(annotation.url_citation)),
  ];
  for (const source of sources) {
    const url = string(source.url);
    const excerpt = string(source.snippet, source.content);
    const end = number(source.end_index);
    const at = end === undefined ? undefined : offsetOfCodePoint(textOf(out.parts), end);
    const [title, anchor] = [string(source.title), string(source.anchor)];
    if (url) cite(out, { id: `source:${url}`, url, title, excerpt, anchor }, at);
  }
}

/** Some hosts leave out `index`, and others give every call the same one, so a new id always starts a call. */
function writeCall(out: Writer<State>, piece: JsonObject): void {
  const index = number(piece.index);
  const wireId = idOf(piece.id);
  // Some hosts count their ids from the start in each response.
  const continues = (part: Part): boolean => {
    if (part.type !== 'tool' || part.page) return false;
    return wireId ? (part.meta?.id ?? part.id) === wireId : index === undefined || part.meta?.index === index;
  };
  const isTaken = !!findCall(out, wireId)?.page;
  const id = out.parts.findLast(continues)?.id ?? (wireId && !isTaken ? wireId : out.nextId('tool'));
  const { name, arguments: text } = object(piece.function);
  // Gemini needs its signature back, which its own API and LiteLLM give in different fields.
  const signed = { extra: piece.extra_content, providerFields: piece.provider_specific_fields ?? undefined };
  const meta = defined({ index, id: isTaken ? wireId : undefined, ...signed });
  putCall(out, id, { name: string(name), meta: Object.keys(meta).length ? meta : undefined });
  out.append(id, 'inputText', string(text) ?? '');
}
