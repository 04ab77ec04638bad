import type { IncomingMessage, ServerResponse } from 'node:http';
import { z } from 'zod';

export interface Exchange {
  request: IncomingMessage;
  response: ServerResponse;
  url: URL;
  /** The value of the path's `:id`. */
  id: string;
}

/** Handlers by method and path, such as `GET /api/chat/:id`. The first match wins. */
export type Routes = Record<string, (exchange: Exchange) => void | Promise<void>>;

export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** A 20 MiB attachment is a third larger as base64, and the AI SDK sends earlier ones again. */
const BODY_LIMIT = 64 * 2 ** 20;

/** Runs the route that matches, and says whether one did. */
export async function dispatch(routes: Routes, exchange: Omit<Exchange, 'id'>): Promise<boolean> {
  const method = exchange.request.method === 'HEAD' ? 'GET' : exchange.request.method;
  const asked = `${method} ${exchange.url.pathname}`.split('/');
  for (const [pattern, handle] of Object.entries(routes)) {
    const wanted = pattern.split('/');
    if (wanted.length !== asked.length || wanted.some((part, at) => part !== ':id' && part !== asked[at])) continue;
    await handle({ ...exchange, id: decode(asked[wanted.indexOf(':id')] ?? '') });
    return true;
  }
  return false;
}

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    throw new HttpError(400, 'The path is not valid percent-encoding.');
  }
}

export async function readText(request: IncomingMessage): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size <= BODY_LIMIT) chunks.push(chunk);
  }
  if (size > BODY_LIMIT) throw new HttpError(413, 'The request is over 64 MiB. Start a new conversation.');
  return Buffer.concat(chunks).toString();
}

export async function readJson<Body>(request: IncomingMessage, schema: z.ZodType<Body>): Promise<Body> {
  const text = await readText(request);
  try {
    return schema.parse(JSON.parse(text));
  } catch (error) {
    throw new HttpError(400, error instanceof z.ZodError ? z.prettifyError(error) : 'The body must be JSON.');
  }
}

export function sendJson(response: ServerResponse, body: unknown, status = 200): void {
  response.writeHead(status, { 'content-type': 'application/json', 'cache-control': 'no-store' });
  response.end(JSON.stringify(body));
}

export function openEventStream(response: ServerResponse, headers: Record<string, string> = {}): void {
  response.writeHead(200, {
    ...headers,
    'content-type': 'text/event-stream',
    // Without these, a proxy may hold the answer back until it is complete.
    'cache-control': 'no-store, no-transform',
    'x-accel-buffering': 'no',
  });
  response.flushHeaders();
}
