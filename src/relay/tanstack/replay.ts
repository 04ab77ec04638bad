// Reads a stored exchange as TanStack AI's events.
import {
  fetchServerSentEvents,
  StreamProcessor,
  type ChatHydrationResult,
  type ResumableConnectConnectionAdapter,
  type UIMessage,
} from '@tanstack/ai-client';
import { isObject } from '../../model/json.js';
import { END, isHandled } from '../claims.js';
import { assertDone, replyOf } from '../reply.js';
import type { Thread } from '../thread.js';

export type Chunk =
  ReturnType<ResumableConnectConnectionAdapter['joinRun']> extends AsyncIterable<infer Item> ? Item : never;

/** The reply's events, as the app's own release of the client reads them. A refusal throws that release's error. */
async function* storedChunks(thread: Thread, id: string, signal: AbortSignal): AsyncGenerator<Chunk> {
  const reply = await replyOf(thread, id, signal);
  yield* fetchServerSentEvents('', { fetchClient: () => Promise.resolve(reply) }).joinRun(id, signal);
  assertDone(thread, id);
}

/** Whether the client runs its tools and `onFinish`, or `onError`, for this event. Each model call has an ending too. */
function isEnding(chunk: Chunk): boolean {
  const { type, outcome, metadata, ...rest } = chunk as unknown as Record<string, unknown>;
  if (type !== 'RUN_FINISHED') return type === 'RUN_ERROR';
  const own = isObject(metadata) && isObject(metadata.tanstack) ? metadata.tanstack : {};
  const asksAgain = (rest.finishReason ?? own.finishReason) === 'tool_calls' && !own.loopStopped;
  return !asksAgain || (isObject(outcome) && outcome.type === 'interrupt');
}

/** The events for the app's client. They stop short of the ending in every page but the one that claims it. */
export async function* claimedChunks(
  thread: Thread,
  id: string,
  signal: AbortSignal,
  lead?: () => Promise<void>,
): AsyncGenerator<Chunk> {
  let claiming: Promise<boolean> | undefined;
  const claim = async (): Promise<boolean> => {
    await lead?.();
    return thread.claim(id, END, signal);
  };
  const isOwn = (): Promise<boolean> => (claiming ??= claim());
  try {
    for await (const chunk of storedChunks(thread, id, signal)) {
      if (isEnding(chunk) && !(await isOwn())) return;
      yield chunk;
    }
    await isOwn();
  } catch (error) {
    if (signal.aborted || (await isOwn())) throw error;
  }
}

type Interrupts = NonNullable<ChatHydrationResult['interrupts']>['pending'];

/** What still waits for the visitor. The client would run the tool of any other interrupt a second time. */
function openInterrupts(ending: Chunk | undefined): Interrupts | undefined {
  const outcome = ending && 'outcome' in ending ? ending.outcome : undefined;
  if (!outcome || !('interrupts' in outcome)) return undefined;
  return outcome.interrupts.some(({ metadata }) => metadata?.kind === 'client_tool') ? undefined : outcome.interrupts;
}

/** What a client starts from: the messages, and the run to join unless a page has seen that end. */
export async function hydrationOf(thread: Thread): Promise<ChatHydrationResult> {
  const { transcript, exchange } = thread;
  const asked = JSON.parse(transcript?.messages ?? '[]') as UIMessage[];
  const runId = exchange?.notes?.runId;
  if (!exchange || typeof runId !== 'string') return { messages: asked, activeRun: null, interrupts: null };
  if (!isHandled(exchange)) return { messages: asked, activeRun: { runId }, interrupts: null };
  const processor = new StreamProcessor({ initialMessages: asked });
  let ending: Chunk | undefined;
  try {
    for await (const chunk of storedChunks(thread, exchange.id, new AbortController().signal)) {
      processor.processChunk(chunk);
      if (isEnding(chunk)) ending = chunk;
    }
  } catch {
    // The page that saw the exchange end has told of that, and the answer stays as far as it came.
  }
  const pending = openInterrupts(ending);
  const messages = processor.getMessages() as UIMessage[];
  return { messages, activeRun: null, interrupts: pending ? { runId, pending } : null };
}
