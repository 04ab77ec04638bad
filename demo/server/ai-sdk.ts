import type { ServerResponse } from 'node:http';
import {
  convertToModelMessages,
  createUIMessageStream,
  generateId,
  JsonToSseTransformStream,
  safeValidateUIMessages,
  UI_MESSAGE_STREAM_HEADERS,
  type UIMessage,
  type UIMessageChunk,
} from 'ai';
import { createResumableStreamContext } from 'resumable-stream/generic';
import { z } from 'zod';
import { describeFailure, type Agent, type DataChunk, type PageTools } from './agent.js';
import type { Backplane } from './backplane.js';
import { HttpError, openEventStream, readJson, sendJson, type Routes } from './http.js';

const PageTool = z.object({ description: z.string(), parameters: z.record(z.string(), z.unknown()) });
const Submission = z.object({
  id: z.string().min(1),
  messages: z.array(z.unknown()),
  tools: z.record(z.string(), PageTool).optional(),
});

const ONE_DAY = { EX: 24 * 60 * 60 };

interface Chat {
  messages: UIMessage[];
  /** The stream of the latest run. */
  streamId?: string;
}

/** Reads along, and may keep a message from the agent. */
export interface Overseer {
  /** Whether a person takes this message, so that no answer follows. */
  takes(chatId: string, message: UIMessage): boolean;
  answered(chatId: string, message: UIMessage): void;
}

/** The AI SDK's chat route with replay, stop and history. Any replica on the same backplane can serve any of them. */
export function aiSdkRoutes(
  agent: Agent,
  { publisher, subscriber }: Backplane,
  path = '/api/chat',
  overseer?: Overseer,
): Routes {
  const streams = createResumableStreamContext({ waitUntil: null, publisher, subscriber });
  const save = (id: string, chat: Chat): Promise<unknown> => publisher.set(`chat:${id}`, JSON.stringify(chat), ONE_DAY);

  async function load(id: string): Promise<Chat> {
    const stored = await publisher.get(`chat:${id}`);
    return stored ? (JSON.parse(String(stored)) as Chat) : { messages: [] };
  }

  async function claim(idempotencyKey: string): Promise<void> {
    const key = `sent:${idempotencyKey}`;
    if ((await publisher.incr(key)) > 1) throw new HttpError(409, 'This message was already submitted. Resume it.');
    await publisher.set(key, '1', ONE_DAY);
  }

  async function startRun(
    id: string,
    messages: UIMessage[],
    tools?: PageTools,
  ): Promise<ReadableStream<string> | null> {
    const streamId = generateId();
    const abort = new AbortController();
    let hasFailed = false;
    const prompt = await convertToModelMessages(messages, { ignoreIncompleteToolCalls: true });
    await subscriber.subscribe(`stop:${streamId}`, () => abort.abort());
    await save(id, { messages, streamId });
    const onError = (error: unknown): string => {
      hasFailed = true;
      return describeFailure(error);
    };
    // resumable-stream cannot take a stream that throws. Merging turns a lost model into an error chunk.
    const chunks = createUIMessageStream({
      execute({ writer }) {
        const answer = agent.answer(prompt, abort.signal, tools).toUIMessageStream({ onError });
        writer.merge(answer.pipeThrough(endingWith(agent.partsAfter?.(prompt) ?? [])));
      },
      originalMessages: messages,
      onError,
      // The stream ends only after this, so whoever gets 204 from the resume route finds the answer in the history.
      onFinish: async ({ messages, responseMessage }) => {
        overseer?.answered(id, responseMessage);
        // There, a failed answer would pass for a whole one.
        if (!hasFailed && (await load(id)).streamId === streamId) await save(id, { messages, streamId });
        await subscriber.unsubscribe(`stop:${streamId}`);
      },
    });
    return streams.createNewResumableStream(streamId, () => chunks.pipeThrough(new JsonToSseTransformStream()));
  }

  return {
    [`POST ${path}`]: async ({ request, response }) => {
      const { id, messages, tools } = await readJson(request, Submission);
      const checked = await safeValidateUIMessages({ messages });
      if (!checked.success) throw new HttpError(400, 'messages must be a list of AI SDK UI messages.');
      if (overseer?.takes(id, checked.data.at(-1)!)) return void response.writeHead(202).end();
      const idempotencyKey = request.headers['idempotency-key'];
      if (idempotencyKey) await claim(`${id}:${String(idempotencyKey)}`);
      await relay(await startRun(id, checked.data, tools), response);
    },

    [`GET ${path}/:id/stream`]: async ({ response, id }) => {
      const { streamId } = await load(id);
      await relay(streamId ? await streams.resumeExistingStream(streamId) : null, response);
    },

    [`POST ${path}/:id/stop`]: async ({ response, id }) => {
      const { streamId } = await load(id);
      if (!streamId) throw new HttpError(404, 'There is no such chat.');
      await publisher.publish(`stop:${streamId}`, '');
      sendJson(response, { success: true });
    },

    [`GET ${path}/:id`]: async ({ response, id }) => sendJson(response, (await load(id)).messages),
  };
}

/** A stream that ends for a page's tool is not the end of its answer. */
function endingWith(parts: DataChunk[]): TransformStream<UIMessageChunk, UIMessageChunk> {
  return new TransformStream({
    transform(chunk, controller) {
      const isEnd = chunk.type === 'finish' && chunk.finishReason === 'stop';
      for (const next of isEnd ? [...parts, chunk] : [chunk]) controller.enqueue(next);
    },
  });
}

/** Reads to the end even if the listener has left, since leaving is not stopping. */
async function relay(stream: ReadableStream<string> | null | undefined, response: ServerResponse): Promise<void> {
  if (!stream) return void response.writeHead(204).end();
  openEventStream(response, UI_MESSAGE_STREAM_HEADERS);
  await stream.pipeTo(new WritableStream({ write: (text) => void response.write(text) }));
  response.end();
}
