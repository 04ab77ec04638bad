import { defined, isObject, type Json, type JsonObject } from '../../model/json.js';
import type { Writer } from '../../model/writer.js';
import { cite, placeIn } from '../common/citations.js';
import {
  findCall,
  putApproval,
  putCall,
  putInternal,
  wasDenied,
  wireId,
  type Fit,
  type Refusal,
} from '../common/decoding.js';
import { failAloud, finishBy } from '../common/endings.js';
import { linkInMetadata } from '../common/mcp-apps.js';
import { errorText, idOf, number, object, objects, string, usageOf } from '../common/wire.js';
import { isCommonChunk, PROSE, TOOL } from './signature.js';

export interface State extends Fit {
  /** The server's id for the answer. */
  messageId: string;
  /** How many steps have started. Each part has its step in `meta`, beside the fields that go back as they came. */
  step: number;
  /** The latest step has reached its end. */
  hasStepFinished: boolean;
  /** Part ids by wire id: of open text and reasoning, and of calls whose id an earlier step used. */
  open: Record<string, string | undefined>;
  /** How many parts have come without an id. */
  unnamed: number;
  /** Mastra has said, in a part of its own, that a call waits for approval. */
  isGated: boolean;
}

export const METADATA = 'message-metadata';

/** Writes one chunk of a UI message stream. */
export function readChunk(chunk: JsonObject, out: Writer<State>): Refusal {
  const type = string(chunk.type) ?? '';
  const { step, unnamed = 0 } = out.state;
  const meta = defined({ step, providerMetadata: chunk.providerMetadata ?? undefined });
  // Counted apart from other parts, so that a stored copy of the answer gives the same ids.
  const nextId = (): string => {
    out.remember({ unnamed: unnamed + 1 });
    return `item:${unnamed}`;
  };
  const [, kind, phase] = PROSE.exec(type) ?? [];
  if (kind) return readProse(chunk, out, kind as 'text' | 'reasoning', phase, meta);
  if (TOOL.test(type)) return readTool(chunk, out, type.slice(5));
  if (type === 'data-tool-call-approval') out.remember({ isGated: true });
  if (type.startsWith('data-')) {
    const { data = null, transient } = chunk;
    const key = idOf(chunk.id);
    if (transient) return putInternal(out, type.slice(5), data, `transient:${type}:${key}`);
    const id = key ? `${type}:${key}` : nextId();
    return out.put({ id, type: 'data', name: type.slice(5), data, meta: defined({ step, id: key }) });
  }

  switch (type) {
    case 'start':
      if (!isCommonChunk(chunk)) return 'unknown';
      // Merged streams can finish and start again.
      out.reopen();
      out.remember({ messageId: idOf(chunk.messageId, out.state.messageId) });
      out.identify(out.state.messageId);
      return readMetadata(chunk, out);
    case METADATA:
      return readMetadata(chunk, out);
    case 'start-step':
      out.reopen();
      return out.remember({ step: (step ?? 0) + 1, hasStepFinished: false });
    case 'finish-step':
      return out.remember({ hasStepFinished: true });
    case 'reset-step':
      for (const part of out.parts.filter((part) => part.meta?.step === step)) {
        out.remove(part.id);
        out.remove(`approval:${part.id}`);
      }
      return out.remember({ open: {} });
    case 'source-url':
    case 'source-document':
      return putSource(out, idOf(chunk.sourceId) ?? nextId(), chunk);
    case 'file':
    case 'reasoning-file': {
      const url = string(chunk.url);
      if (!url) return 'malformed';
      const file = { url, mediaType: string(chunk.mediaType), name: string(chunk.filename) };
      if (type === 'file') return out.put({ id: nextId(), type, ...file, meta });
      break;
    }
    case 'custom':
      if (!string(chunk.kind)) return 'unknown';
      break;
    case 'steering-message':
      break;
    case 'error':
      return failAloud(out, chunk.errorText ?? chunk);
    case 'abort':
      return out.end('stopped');
    case 'finish':
      readMetadata(chunk, out);
      return finishBy(out, chunk.finishReason);
    default:
      return 'unknown';
  }

  // What is left is no part of the answer, but the model needs it back.
  const id = nextId();
  const label = string(
    objects(chunk.parts)
      .map((part) => string(part.text, part.filename))
      .join(' '),
  );
  const whole = { step, whole: true };
  if (label) out.put({ id, type: 'note', label, data: chunk, meta: whole });
  else out.put({ id, type: 'data', name: string(chunk.kind) ?? type, data: chunk, internal: true, meta: whole });
}

