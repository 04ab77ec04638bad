// What a chat adds to an answer while that streams, and no chunk holds: the message's id, and the results of its tools.
import type { ChatTransport, UIMessage, UIMessageChunk } from 'ai';
import { isObject, type JsonObject } from '../../model/json.js';

export type Sending = Parameters<ChatTransport<UIMessage>['sendMessages']>[0];

const resultNote = (toolCallId: string): string => `result ${toolCallId}`;

/** Through JSON, since a framework's proxies cannot be posted to a worker. */
const asJson = (notes: object): JsonObject => JSON.parse(JSON.stringify(notes)) as JsonObject;

/** Metadata is never sent, so it may be anything. What is not JSON is not stored, and its request still goes. */
function notesOfMetadata(metadata: unknown): JsonObject {
  try {
    return asJson({ metadata });
  } catch {
    return {};
  }
}

/** What another page needs, to ask for the reply as this request did. */
export function notesOfRequest({ trigger, messages, messageId, body, metadata }: Sending, url: string): JsonObject {
  const answered = messages.find(({ id }) => id === messageId) ?? messages.at(-1);
  const isContinued = trigger === 'submit-message' && answered?.role === 'assistant';
  return asJson({ continuedId: isContinued ? answered.id : undefined, body, url, ...notesOfMetadata(metadata) });
}

/** `asked` are the messages that the request had. `openCalls` are those that the chat was given, and to which the server has sent no result. */
export function notesOfAnswer(messages: UIMessage[], asked: UIMessage[], openCalls: ReadonlySet<string>): JsonObject {
  const last = messages.at(-1);
  const isNew = messages.length > asked.length && last?.role === 'assistant';
  const notes: Record<string, unknown> = isNew ? { answerId: last.id } : {};
  for (const part of last?.parts ?? []) {
    if (!('toolCallId' in part) || !openCalls.has(part.toolCallId)) continue;
    const { state, toolCallId, output, errorText } = part;
    const hasResult = state === 'output-available' || state === 'output-error';
    if (hasResult) notes[resultNote(toolCallId)] = { type: `tool-${state}`, toolCallId, output, errorText };
  }
  return asJson(notes);
}

/** Puts those notes back among the chunks. */
export async function* withNotes(
  chunks: ReadableStream<UIMessageChunk>,
  readNotes: () => JsonObject,
): AsyncGenerator<UIMessageChunk, undefined> {
  const { answerId } = readNotes();
  if (typeof answerId === 'string') yield { type: 'start', messageId: answerId };
  // Safari cannot iterate a stream.
  const reader = chunks.getReader();
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    const chunk = next.value;
    yield chunk;
    const result = chunk.type === 'tool-input-available' && readNotes()[resultNote(chunk.toolCallId)];
    if (isObject(result)) yield result as UIMessageChunk;
  }
}
