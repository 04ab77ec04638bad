import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';

/** Makes a `node:http` handler of one that takes a `Request` and gives a `Response`. */
export function toNodeHandler(handle) {
  return async (incoming, outgoing) => {
    const { method, headers, url } = incoming;
    const leaving = new AbortController();
    const body = method === 'POST' || method === 'PATCH' ? await buffer(incoming) : undefined;
    const request = new Request(`http://${headers.host}${url}`, { method, headers, body, signal: leaving.signal });
    // It names the request, because Node's `Request` stops following a signal once it is collected.
    outgoing.on('close', () => outgoing.writableEnded || leaving.abort(new Error(`${request.url} was left`)));
    const response = await handle(request).catch((error) => Response.json({ message: error.message }, { status: 500 }));
    outgoing.writeHead(response.status, Object.fromEntries(response.headers));
    outgoing.flushHeaders();
    if (!response.body) return outgoing.end();
    const stream = Readable.fromWeb(response.body).on('error', () => outgoing.destroy());
    outgoing.on('close', () => stream.destroy());
    stream.pipe(outgoing);
  };
}