function readProse(
  chunk: JsonObject,
  out: Writer<State>,
  type: 'text' | 'reasoning',
  phase: string | undefined,
  meta: JsonObject,
): Refusal {
  if (phase === 'delta' && typeof chunk.delta !== 'string') return 'malformed';
  const { open } = out.state;
  const key = `${type}:${idOf(chunk.id)}`;
  let id = open?.[key];
  if (phase === 'start' || (phase === 'delta' && !id)) {
    id = out.nextId(type);
    out.remember({ open: { ...open, [key]: id } });
    out.put({ id, type, text: '', meta: Object.keys(meta).length ? meta : undefined });
  }
  const part = out.find(id, type);
  if (!part) return;
  if (meta.providerMetadata) out.update({ id: part.id, type, meta: { ...meta, step: part.meta?.step } });
  if (phase === 'delta') out[type](chunk.delta as string, id);
  if (phase !== 'end') return;
  out.remember({ open: defined({ ...open, [key]: undefined }) });
  if (!part.text && !part.meta?.providerMetadata && !meta.providerMetadata) out.remove(part.id);
  for (const { source, citedText, endIndex } of objects(chunk.citations)) {
    const key = idOf(object(source).id, object(source).url);
    if (key) putSource(out, key, object(source), citedText, placeIn(out, part.id, number(endIndex)));
  }
}

function putSource(out: Writer<State>, key: string, source: JsonObject, excerpt?: Json, at?: number): void {
  const { step } = out.state;
  const meta = defined({ step, mediaType: string(source.mediaType), filename: string(source.filename) });
  const title = string(source.title, source.filename);
  cite(out, { id: `source:${key}`, url: string(source.url), title, excerpt: string(excerpt), meta }, at);
}

function readTool(chunk: JsonObject, out: Writer<State>, event: string): Refusal {
  if (event === 'approval-response') {
    const part = out.parts.findLast(({ type, meta }) => type === 'approval' && meta?.id === chunk.approvalId);
    const status = chunk.approved ? 'approved' : 'denied';
    return part ? putApproval(out, wireId(part), { status, reason: string(chunk.reason) }) : 'malformed';
  }
  const toolCallId = idOf(chunk.toolCallId);
  if (!toolCallId) return 'malformed';
  const { step, open } = out.state;
  const key = `tool:${toolCallId}`;
  let id = open?.[key] ?? toolCallId;
  let old = findCall(out, id);
  // A stream need not mark its steps, but what follows a page's result is always another.
  const isOfEarlierStep = old && old.status !== 'running' && (old.page ?? old.meta?.step !== step);
  if (isOfEarlierStep && chunk.toolName && event.startsWith('input')) {
    const byStep = `${toolCallId}:${step ?? 0}`;
    id = findCall(out, byStep) ? out.nextId(byStep) : byStep;
    old = undefined;
    out.remember({ open: { ...open, [key]: id } });
  }
  const { input, output = null, providerExecuted, toolMetadata } = chunk;
  const meta = Object.entries({
    step: old ? old.meta?.step : step,
    toolCallId: id === toolCallId ? null : toolCallId,
    dynamic: chunk.dynamic || null,
    providerExecuted,
    toolMetadata,
    [event.startsWith('output') ? 'resultProviderMetadata' : 'callProviderMetadata']: chunk.providerMetadata,
  }).filter(([, value]) => value !== null && value !== undefined);
  putCall(out, id, {
    name: string(chunk.toolName),
    label: string(chunk.title),
    input,
    app: linkInMetadata(toolMetadata),
    meta: meta.length ? Object.fromEntries(meta) : undefined,
  });

  if (event === 'input-delta') {
    if (old?.input === undefined) out.append(id, 'inputText', string(chunk.inputTextDelta) ?? '');
  } else if (event === 'approval-request') {
    const { approvalDescriptor: descriptor, inputSchemaInput, isAutomatic, signature } = chunk;
    const requestReason = string(chunk.reason);
    putApproval(out, id, {
      // The server decides an automatic one itself, in the next chunk.
      status: isAutomatic ? 'bypassed' : undefined,
      callId: id,
      prompt: requestReason,
      meta: defined({ id: chunk.approvalId, descriptor, inputSchemaInput, isAutomatic, signature, requestReason }),
    });
  } else if (event.startsWith('output') && wasDenied(out, id)) putCall(out, id, { status: 'denied' });
  else if (event.endsWith('error')) putCall(out, id, { status: 'error', error: errorText(chunk.errorText) });
  else if (event === 'output-denied') putCall(out, id, { status: 'denied' });
  else if (event === 'output-available') {
    putCall(out, id, chunk.preliminary ? { partial: [output] } : { status: 'done', output });
  }

  // An output shows that the approval was decided, perhaps on another device.
  if (event.startsWith('output') && out.find(`approval:${id}`, 'approval')?.status === 'pending') {
    putApproval(out, id, { status: event === 'output-denied' ? 'denied' : 'approved' });
  }
}

function readMetadata({ messageMetadata }: JsonObject, out: Writer<State>): void {
  if (messageMetadata === undefined || messageMetadata === null) return;
  const metadata = merge(out.find(METADATA, 'data')?.data, messageMetadata);
  putInternal(out, METADATA, metadata, METADATA);
  const { usage } = object(metadata);
  if (isObject(usage)) out.usage(usageOf(usage));
}

function merge(old: Json | undefined, next: Json): Json {
  if (!isObject(old) || !isObject(next)) return next;
  const merged = Object.entries(next).map(([key, value]) => [key, merge(old[key], value!)] as const);
  return { ...old, ...Object.fromEntries(merged) };
}
