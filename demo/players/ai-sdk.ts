import { randomUUID } from 'node:crypto';
import {
  convertToModelMessages,
  createUIMessageStream,
  simulateReadableStream,
  stepCountIs,
  streamText,
  tool,
  validateUIMessages,
  type ToolSet,
  type UIMessage,
} from 'ai';
import { MockLanguageModelV3 } from 'ai/test';
import { z } from 'zod';
import { HttpError, readJson, sendJson } from '../server/http.js';
import { CHART, frame, pieces, Recent, Run, sendEmpty, type Pace, type Player } from './stage.js';

type Prompt = Parameters<MockLanguageModelV3['doStream']>[0]['prompt'];
type Result = Awaited<ReturnType<MockLanguageModelV3['doStream']>>;
type Chunk = Result['stream'] extends ReadableStream<infer Part> ? Part : never;

const Chat = z.object({ id: z.string(), messages: z.array(z.unknown()) });

const TRAINS = [
  { leaves: '07:12', arrives: '10:05', fare: '€38' },
  { leaves: '08:42', arrives: '11:31', fare: '€54' },
];

function toolsOf(run: Run): ToolSet {
  return {
    find_trains: tool({
      title: 'Searching the timetable',
      inputSchema: z.object({ to: z.string(), day: z.string() }),
      async *execute() {
        yield TRAINS.slice(0, 1);
        await run.pause(4);
        yield TRAINS;
      },
    }),
    book_seat: tool({
      title: 'Booking a seat',
      inputSchema: z.object({ leaves: z.string(), fare: z.string() }),
      needsApproval: true,
      execute: () => ({ coach: 4, seat: 61 }),
    }),
  };
}

function prose(type: 'text' | 'reasoning', text: string): Chunk[] {
  const deltas = pieces(text).map((delta): Chunk => ({ type: `${type}-delta`, id: '0', delta }));
  return [{ type: `${type}-start`, id: '0' }, ...deltas, { type: `${type}-end`, id: '0' }];
}

function call(toolName: string, input: object): Chunk[] {
  const id = `call-${randomUUID()}`;
  return [
    { type: 'tool-input-start', id, toolName },
    { type: 'tool-input-delta', id, delta: JSON.stringify(input) },
    { type: 'tool-input-end', id },
    { type: 'tool-call', toolCallId: id, toolName, input: JSON.stringify(input) },
  ];
}

/** What the model says next, going by the last tool result that it was shown. */
function nextStep(prompt: Prompt): Chunk[] {
  const last = prompt.at(-1);
  const result = last?.role === 'tool' ? last.content.findLast((part) => part.type === 'tool-result') : undefined;
  if (!result) {
    return [
      ...prose('reasoning', 'Look up Friday’s trains, then offer the cheaper.'),
      ...call('find_trains', { to: 'the coast', day: 'Friday' }),
    ];
  }
  if (result.toolName === 'find_trains') {
    return [
      ...prose('text', 'Two trains arrive before noon. The **07:12** is €16 cheaper.'),
      { type: 'source', sourceType: 'url', id: 'timetable', url: 'https://example.com/timetable', title: 'Timetable' },
      { type: 'source', sourceType: 'document', id: 'fares', mediaType: 'application/pdf', title: 'Fare rules' },
      ...call('book_seat', { leaves: '07:12', fare: '€38' }),
    ];
  }
  if (result.output.type !== 'json') return prose('text', 'Nothing is booked.');
  return [
    ...prose('text', 'You have seat 61 in coach 4. The train fills up towards the coast:'),
    { type: 'file', mediaType: 'image/png', data: CHART.split(',')[1]! },
  ];
}

const model = new MockLanguageModelV3({
  doStream({ prompt }) {
    const chunks = nextStep(prompt);
    chunks.push({
      type: 'finish',
      finishReason: { unified: chunks.at(-1)?.type === 'tool-call' ? 'tool-calls' : 'stop', raw: undefined },
      usage: {
        inputTokens: { total: 420, noCache: undefined, cacheRead: undefined, cacheWrite: undefined },
        outputTokens: { total: 48, text: undefined, reasoning: undefined },
      },
    });
    // The mock keeps every call for tests to look at.
    model.doStreamCalls.length = 0;
    return Promise.resolve({
      stream: simulateReadableStream({ chunks, initialDelayInMs: null, chunkDelayInMs: null }),
    });
  },
});

async function answer(run: Run, chat: { messages: UIMessage[] }): Promise<void> {
  const tools = toolsOf(run);
  const messages = await convertToModelMessages(chat.messages, { tools });
  const stream = createUIMessageStream({
    originalMessages: chat.messages,
    onFinish: (finished) => void (chat.messages = finished.messages),
    async execute({ writer }) {
      const result = streamText({ model, tools, messages, stopWhen: stepCountIs(3), abortSignal: run.signal });
      for await (const chunk of result.toUIMessageStream({ sendSources: true, sendFinish: false })) writer.write(chunk);
      const status = (await result.finishReason) === 'stop' ? 'closed' : 'waiting for you';
      writer.write({ type: 'data-trip', id: 'trip', data: { day: 'Friday', ...TRAINS[0], status } });
      writer.write({ type: 'data-timetable-age', data: { minutes: 2 }, transient: true });
      const { inputTokens, outputTokens, totalTokens } = await result.totalUsage;
      writer.write({ type: 'finish', messageMetadata: { usage: { inputTokens, outputTokens, totalTokens } } });
    },
  });
  for await (const chunk of stream) await run.send(chunk);
  run.write(frame('[DONE]'));
}

export function aiSdkPlayer(pace: Pace): Player {
  const chats = new Recent<{ run: Run; messages: UIMessage[] }>();
  return {
    title: 'AI SDK',
    path: '/chat',
    templates: { cancel: '/chat/{conversationId}/stop', history: '/chat/{conversationId}' },
    prompt: 'Get me to the coast by noon on Friday',
    routes: {
      async 'POST /chat'({ request, response }) {
        const { id, messages: sent } = await readJson(request, Chat);
        const messages = await validateUIMessages({ messages: sent }).catch((error: Error) => {
          throw new HttpError(400, error.message);
        });
        const chat = { run: new Run(pace), messages };
        chats.set(id, chat);
        chat.run.play(() => answer(chat.run, chat)).pipe(response);
      },
      'GET /chat/:id/stream'({ response, id }) {
        const run = chats.get(id)?.run;
        if (run?.status === 'running') run.pipe(response);
        else sendEmpty(response);
      },
      'GET /chat/:id': ({ response, id }) => sendJson(response, chats.need(id).messages),
      'POST /chat/:id/stop'({ response, id }) {
        chats.get(id)?.run.cancel();
        sendEmpty(response);
      },
    },
  };
}
