import { findPart } from '../../model/change.js';
import type { Message } from '../../model/conversation.js';
import type { JsonObject } from '../../model/json.js';
import { errorOf } from '../../model/page-calls.js';
import type { ApprovalPart, CallPart, DataPart, Part } from '../../model/parts.js';
import type { Writer } from '../../model/writer.js';
import { UNFINISHED, wireId } from '../common/decoding.js';
import { isSaid } from '../common/endings.js';
import { object, objects, string } from '../common/wire.js';
import { METADATA, readChunk, type State } from './chunks.js';

/** A message as the AI SDK's `UIMessage`. `decided` holds the approvals that this request delivers. */
export function toUiMessage({ id, role, parts }: Message, decided: Part[] = []): JsonObject & { parts: JsonObject[] } {
  const uiParts: JsonObject[] = [];
  const spoken = new Set(parts.filter(isSaid).map(({ meta }) => meta?.step));
  let step;
  for (const part of parts) {
    const approval = findPart(parts, `approval:${part.id}`) as ApprovalPart | undefined;
    const delivered = decided.some(({ id }) => id === approval?.id);
    const uiPart = part.type === 'tool' ? toToolPart(part, approval, delivered) : toUiPart(part);
    // Each step becomes a message to the model, which refuses one that has only reasoning.
    if (!uiPart || (part.type === 'reasoning' && !spoken.has(part.meta?.step))) continue;
    // A model must see a tool's result before the text that was written from it.
    if (part.meta?.step !== step) uiParts.push({ type: 'step-start' });
    step = part.meta?.step;
    uiParts.push(uiPart);
  }
  return { id, role, parts: uiParts, metadata: (findPart(parts, METADATA) as DataPart | undefined)?.data };
}

function toUiPart(part: Part): JsonObject | false {
  const { providerMetadata, whole, id, mediaType = 'text/plain', filename } = part.meta ?? {};
  if (whole) return object((part as DataPart).data);
  switch (part.type) {
    case 'text':
    case 'reasoning':
      return !!(part.text || providerMetadata) && { type: part.type, text: part.text, providerMetadata };
    case 'file': {
      const { type, url, name } = part;
      return !!url && { type, url, mediaType: part.mediaType ?? mediaType, filename: name, providerMetadata };
    }
    case 'source': {
      const { url, title } = part;
      const sourceId = wireId(part);
      if (url) return { type: 'source-url', sourceId, url, title };
      return { type: 'source-document', sourceId, title: title ?? '', mediaType, filename };
    }
    case 'data':
      return !part.internal && { type: `data-${part.name}`, id, data: part.data };
    default:
      return false;
  }
}

export function toToolPart(call: CallPart, request: ApprovalPart | undefined, delivered: boolean): JsonObject {
  const { step, dynamic, ...meta } = call.meta ?? {};
  const approved = request?.status === 'approved';
  const approval =
    approved || request?.status === 'denied' ? { ...request.meta, approved, reason: request.reason } : undefined;
  const part = {
    ...(dynamic ? { type: 'dynamic-tool', toolName: call.name } : { type: `tool-${call.name}` }),
    toolCallId: call.id,
    title: call.label,
    input: call.input ?? {},
    ...meta,
    approval,
  };
  if (delivered) return { ...part, state: 'approval-responded' };
  if (approval && !approved) return { ...part, state: 'output-denied' };
  if (call.status === 'done') return { ...part, state: 'output-available', output: call.output ?? null };
  // A call without a result would make the model refuse every later message.
  return { ...part, state: 'output-error', errorText: errorOf(call) ?? UNFINISHED };
}

/** Writes a stored `UIMessage` as the chunks that would have streamed it. */
export function readUiMessage(message: JsonObject, out: Writer<State>): void {
  const write = (type: string, fields?: JsonObject): unknown => readChunk({ ...fields, type }, out);
  write('start', { messageId: message.id, messageMetadata: message.metadata });
  for (const part of objects(message.parts)) {
    const type = string(part.type) ?? '';
    if (type === 'text' || type === 'reasoning') {
      write(`${type}-delta`, { ...part, delta: part.text });
      write(`${type}-end`, part);
    } else if (part.toolCallId) {
      const dynamic = type === 'dynamic-tool';
      const toolName = dynamic ? part.toolName : type.slice(5);
      write('tool-input-available', { ...part, toolName, dynamic, providerMetadata: part.callProviderMetadata });
      const { id, approved, reason, requestReason, descriptor, ...rest } = object(part.approval);
      const request = { ...rest, toolCallId: part.toolCallId, approvalId: id, approvalDescriptor: descriptor };
      if (id) write('tool-approval-request', { ...request, reason: requestReason });
      if (approved !== undefined) write('tool-approval-response', { approvalId: id, approved, reason });
      const state = string(part.state) ?? '';
      if (state.startsWith('output'))
        write(`tool-${state}`, { ...part, providerMetadata: part.resultProviderMetadata });
    } else write(type === 'step-start' ? 'start-step' : type, part);
  }
}
