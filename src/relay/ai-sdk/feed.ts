import type { UIMessageChunk } from 'ai';
import { END } from '../claims.js';
import { abortError, assertDone } from '../reply.js';
import type { Thread } from '../thread.js';
import type { Chunks } from './replay.js';

type CallChunk = UIMessageChunk & { type: 'tool-input-available' };

/**
 * The same call, for which the chat leaves out `onToolCall`. The SDK has no switch for that. It reads `providerExecuted`
 * first to build the part, and then again to see whether the callback is due.
 */
function withoutCallback(chunk: CallChunk): CallChunk {
  let isBuilt = false;
  return {
    ...chunk,
    get providerExecuted() {
      if (isBuilt) return true;
      isBuilt = true;
      return chunk.providerExecuted;
    },
  };
}

/** Gives an exchange's chunks to the app's chat. Whatever runs a callback is claimed first, so that it runs only once. */
export class Feed {
  /** The calls that the chat was given, and to which the server has sent no result. */
  readonly openCalls = new Set<string>();
  /** The chat has had all that it will get, so its messages hold the whole reply. */
  hasEnded = false;
  #calls = 0;
  readonly #thread: Thread;
  readonly #id: string;
  readonly #signal: AbortSignal;
  readonly #onEnd: () => void;

  /** Once `signal` aborts, the chat's request ends as an aborted one, and `onEnd` is not called. */
  constructor(thread: Thread, exchangeId: string, signal: AbortSignal, onEnd: () => void) {
    this.#thread = thread;
    this.#id = exchangeId;
    this.#signal = signal;
    this.#onEnd = onEnd;
  }

  async open(opening: Promise<Chunks>, request?: AbortSignal): Promise<ReadableStream<UIMessageChunk>> {
    const fail = (error: unknown): Promise<never> => this.#fail(error);
    const chunks = await opening.catch(fail);
    const source: UnderlyingDefaultSource<UIMessageChunk> = {
      pull: async (controller) => {
        const chunk = await this.#next(chunks).catch(fail);
        if (chunk) return controller.enqueue(chunk);
        controller.close();
        this.#end();
      },
      // Unless its request was aborted, the chat has found fault with a chunk.
      cancel: () => void (request?.aborted || this.#end()),
    };
    // With no queue, a chunk is claimed only when the chat has dealt with the one before.
    return new ReadableStream(source, { highWaterMark: 0 });
  }

  async #next(chunks: Chunks): Promise<UIMessageChunk | undefined> {
    const { value: chunk } = await chunks.next();
    this.#assertWanted();
    if (!chunk) assertDone(this.#thread, this.#id);
    if (!chunk || chunk.type === 'error') await this.#claimEnd();
    if (chunk?.type === 'tool-output-available' || chunk?.type === 'tool-output-error') {
      this.openCalls.delete(chunk.toolCallId);
    }
    if (chunk?.type !== 'tool-input-available' || chunk.providerExecuted) return chunk;
    // Some providers use an id again in each step, so calls are counted.
    const isOwn = await this.#thread.claim(this.#id, `call ${this.#calls++}`, this.#signal);
    this.#assertWanted();
    this.openCalls.add(chunk.toolCallId);
    return isOwn ? chunk : withoutCallback(chunk);
  }

  async #claimEnd(): Promise<void> {
    const isOwn = await this.#thread.claim(this.#id, END, this.#signal);
    this.#assertWanted();
    if (!isOwn) throw abortError();
  }

  async #fail(error: unknown): Promise<never> {
    this.#assertWanted();
    // The chat must hear of the first failure, also where that keeps this from being stored.
    await this.#thread.claim(this.#id, END, this.#signal).catch(() => undefined);
    this.#assertWanted();
    this.#end();
    throw error;
  }

  #assertWanted(): void {
    if (this.#signal.aborted) throw abortError();
  }

  #end(): void {
    if (this.#signal.aborted || this.hasEnded) return;
    this.hasEnded = true;
    this.#onEnd();
  }
}
