// A message comes in chunks as the model writes it, and again whole once its node has finished.
import type { Json, JsonObject } from '../../model/json.js';
import type { Part } from '../../model/parts.js';
import { cite, offsetOfCodePoint, startOf } from '../common/citations.js';
import { findCall, putCall, wasDenied } from '../common/decoding.js';
import { blocksIn, plainMessage, textIn } from '../common/langchain.js';
import { asText, idOf, number, object, objects, string } from '../common/wire.js';
import type { GraphWriter } from './state.js';

/** Each provider has its own place for it. */
function reasoningIn(message: JsonObject): string {
  const extras = object(message.additional_kwargs);
  const blocks = blocksIn(message).filter(({ type }) => type === 'reasoning' || type === 'thinking');
  const pieces = (blocks.length ? blocks : [object(extras.reasoning)]).flatMap(({ reasoning, thinking, summary }) => [
    string(reasoning, thinking),
    ...objects(summary).map(({ text }) => string(text)),
  ]);
  return pieces.join('') || (string(extras.reasoning_content) ?? '');
}

/** `meta` says where in the graph the chunk was made. */
export function readChunk(chunk: JsonObject, meta: JsonObject, out: GraphWriter): void {
  const message = plainMessage(chunk);
  const id = idOf(message.id);
  if (message.role === 'tool') return writeResult(message, out);
  if (message.role !== 'assistant' || (id && out.state.saved?.includes(id))) return;
  // A tool can call a model of its own, whose words are not the answer.
  const caller = /(^|\|)tools:/.test(asText(meta.langgraph_checkpoint_ns)) ? out.state.openCalls?.at(-1) : undefined;
  if (caller) return out.append(caller, 'text', textIn(message));
  out.reasoning(reasoningIn(message), id && `reasoning:${id}`);
  out.text(textIn(message), id && `text:${id}`);
  for (const piece of objects(message.tool_call_chunks)) writeCallPiece(piece, id, out);
  noteFinish(message, out);
}

function writeCallPiece({ id, name, args, index }: JsonObject, messageId: string | undefined, out: GraphWriter): void {
  const place = `${messageId}:${asText(index)}`;
  const callId = idOf(id) ?? out.parts.findLast((part: Part) => part.meta?.place === place)?.id;
  if (!callId) return;
  putCall(out, callId, { name: string(name), meta: { place } });
  out.append(callId, 'inputText', string(args) ?? '');
}

function noteFinish({ response_metadata: metadata }: JsonObject, out: GraphWriter): void {
  const finishReason = string(object(metadata).finish_reason, object(metadata).stop_reason);
  if (finishReason) out.remember({ finishReason });
}

/** Reads the messages of an update or a state. A node may hand back the whole thread, so earlier turns are left out. */
export function readMessages(value: Json | undefined, out: GraphWriter): void {
  const messages = objects([value ?? []].flat()).map(plainMessage);
  for (const message of messages.slice(messages.findLastIndex(({ role }) => role === 'user') + 1)) {
    readWhole(message, out);
  }
}

function readWhole(message: JsonObject, out: GraphWriter): void {
  const { saved = [], openCalls = [] } = out.state;
  const id = idOf(message.id);
  const isRepeat = !!id && saved.includes(id);
  if (!isRepeat && message.role === 'assistant') out.identify(id);
  if (!isRepeat) out.remember(id ? { saved: [...saved, id] } : { lacksIds: true });
  if (message.role === 'tool') {
    out.remember({ openCalls: openCalls.filter((callId) => callId !== message.tool_call_id) });
    return writeResult(message, out);
  }
  if (message.role !== 'assistant') return;
  writeProse('reasoning', reasoningIn(message), id, out);
  const textId = writeProse('text', textIn(message), id, out);
  if (textId) writeCitations(message, textId, out);
  const started = objects(message.tool_calls).flatMap(({ id: wireId, name, args }) => {
    const callId = idOf(wireId);
    if (callId) putCall(out, callId, { name: string(name), input: args });
    return callId ?? [];
  });
  // Middleware repeats a message, and so does the run after an interrupt.
  if (isRepeat) return;
  out.remember({ isAnswered: true, openCalls: [...openCalls, ...started] });
  noteFinish(message, out);
  addUsage(object(message.usage_metadata), out);
}

/** Returns the id of the part that holds it. */
function writeProse(type: 'text' | 'reasoning', text: string, id: string | undefined, out: GraphWriter): string | void {
  if (!text) return;
  const own = out.find(`${type}:${id}`, type);
  const last = out.parts.findLast((part) => part.type === type);
  // A node may build a message of its own from what it streamed.
  const isStreamed = last && 'text' in last && last.text === text && !last.meta?.isWhole;
  const partId = own?.id ?? (isStreamed ? last.id : id ? `${type}:${id}` : out.nextId(type));
  out.put({ id: partId, type, text, meta: { isWhole: true } });
  return partId;
}

function writeCitations(message: JsonObject, textId: string, out: GraphWriter): void {
  let start = startOf(out, textId);
  for (const block of blocksIn(message).filter(({ type }) => type === 'text')) {
    const text = string(block.text) ?? '';
    // A citation without a position is about its whole block.
    for (const citation of objects(block.annotations ?? block.citations)) {
      const url = string(citation.url);
      const title = string(citation.title, citation.document_title, citation.filename);
      const end = offsetOfCodePoint(text, number(citation.end_index, citation.endIndex)) ?? text.length;
      const excerpt = string(citation.cited_text, citation.citedText);
      if (url ?? title) cite(out, { id: `source:${url ?? title}`, url, title, excerpt }, start + end);
    }
    start += text.length;
  }
}

function writeResult(message: JsonObject, out: GraphWriter): void {
  const id = findCall(out, idOf(message.tool_call_id))?.id;
  if (!id) return;
  if (wasDenied(out, id)) putCall(out, id, { status: 'denied' });
  else if (message.status === 'error') putCall(out, id, { status: 'error', error: textIn(message) });
  else putCall(out, id, { status: 'done', output: message.content ?? null });
}

/** An answer takes one call of the model for each step. */
function addUsage(usage: JsonObject, out: GraphWriter): void {
  if (number(usage.input_tokens, usage.output_tokens) === undefined) return;
  const [input, output] = out.state.tokens ?? [0, 0];
  const inputTokens = input + (number(usage.input_tokens) ?? 0);
  const outputTokens = output + (number(usage.output_tokens) ?? 0);
  out.remember({ tokens: [inputTokens, outputTokens] });
  out.usage({ inputTokens, outputTokens, totalTokens: inputTokens + outputTokens });
}
