// The `input` of a request.
import type { Message } from '../../model/conversation.js';
import type { Json, JsonObject } from '../../model/json.js';
import { textOf, type ApprovalPart, type Part } from '../../model/parts.js';
import { UNFINISHED, wireId } from '../decoding.js';
import { withAlternatingRoles } from '../endings.js';
import type { HistoryTurn } from '../protocol.js';
import { asText, object } from '../wire.js';
import type { State } from './state.js';

const isText = (part: Part): boolean => part.type === 'text' && !!part.text;

export function userItems(user: Message | undefined): JsonObject[] {
  if (!user) return [];
  const text = textOf(user.parts);
  const files = user.parts.flatMap((part): JsonObject[] => {
    if (part.type !== 'file') return [];
    if (part.mediaType?.startsWith('image/')) return [{ type: 'input_image', image_url: part.url, detail: 'auto' }];
    return [{ type: 'input_file', filename: part.name, file_data: part.url }];
  });
  return [{ role: 'user', content: files.length ? [...(text ? [{ type: 'input_text', text }] : []), ...files] : text }];
}

/** Earlier turns go as their words alone. The API refuses a call that comes without its result or its reasoning. */
export function historyItems(history: HistoryTurn<State>[]): JsonObject[] {
  return withAlternatingRoles(history, isText).flatMap(({ user, answer }) => {
    const texts = answer?.parts.filter(isText).map((part) => textOf([part])) ?? [];
    return [...userItems(user), ...(texts.length ? [{ role: 'assistant', content: texts.join('\n\n') }] : [])];
  });
}

export function decisionItem(approval: ApprovalPart): JsonObject {
  const approve = approval.status === 'approved';
  // The API takes a reason only for a refusal.
  const reason = approve ? undefined : approval.reason;
  return { type: 'mcp_approval_response', approval_request_id: wireId(approval), approve, reason };
}

/** What closes the requests and calls of an answer's last response, for a server that remembers them. */
export function closingItems({ answer, state }: HistoryTurn<State>): JsonObject[] {
  // A response that did not end has left nothing behind.
  if (!state.isOver) return [];
  return (answer?.parts ?? []).flatMap((part): JsonObject[] => {
    if (part.type === 'approval') return part.status === 'expired' ? [decisionItem(part)] : [];
    const isLast = asText(part.meta?.place).startsWith(`${state.round ?? 0}:`);
    const isOpenCall = isLast && part.meta?.type === 'function_call';
    return isOpenCall ? [{ type: 'function_call_output', call_id: part.id, output: UNFINISHED }] : [];
  });
}

/** An answer so far, with its decisions, for a server that has stored none of it. */
export function answerItems(answer: Message | undefined): Json[] {
  return (answer?.parts ?? []).flatMap((part): Json[] => {
    if (part.type === 'text') return [{ role: 'assistant', content: part.text }];
    if (part.type === 'data') return part.name === 'reasoning' ? [part.data] : [];
    if (part.type === 'approval') return [object(part.meta?.item), decisionItem(part)];
    if (part.type !== 'tool' || part.meta?.type !== 'mcp_call') return [];
    const { id, name, input, output, error } = part;
    const { server: server_label, approval: approval_request_id } = part.meta;
    const call = { id, name, arguments: asText(input), output: asText(output), error };
    return [{ type: 'mcp_call', ...call, server_label, approval_request_id }];
  });
}
