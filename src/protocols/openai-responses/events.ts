import { isObject, type JsonObject } from '../../model/json.js';
import type { Refusal } from '../common/decoding.js';
import { failWith, finishBy } from '../common/endings.js';
import { asText, idOf, number, object, objects, string, usageOf } from '../common/wire.js';
import type { Frame } from '../protocol.js';
import { callAt, keepLateSignature, writeAnnotation, writeCallOutputDelta, writeContent, writeItem } from './items.js';
import type { ResponseWriter, State } from './state.js';

/** Events that say nothing which a later one does not say whole. */
const PROGRESS = /\.(added|done|queued|in_progress|searching|interpreting|generating|completed|failed|partial_image)$/;

export function readEvent(event: JsonObject, out: ResponseWriter, { resumed }: Frame<State>): Refusal {
  const type = string(event.type) ?? '';
  const sequence = number(event.sequence_number);
  if (type === 'error' && !event.errorText) return failWith(out, event.error ?? event);
  if (!type.startsWith('response.')) return type === 'keepalive' ? undefined : 'unknown';
  if (resumed && sequence !== undefined && sequence <= (out.state.sequence ?? -1)) return;
  if (out.state.isOver) startRound(out);
  if (out.state.isBackground || type === 'response.created') out.remember({ sequence });
  return readResponseEvent(type.slice('response.'.length), event, out);
}

function startRound(out: ResponseWriter): void {
  out.remember({ round: (out.state.round ?? 0) + 1, isOver: false, response: '', isBackground: false });
}

/** llama.cpp gives no `output_index`, and some of its builds give a call no `id`. */
function keyOfItem({ output_index: index, item_id: itemId, item }: JsonObject): string {
  const { id, call_id: callId } = object(item);
  return asText(index ?? itemId ?? id ?? callId);
}

function readResponseEvent(kind: string, event: JsonObject, out: ResponseWriter): Refusal {
  const response = object(event.response);
  const place = `${out.state.round ?? 0}:${keyOfItem(event)}`;
  const contentPlace = `${place}:${asText(event.content_index ?? 0)}`;
  const { delta } = event;
  if (kind === 'shell_call_output_content.delta') return writeCallOutputDelta(out, object(delta), place);
  if (kind.endsWith('.delta') && typeof delta !== 'string') return 'malformed';
  switch (kind) {
    case 'created':
      out.identify(idOf(response.id));
      return out.remember({
        response: idOf(response.id),
        isBackground: response.background === true,
        // llama.cpp and vLLM store nothing, and do not say so.
        isStored: response.store === true,
      });
    case 'output_item.added':
    case 'output_item.done':
      return isObject(event.item) ? writeItem(out, event.item, place, kind.endsWith('done')) : 'malformed';
    case 'output_text.delta':
    case 'refusal.delta':
      return out.text(delta as string, `text:${contentPlace}`);
    case 'output_text.done':
    case 'refusal.done':
      return writeContent(out, event, contentPlace);
    case 'output_text.annotation.added':
      return writeAnnotation(out, object(event.annotation), contentPlace);
    case 'reasoning_summary_part.added':
      return out.append(`reasoning:${place}`, 'text', '\n\n');
    case 'reasoning_summary_text.delta':
    case 'reasoning_text.delta':
      return out.reasoning(delta as string, `reasoning:${place}`);
    case 'function_call_arguments.delta':
    case 'mcp_call_arguments.delta':
    case 'custom_tool_call_input.delta':
    case 'code_interpreter_call_code.delta':
    case 'shell_call_command.delta':
      return out.append(callAt(out, place)?.id ?? '', 'inputText', delta as string);
    case 'completed':
    case 'incomplete':
    case 'failed':
    case 'cancelled':
      return endResponse(kind, response, out);
    default:
      return PROGRESS.test(`.${kind}`) ? undefined : 'unknown';
  }
}

function endResponse(kind: string, response: JsonObject, out: ResponseWriter): void {
  const round = `${out.state.round ?? 0}:`;
  const hasStreamed = out.parts.some(
    ({ id, meta }) => id.includes(`:${round}`) || asText(meta?.place).startsWith(round),
  );
  // Some servers tell of their items only here.
  if (!hasStreamed) objects(response.output).forEach((item, index) => writeItem(out, item, round + index, true));
  else objects(response.output).forEach((item, index) => keepLateSignature(out, item, round + index));
  if (isObject(response.usage)) addUsage(response.usage, out);
  out.remember({ isOver: true });
  if (kind === 'failed') return failWith(out, response.error);
  if (kind === 'cancelled' || response.status === 'cancelled') return out.end('stopped');
  finishBy(out, kind === 'incomplete' ? (string(object(response.incomplete_details).reason) ?? kind) : 'stop');
}

function addUsage(usage: JsonObject, out: ResponseWriter): void {
  const { inputTokens: input = 0, outputTokens: output = 0, ...rest } = usageOf(usage);
  const [earlierInput, earlierOutput] = out.state.tokens ?? [0, 0];
  const [inputTokens, outputTokens] = [earlierInput + input, earlierOutput + output];
  out.remember({ tokens: [inputTokens, outputTokens] });
  out.usage({ ...rest, inputTokens, outputTokens, totalTokens: inputTokens + outputTokens });
}
