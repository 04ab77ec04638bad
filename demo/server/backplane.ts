import type { Publisher, Subscriber } from 'resumable-stream/generic';

/** The keys and channels that the AI SDK route's replicas share. */
export interface Backplane {
  publisher: Publisher;
  subscriber: Subscriber;
}

export async function redisBackplane(url: string): Promise<Backplane> {
  const { createClient } = await import('redis');
  let hasConnected = false;
  // A wrong URL fails at once, while a connection that is lost later is tried again.
  const publisher = createClient({ url, socket: { reconnectStrategy: () => hasConnected && 500 } });
  const subscriber = publisher.duplicate();
  for (const client of [publisher, subscriber]) {
    client.on('error', (error: Error) => hasConnected && console.error(`Redis: ${error.message}`));
    await client.connect();
  }
  hasConnected = true;
  return { publisher, subscriber };
}

/** Stands in for Redis where there is one process, so that the route has one way of working. Keys never expire. */
export function memoryBackplane(): Backplane {
  const values = new Map<string, string>();
  const listeners = new Map<string, (message: string) => void>();
  const connect = (): Promise<void> => Promise.resolve();
  return {
    publisher: {
      connect,
      get: (key) => Promise.resolve(values.get(key) ?? null),
      set: (key, value) => Promise.resolve(values.set(key, value)),
      incr(key) {
        const count = Number(values.get(key) ?? 0) + 1;
        values.set(key, String(count));
        return Promise.resolve(count);
      },
      publish: (channel, message) => Promise.resolve(listeners.get(channel)?.(message)),
    },
    subscriber: {
      connect,
      subscribe: (channel, listener) => Promise.resolve(void listeners.set(channel, listener)),
      unsubscribe: (channel) => Promise.resolve(listeners.delete(channel)),
    },
  };
}
