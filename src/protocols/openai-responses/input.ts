// The `input` of a request.
import { findPart } from '../../model/change.js';
import type { Message } from '../../model/conversation.js';
import type { Json, JsonObject } from '../../model/json.js';
import { isPageCall, type PageCall } from '../../model/page-calls.js';
import { textOf, type ApprovalPart, type Part } from '../../model/parts.js';
import { argumentsOf, resultText, wireId } from '../common/decoding.js';
import { withAlternatingRoles } from '../common/endings.js';
import { withTextFilesInline } from '../common/text-files.js';
import { asText, object } from '../common/wire.js';
import type { HistoryTurn } from '../protocol.js';
import type { State } from './state.js';

const isText = (part: Part): boolean => part.type === 'text' && !!part.text;

const callIdOf = ({ id, meta }: Part): Json => meta?.callId ?? id;

export function userItems(user: Message | undefined): JsonObject[] {
  if (!user) return [];
  const parts = withTextFilesInline(user.parts);
  const text = textOf(parts);
  const files = parts.flatMap((part): JsonObject[] => {
    if (part.type !== 'file') return [];
    if (part.mediaType?.startsWith('image/')) return [{ type: 'input_image', image_url: part.url, detail: 'auto' }];
    return [{ type: 'input_file', filename: part.name, file_data: part.url }];
  });
  return [{ role: 'user', content: files.length ? [...(text ? [{ type: 'input_text', text }] : []), ...files] : text }];
}

/** llama.cpp needs the `type`. OpenAI's models answer worse without the `phase` that they gave. */
function textItem(part: Part): JsonObject {
  return { type: 'message', role: 'assistant', content: textOf([part]), phase: part.meta?.phase };
}

/** Earlier turns go as their words and the page's calls. The API refuses its own calls without their reasoning. */
export function historyItems(history: HistoryTurn<State>[]): JsonObject[] {
  const isSent = (part: Part): boolean => isText(part) || isPageCall(part);
  const itemsOf = (part: Part): JsonObject[] => (isPageCall(part) ? pageCallItems(part) : [textItem(part)]);
  return withAlternatingRoles(history, isSent).flatMap(({ user, answer }) => [
    ...userItems(user),
    ...(answer?.parts.filter(isSent).flatMap(itemsOf) ?? []),
  ]);
}

function decisionItem(approval: ApprovalPart): JsonObject {
  const approve = approval.status === 'approved';
  // The API takes a reason only for a refusal.
  const reason = approve ? undefined : approval.reason;
  return { type: 'mcp_approval_response', approval_request_id: wireId(approval), approve, reason };
}

/** Whether the answer's latest response made this call or request. */
export function isOfLastResponse({ meta }: Part, { state }: HistoryTurn<State>): boolean {
  return asText(meta?.place).startsWith(`${state.round ?? 0}:`);
}

/** The replies to the requests and calls of an answer's last response, for a server that remembers them. */
export function closingItems(turn: HistoryTurn<State>): JsonObject[] {
  // A response that did not end has left nothing behind.
  const parts = turn.state.isOver ? turn.answer?.parts.filter((part) => isOfLastResponse(part, turn)) : undefined;
  return (parts ?? []).flatMap((part): JsonObject[] => {
    if (part.type === 'approval') return [decisionItem(part)];
    const isFunction = part.type === 'tool' && part.meta?.type === 'function_call';
    return isFunction ? [{ type: 'function_call_output', call_id: callIdOf(part), output: resultText(part) }] : [];
  });
}

function pageCallItems(call: PageCall): JsonObject[] {
  const id = callIdOf(call);
  return [
    { type: 'function_call', call_id: id, name: call.name, arguments: argumentsOf(call) },
    { type: 'function_call_output', call_id: id, output: resultText(call) },
  ];
}

/** A reasoning item goes where its words began. llama.cpp ends it only after the calls that it led to. */
function reasoningItems(part: Part, parts: Part[]): Json[] {
  const item = findPart(parts, `item:${wireId(part)}`);
  const isLeftToWords = part.type === 'data' && !!findPart(parts, `reasoning:${wireId(part)}`);
  return item?.type === 'data' && item.name === 'reasoning' && !isLeftToWords ? [item.data] : [];
}

/** An answer so far, with its decisions, for a server that has stored none of it. */
export function answerItems(answer: Message | undefined): Json[] {
  const { parts = [] } = answer ?? {};
  return parts.flatMap((part): Json[] => {
    if (part.type === 'text') return [textItem(part)];
    if (part.type === 'reasoning' || part.type === 'data') return reasoningItems(part, parts);
    if (part.type === 'approval') return part.ofPage ? [] : [object(part.meta?.item), decisionItem(part)];
    if (isPageCall(part)) return pageCallItems(part);
    if (part.type !== 'tool' || part.meta?.type !== 'mcp_call') return [];
    const { name, input, output, error } = part;
    const { server: server_label, approval: approval_request_id } = part.meta;
    const call = { id: callIdOf(part), name, arguments: asText(input), output: asText(output), error };
    return [{ type: 'mcp_call', ...call, server_label, approval_request_id }];
  });
}
