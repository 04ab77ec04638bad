import { EventEmitter } from 'node:events';
import { createResumableStreamContext } from 'resumable-stream/generic';

/** As much of Redis as resumable-stream uses, for one process. test/integration/cluster has the real one. */
function createBroker() {
  const values = new Map();
  const channels = new EventEmitter();
  return {
    async connect() {},
    subscribe: async (channel, listener) => void channels.on(channel, listener),
    unsubscribe: async (channel) => void channels.removeAllListeners(channel),
    publish: async (channel, message) => void queueMicrotask(() => channels.emit(channel, message)),
    set: async (key, value) => void values.set(key, value),
    get: async (key) => values.get(key) ?? null,
    incr: async (key) => values.set(key, String(Number(values.get(key) ?? 0) + 1)).size,
  };
}

/** Makes a route's runs outlive their connections, and adds the AI SDK's resume route. */
export function resumable(route) {
  const broker = createBroker();
  const streams = createResumableStreamContext({ waitUntil: null, subscriber: broker, publisher: broker });
  const respond = (stream) =>
    new Response(stream.pipeThrough(new TextEncoderStream()), { headers: { 'content-type': 'text/event-stream' } });
  let runs = 0;
  return async (request) => {
    if (request.method !== 'POST') {
      const stream = await streams.resumeExistingStream(`${runs}`);
      return stream ? respond(stream) : new Response(null, { status: 204 });
    }
    const { body } = await route(new Request(request, { signal: null }));
    return respond(
      await streams.createNewResumableStream(`${++runs}`, () => body.pipeThrough(new TextDecoderStream())),
    );
  };
}
