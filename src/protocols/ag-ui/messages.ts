// A turn as the messages of a run's input.
import type { Message } from '../../model/conversation.js';
import type { JsonObject } from '../../model/json.js';
import { textOf, type CallPart, type Part } from '../../model/parts.js';
import { resultText, wireId } from '../common/decoding.js';
import { withTextFilesInline } from '../common/text-files.js';
import { asText, list, object, string } from '../common/wire.js';

export function userMessage(message: Message): JsonObject {
  // TanStack AI fails at a document that is text, and LangGraph's adapter hands it to the model as a file.
  const parts = withTextFilesInline(message.parts);
  const text = textOf(parts);
  const files = parts.flatMap((part) => {
    if (part.type !== 'file') return [];
    const { url = '', mediaType: mimeType = 'application/octet-stream' } = part;
    const source = { type: 'data', value: url.slice(url.indexOf(',') + 1), mimeType };
    const type = /^(image|audio|video)\//.exec(mimeType)?.[1] ?? 'document';
    return { type, source, metadata: part.name ? { filename: part.name } : undefined };
  });
  const content = files.length ? [...(text ? [{ type: 'text', text }] : []), ...files] : text;
  return { id: message.id, role: 'user', content };
}

function addCall(message: JsonObject, { id, name, input = {}, exactInput, meta = {} }: CallPart): void {
  const { encryptedValue, ofProvider } = meta;
  const call = { id, type: 'function', function: { name, arguments: exactInput ?? asText(input) }, encryptedValue };
  message.toolCalls = [...list(message.toolCalls), call];
  if (!ofProvider) return;
  const { toolCallMetadata } = object(object(message.metadata).tanstack);
  message.metadata = { tanstack: { toolCallMetadata: { ...object(toolCallMetadata), [id]: ofProvider } } };
}

/** The interrupts of one answer that a request replies to. */
export interface Replied {
  interrupts: string[];
  /** A new message has taken the place of the person's replies. */
  areCancelled?: boolean;
}

/**
 * Pydantic AI, which names an interrupt so, refuses to cancel one whose call has a result. TanStack AI and CopilotKit
 * need that result, since they would put their own after the new message.
 */
const answersCancelledCall = (call: CallPart): boolean => call.meta?.interrupt === `int-${call.id}`;

/** A call without a result would make the model refuse every later message, unless one of these holds. */
function goesWithoutResult(call: CallPart, { interrupts, areCancelled }: Replied): boolean {
  const { output, page, status, meta } = call;
  if (output === undefined && meta?.ofProvider) return true;
  // The run that resumes its interrupt writes the result. A sibling's interrupt holds it up as well.
  const isInterrupted = output === undefined && !page && interrupts.includes(asText(meta?.interrupt));
  if (areCancelled) return isInterrupted && answersCancelledCall(call);
  return isInterrupted || (status === 'running' && interrupts.length > 0);
}

function resultMessage(call: CallPart): JsonObject {
  const { id, output, error, page, meta } = call;
  const { resultId = `${id}-result`, inParts, resultValue: encryptedValue } = meta ?? {};
  const content = inParts ? output : page || output === undefined ? resultText(call) : asText(output);
  return { id: resultId, role: 'tool', toolCallId: id, content, error, encryptedValue };
}

export function answerMessages(parts: readonly Part[], replied: Replied): JsonObject[] {
  // Each message is followed by the results of its calls.
  const groups = new Map<string, JsonObject[]>();
  const group = (id: string, role = 'assistant'): JsonObject[] =>
    groups.get(role + id) ?? groups.set(role + id, [{ id, role }]).get(role + id)!;
  for (const part of parts) {
    if (part.type === 'text' || part.type === 'reasoning') {
      const [message] = group(wireId(part), part.type === 'text' ? undefined : part.type);
      Object.assign(message!, { content: part.text, encryptedValue: part.meta?.encryptedValue });
    } else if (part.type === 'tool' && !part.parent) {
      const messages = group(string(part.meta?.messageId) ?? part.id);
      addCall(messages[0]!, part);
      if (!goesWithoutResult(part, replied)) messages.push(resultMessage(part));
    }
  }
  return [...groups.values()].flat();
}
