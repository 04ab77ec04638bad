// A message comes in chunks as the model writes it, and again whole once its node has finished.
import type { Json, JsonObject } from '../../model/json.js';
import { isCall, type Part } from '../../model/parts.js';
import { cite, offsetOfCodePoint, startOf } from '../common/citations.js';
import { findCall, putCall, wasDenied } from '../common/decoding.js';
import { blocksIn, isSummary, plainMessage, textIn } from '../common/langchain.js';
import { asText, idOf, number, object, objects, string } from '../common/wire.js';
import type { GraphWriter } from './state.js';
import { noteSaved, noteUnsaved, removeMessage } from './unsaved.js';

/** The middleware that calls a model for its own ends. Only its newer versions also set `lc_internal_call`. */
const INTERNAL_SOURCE = /^(summarization|tool_selection|tool_emulation)$/;

/** A tool can call a model or an agent of its own, whose words are not the answer. */
export const isInTool = (namespace: string): boolean => /(^|\|)tools:/.test(namespace);

function hasComeWhole(id: string | undefined, { state }: GraphWriter): boolean {
  return !!id && !!(state.saved?.includes(id) || state.unlisted?.includes(id));
}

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
  if (message.role !== 'assistant' || hasComeWhole(id, out)) return;
  if (meta.lc_internal_call || INTERNAL_SOURCE.test(asText(meta.lc_source))) return;
  const caller = isInTool(asText(meta.langgraph_checkpoint_ns)) ? callerOf(meta, out) : undefined;
  if (caller) return out.append(caller.id, 'text', textIn(message));
  writeProsePiece('reasoning', reasoningIn(message), id, out);
  writeProsePiece('text', textIn(message), id, out);
  for (const piece of objects(message.tool_call_chunks)) writeCallPiece(piece, id, out);
  noteFinish(message, out);
}

function callerOf({ lc_tool_call_id: id }: JsonObject, out: GraphWriter): Part | undefined {
  return findCall(out, idOf(id)) ?? out.parts.findLast((part) => isCall(part) && part.status === 'running');
}

function writeProsePiece(type: 'text' | 'reasoning', text: string, id: string | undefined, out: GraphWriter): void {
  if (!text) return;
  out[type](text, id && `${type}:${id}`);
  noteUnsaved([id ? `${type}:${id}` : out.parts.at(-1)!.id], out);
}

function writeCallPiece({ id, name, args, index }: JsonObject, messageId: string | undefined, out: GraphWriter): void {
  const place = `${messageId}:${asText(index)}`;
  const callId = idOf(id) ?? out.parts.findLast((part: Part) => part.meta?.place === place)?.id;
  if (!callId) return;
  putCall(out, callId, { name: string(name), meta: { place } });
  out.append(callId, 'inputText', string(args) ?? '');
  noteUnsaved([callId], out);
}

function noteFinish({ response_metadata: metadata }: JsonObject, out: GraphWriter): void {
  const finishReason = string(object(metadata).finish_reason, object(metadata).stop_reason);
  if (finishReason) out.remember({ finishReason });
}

/** A node may hand back the whole thread, so earlier turns are left out. A removal counts wherever it stands. */
function ownMessages(value: Json | undefined, out: GraphWriter): JsonObject[] {
  const messages = objects([value ?? []].flat()).map(plainMessage);
  const question = messages.findIndex(({ id, role }) => role === 'user' && !!id && id === out.state.asked);
  if (question >= 0) return messages.filter(({ role }, at) => at > question || role === 'remove');
  const start = messages.findLastIndex(({ role }) => role === 'user');
  // One message in the person's role is a node's note. With several, the list is the thread.
  const hasNote = messages.filter(({ role }) => role === 'user').length === 1 && !isSummary(messages[start]!);
  const first = hasNote ? start : start + 1;
  const isShown = ({ id }: JsonObject): boolean => !!out.find(`text:${asText(id)}`, 'text');
  return messages.filter((message, at) => at >= first || isShown(message) || message.role === 'remove');
}

/** Reads messages that the thread has. */
export function readMessages(value: Json | undefined, out: GraphWriter): void {
  for (const message of ownMessages(value, out)) {
    if (message.role === 'remove') {
      removeMessage(asText(message.id), out);
      continue;
    }
    noteSaved(writeWhole(message, out), out);
    extendTail(message, out);
  }
}

/** Reads a subgraph's messages. The thread has none of them until the subgraph has finished, and may never. */
export function readInnerMessages(value: Json | undefined, out: GraphWriter): void {
  for (const message of ownMessages(value, out)) {
    const id = idOf(message.id);
    if (message.role !== 'assistant' && message.role !== 'tool') continue;
    const isRepeat = hasComeWhole(id, out);
    const written = writeWhole(message, out);
    if (isRepeat) continue;
    noteUnsaved(written, out);
    if (id) out.remember({ unlisted: [...(out.state.unlisted ?? []), id] });
  }
}

function extendTail(message: JsonObject, out: GraphWriter): void {
  const { saved = [], openCalls = [] } = out.state;
  const id = idOf(message.id);
  // Middleware repeats a message, and so does the run after an interrupt.
  if (id && saved.includes(id)) return;
  out.remember(id ? { saved: [...saved, id] } : { lacksIds: true });
  if (message.role === 'tool') out.remember({ openCalls: openCalls.filter((call) => call !== message.tool_call_id) });
  if (message.role !== 'assistant') return;
  const started = objects(message.tool_calls).flatMap((call) => idOf(call.id) ?? []);
  out.identify(id);
  out.remember({ isAnswered: true, openCalls: [...openCalls, ...started] });
}

/** Returns the ids of the parts that hold it. */
function writeWhole(message: JsonObject, out: GraphWriter): string[] {
  if (message.role === 'tool') writeResult(message, out);
  if (message.role !== 'assistant') return [];
  const id = idOf(message.id);
  const reasoningId = writeProse('reasoning', reasoningIn(message), id, out);
  const textId = writeProse('text', textIn(message), id, out);
  if (textId) writeCitations(message, textId, out);
  const callIds = objects(message.tool_calls).flatMap(({ id: wireId, name, args }) => {
    const callId = idOf(wireId);
    if (callId) putCall(out, callId, { name: string(name), input: args, meta: { message: id } });
    return callId ?? [];
  });
  if (!hasComeWhole(id, out)) {
    noteFinish(message, out);
    addUsage(object(message.usage_metadata), out);
  }
  return [reasoningId ?? [], textId ?? [], callIds].flat();
}

/** Returns the id of the part that holds it. */
function writeProse(type: 'text' | 'reasoning', text: string, id: string | undefined, out: GraphWriter): string | void {
  if (!text) return;
  const own = out.find(`${type}:${id}`, type);
  const last = out.parts.findLast((part) => part.type === type);
  // A node may build a message of its own from what it streamed.
  const isStreamed = last && 'text' in last && last.text === text && out.state.unsaved?.includes(last.id);
  const partId = own?.id ?? (isStreamed ? last.id : id ? `${type}:${id}` : out.nextId(type));
  out.put({ id: partId, type, text, meta: { isWhole: true, message: id } });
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
