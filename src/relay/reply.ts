// Gives a stored exchange back as the `Response` that `fetch` would have given.
import { isLive, lastMessage, type Turn } from '../model/conversation.js';
import type { Part } from '../model/parts.js';
import { AgentChatError, type Problem } from '../model/problem.js';
import type { Thread } from './thread.js';

const OTHER_REPLAY: Problem = {
  code: 'interrupted',
  message: 'The resume route did not replay what the server had sent. Have it give the same events from the start.',
};

export function abortError(): DOMException {
  return new DOMException('The answer was stopped, or goes on elsewhere.', 'AbortError');
}

/** The interfaces tell a lost connection as `fetch` does, by a TypeError with these words. */
function errorOf({ code, message }: Problem): Error {
  const isOfNetwork = code === 'interrupted' || code === 'cors' || code === 'http';
  return isOfNetwork ? new TypeError(`network error: ${message}`) : new AgentChatError(code, message);
}

/**
 * Throws unless the exchange has come to its proper end. Call it once the reply has been read. The reply itself closes
 * however the exchange ends, since an error would drop the events that a parser still holds.
 */
export function assertDone(thread: Thread, id: string): void {
  const exchange = thread.exchangeWith(id);
  const { status, error } = (exchange && lastMessage(exchange)) ?? {};
  if (status !== 'done') throw error ? errorOf(error) : abortError();
}

/** Resolves with the exchange once it is as wanted, or has ended. Rejects if it is gone, or when `signal` aborts. */
function until(thread: Thread, id: string, signal: AbortSignal, isWanted: (exchange: Turn) => boolean): Promise<Turn> {
  return new Promise((resolve, reject) => {
    const check = (): void => {
      const exchange = signal.aborted ? undefined : thread.exchangeWith(id);
      if (exchange && isLive(exchange) && !isWanted(exchange)) return;
      stopWatching();
      signal.removeEventListener('abort', check);
      if (exchange) resolve(exchange);
      else reject(abortError());
    };
    const stopWatching = thread.watch(check);
    signal.addEventListener('abort', check);
    check();
  });
}

const textOfPart = (part: Part): string => (part.type === 'text' ? part.text : '');

/** The text of an exchange's events that has been read, part by part. */
class Progress {
  #read: string[] = [];

  isBehind({ answer }: Turn): boolean {
    const parts = answer?.parts ?? [];
    const last = parts.at(-1);
    return parts.length !== this.#read.length || (!!last && textOfPart(last) !== this.#read.at(-1));
  }

  /** Returns what is new. */
  advance({ answer }: Turn): string {
    const texts = answer?.parts.map(textOfPart) ?? [];
    const read = this.#read;
    if (!read.every((text, at) => texts[at] === text || texts[at]?.startsWith(text))) throw errorOf(OTHER_REPLAY);
    this.#read = texts;
    return texts.map((text, at) => text.slice(read[at]?.length)).join('');
  }
}

/** Rewrites whole events that reach the page together. */
type Rewrite = (events: string) => string;

function bodyOf(thread: Thread, id: string, signal: AbortSignal, rewrite: Rewrite): ReadableStream<Uint8Array> {
  const progress = new Progress();
  const encoder = new TextEncoder();
  const source: UnderlyingDefaultSource<Uint8Array> = {
    async pull(controller) {
      const exchange = await until(thread, id, signal, (exchange) => progress.isBehind(exchange));
      if (progress.isBehind(exchange)) controller.enqueue(encoder.encode(rewrite(progress.advance(exchange))));
      else controller.close();
    },
  };
  return new ReadableStream(source, { highWaterMark: 0 });
}

/** The reply from its start, and on until it ends. */
export async function replyOf(
  thread: Thread,
  id: string,
  signal: AbortSignal,
  rewrite: Rewrite = (events) => events,
): Promise<Response> {
  const exchange = await until(thread, id, signal, ({ answer }) => !!answer);
  const refusal = lastMessage(exchange)?.error?.reply;
  if (refusal) return new Response(refusal.body || null, refusal);
  if (!exchange.answer) assertDone(thread, id);
  return new Response(bodyOf(thread, id, signal, rewrite), { headers: { 'content-type': 'text/event-stream' } });
}
