import {
  fetchServerSentEvents,
  type FetchConnectionOptions,
  type ResumableConnectConnectionAdapter,
} from '@tanstack/ai-client';
import { browser } from '../../client/platform.js';
import { newId } from '../../model/conversation.js';
import { awaitLead, tryLead } from '../lead.js';
import { placeOf, type DurableOptions, type Place } from '../options.js';
import { abortError } from '../reply.js';
import { controllerUnder } from '../signals.js';
import { clear, Thread } from '../thread.js';
import { warnNotDurable } from '../warnings.js';
import { claimedChunks, hydrationOf, type Chunk } from './replay.js';
import { outgoingOf } from './requests.js';

/** The options of `fetchServerSentEvents`, and those that say what is stored and how a run is resumed. */
export interface DurableConnectionOptions extends FetchConnectionOptions, DurableOptions {}

/** A connection for TanStack AI's client, whose requests are made by a service worker and outlive the page. */
export interface DurableConnection extends ResumableConnectConnectionAdapter {
  /** Resolves once all that is stored for this URL and `user` is gone. */
  clear(): Promise<void>;
}

interface Settings {
  url: string;
  options: DurableConnectionOptions;
  place: Place;
}

/** Resolves with nothing where requests must go straight from the page. */
async function openThread({ options, place }: Settings, id: string): Promise<Thread | undefined> {
  if (options.fetchClient) {
    warnNotDurable('A worker cannot call fetchClient. Use headers and body instead.');
    return undefined;
  }
  const thread = new Thread(browser, place, id);
  await thread.settled();
  const { failure } = thread.replica;
  if (!failure) return thread;
  thread.release();
  warnNotDurable(failure.message);
  return undefined;
}

function exchangeIdOf(thread: Thread | undefined, runId: string): string | undefined {
  const exchange = thread?.exchange;
  return exchange?.notes?.runId === runId ? exchange.id : undefined;
}

/** Takes the place of `fetchServerSentEvents`. Give the chat a `threadId` that lasts, and `persistence: true`. */
export function durableConnection(
  url: string | (() => string),
  options: DurableConnectionOptions | (() => DurableConnectionOptions | Promise<DurableConnectionOptions>) = {},
): DurableConnection {
  const direct = fetchServerSentEvents(url, options);
  /** By run, the way to stop one that this connection has started. Stop can come before it is stored. */
  const stops = new Map<string, () => Promise<void> | undefined>();

  async function settings(): Promise<Settings> {
    const given = typeof options === 'function' ? await options() : options;
    const endpoint = typeof url === 'function' ? url() : url;
    const first = { ...given };
    const headers = async (): Promise<HeadersInit | undefined> => {
      const latest = (await settings()).options;
      // A token that is fresh by then would be the next user's.
      return latest.user === first.user ? latest.headers : first.headers;
    };
    return { url: endpoint, options: given, place: placeOf(endpoint, given, headers) };
  }

  async function stopJoined(threadId: string, runId: string): Promise<void> {
    const thread = await openThread(await settings(), threadId);
    const id = exchangeIdOf(thread, runId);
    const stopping = id && thread?.stop(id);
    thread?.release();
    await stopping;
  }

  return {
    async *connect(...run) {
      const [, , abortSignal, { threadId, runId }] = run;
      const id = newId();
      let isStopped = false;
      let thread: Thread | undefined;
      let lifetime: AbortController | undefined;
      stops.set(runId, () => {
        isStopped = true;
        return thread?.stop(id);
      });
      try {
        const given = await settings();
        thread = await openThread(given, threadId);
        if (!thread) {
          yield* direct.connect(...run);
          return;
        }
        lifetime = controllerUnder(abortSignal, given.options.signal);
        const outgoing = await outgoingOf(given.url, given.options, run, () => given.place.headers());
        await tryLead(id, lifetime.signal);
        // A request that was only left still goes.
        if (isStopped) throw abortError();
        await thread.send(id, outgoing);
        yield* claimedChunks(thread, id, lifetime.signal);
      } finally {
        stops.delete(runId);
        lifetime?.abort();
        thread?.release();
      }
    },

    async hydrate(threadId) {
      const thread = await openThread(await settings(), threadId);
      if (!thread) return { messages: [], activeRun: null, interrupts: null };
      return hydrationOf(thread).finally(() => thread.release());
    },

    async *joinRun(runId, abortSignal, config) {
      const thread = config && (await openThread(await settings(), config.threadId));
      const id = exchangeIdOf(thread, runId);
      const lifetime = controllerUnder(abortSignal);
      try {
        if (!thread || !id) {
          yield* direct.joinRun(runId, abortSignal, config);
          return;
        }
        // The client gives up on a run that is silent for two seconds, as one that waits for the network is.
        const hasBegun = !!thread.exchange?.answer?.parts.length;
        if (!hasBegun) yield { type: 'RUN_STARTED', runId, threadId: thread.id } as Chunk;
        yield* claimedChunks(thread, id, lifetime.signal, () => awaitLead(id, lifetime.signal));
      } finally {
        lifetime.abort();
        thread?.release();
      }
    },

    async cancelRun(run) {
      const stopOwn = stops.get(run.runId);
      await Promise.all([stopOwn ? stopOwn() : stopJoined(run.threadId, run.runId), direct.cancelRun?.(run)]);
    },

    clear: async () => clear(browser, (await settings()).place),
  };
}
