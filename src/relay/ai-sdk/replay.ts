// Has a chat of the AI SDK build an answer from stored chunks, just as it would from the server's.
import {
  AbstractChat,
  DefaultChatTransport,
  type ChatRequestOptions,
  type ChatState,
  type UIMessage,
  type UIMessageChunk,
} from 'ai';
import type { Turn } from '../../model/conversation.js';
import { isObject, type JsonObject } from '../../model/json.js';
import { replyOf } from '../reply.js';
import type { Thread } from '../thread.js';
import type { ChatHandle } from './chats.js';
import { withJoinedDeltas } from './deltas.js';
import { withNotes } from './notes.js';

export type Chunks = AsyncGenerator<UIMessageChunk, undefined>;

/** The reply's chunks, as the app's own release of the SDK checks them. A refusal rejects with that release's error. */
export async function storedChunks(thread: Thread, id: string, signal: AbortSignal): Promise<Chunks> {
  const readNotes = (): JsonObject => thread.exchangeWith(id)?.notes ?? {};
  const { url } = readNotes();
  const api = typeof url === 'string' ? url : undefined;
  const transport = new DefaultChatTransport({ api, fetch: () => replyOf(thread, id, signal, withJoinedDeltas) });
  const nothing = { chatId: thread.id, messages: [], messageId: undefined, abortSignal: signal };
  return withNotes(await transport.sendMessages({ ...nothing, trigger: 'submit-message' }), readNotes);
}

function streamOf(chunks: Chunks): ReadableStream<UIMessageChunk> {
  const source: UnderlyingDefaultSource<UIMessageChunk> = {
    async pull(controller) {
      const { value } = await chunks.next();
      if (value) controller.enqueue(value);
      else controller.close();
    },
  };
  return new ReadableStream(source, { highWaterMark: 0 });
}

/**
 * Makes the chat ask its transport once more for the reply that follows these messages. `resumeStream` would not do:
 * it starts an empty message, where the reply to a tool's result or an approval goes on with the one before.
 */
export function askAgain(chat: ChatHandle, messages: UIMessage[], { notes = {} }: Turn): Promise<void> {
  // The chat passes these on to the requests that it then makes by itself.
  const options: ChatRequestOptions = { body: isObject(notes.body) ? notes.body : undefined, metadata: notes.metadata };
  if (typeof notes.continuedId === 'string') {
    chat.messages = messages;
    // Left to itself, the chat would go on with any earlier message that has an unsent approval.
    const continuing = { ...options, messageId: notes.continuedId };
    return chat.sendMessage(undefined, continuing);
  }
  // `regenerate` takes off a last message of the assistant's, and needs at least one message.
  const spare: UIMessage[] = messages.at(-1)?.role === 'user' ? [] : [{ id: '', role: 'assistant', parts: [] }];
  chat.messages = [...messages, ...spare];
  return chat.regenerate(options);
}

function copyOf(message: UIMessage): UIMessage {
  return { ...message, parts: message.parts.map((part) => ({ ...part })) };
}

/** A chat that has no callbacks, and that no view shows. */
class QuietChat extends AbstractChat<UIMessage> {}

/** Builds the messages with no callback of the app's, and shows each step. It resolves however the reply ends. */
export async function mirror(
  thread: Thread,
  messages: UIMessage[],
  exchange: Turn,
  signal: AbortSignal,
  show?: (messages: UIMessage[]) => void,
): Promise<UIMessage[]> {
  const change = (messages: UIMessage[]): void => {
    state.messages = messages;
    if (!signal.aborted) show?.([...messages]);
  };
  const state: ChatState<UIMessage> = {
    status: 'ready',
    error: undefined,
    messages: [],
    pushMessage: (message) => change([...state.messages, copyOf(message)]),
    popMessage: () => change(state.messages.slice(0, -1)),
    replaceMessage: (index, message) => change(state.messages.map((old, at) => (at === index ? copyOf(message) : old))),
    snapshot: (value) => structuredClone(value),
  };
  const transport = {
    sendMessages: () => storedChunks(thread, exchange.id, signal).then(streamOf),
    reconnectToStream: () => Promise.resolve(null),
  };
  await askAgain(new QuietChat({ state, transport }), messages, exchange);
  return state.messages;
}
