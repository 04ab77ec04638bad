import { once } from 'node:events';
import http from 'node:http';

/** Serves `handle` on a free loopback port, and so on an origin of its own. */
export async function listen(handle) {
  const server = http.createServer(handle).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

/** The request's body: parsed if it is JSON, `undefined` if it is empty, else text. */
export async function readBody(request) {
  const text = Buffer.concat(await request.toArray()).toString();
  try {
    return JSON.parse(text);
  } catch {
    return text || undefined;
  }
}

/** Sends a whole response. A body that is neither text nor bytes goes as JSON. */
export function reply(response, { status = 200, headers = {}, body = '' }) {
  const isJson = typeof body !== 'string' && !(body instanceof Uint8Array);
  if (isJson) response.setHeader('content-type', 'application/json');
  for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
  response.writeHead(status).end(isJson ? JSON.stringify(body) : body);
}

/** Lets any origin call this server. Returns true if the request was a preflight, which is then answered. */
export function allowCors(request, response) {
  response.setHeader('access-control-allow-origin', request.headers.origin ?? '*');
  response.setHeader('access-control-allow-credentials', 'true');
  response.setHeader('access-control-expose-headers', 'retry-after');
  response.setHeader('vary', 'origin');
  if (request.method !== 'OPTIONS') return false;
  response.setHeader('access-control-allow-methods', request.headers['access-control-request-method'] ?? '');
  response.setHeader('access-control-allow-headers', request.headers['access-control-request-headers'] ?? '');
  response.writeHead(204).end();
  return true;
}
