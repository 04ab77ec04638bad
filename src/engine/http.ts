import type { Config } from '../model/config.js';
import { isObject, parseJson, type Json } from '../model/json.js';
import { AgentChatError, type Problem } from '../model/problem.js';
import type { Request } from '../protocols/protocol.js';
import type { Credentials } from './credentials.js';
import { childOf, type Environment } from './environment.js';

const PROBE_LIMIT = 10_000;

export interface Sending {
  signal: AbortSignal;
  /** Defaults, which the request's own headers override. */
  headers?: Record<string, string>;
  /** Stores that the request may arrive from now on, or that it was turned away. */
  mark?(mayArrive: boolean): Promise<unknown>;
}

export const isStream = (response: Response): boolean => /event-stream/i.test(contentType(response));

/** A page or a JSON value. Any other reply may be a stream with a careless content type. */
export const isDocument = (response: Response): boolean => /html|json/i.test(contentType(response));

export const contentType = (response: Response): string => response.headers.get('content-type') ?? '';

/** The server did not take the request, and may later. */
export const isRefusal = ({ status }: Response): boolean => status === 429 || status === 503 || status === 408;

/** A gateway lost touch with the server, which may have the request. */
export const isLost = ({ status }: Response): boolean => status === 502 || status === 504;

export const isMissing = ({ status }: Response): boolean => status === 204 || status === 404 || status === 410;

/** A URL for a message. Its query can hold a key. */
export const shownUrl = (url: string): string => url.replace(/[?#].*/, '');

/** Makes a protocol's requests with the host's credentials. */
export class Http {
  readonly #env: Environment;
  readonly #credentials: Credentials;

  constructor(env: Environment, credentials: Credentials) {
    this.#env = env;
    this.#credentials = credentials;
  }

  /** Resolves with nothing if no reply came. A 401 is tried once more with fresh headers. */
  async send(request: Request, config: Config, sending: Sending): Promise<Response | undefined> {
    const { signal } = sending;
    const url = new URL(request.url, config.endpoint);
    const isTrusted = [config.endpoint, ...Object.values(config.routes)].some((known) =>
      known.startsWith(`${url.origin}/`),
    );
    if (!isTrusted) {
      const remedy = 'Requests go only to the origins of endpoint and routes.';
      throw new AgentChatError('config', `A request to ${url.origin} was not made. ${remedy}`);
    }
    const body = request.body === undefined ? undefined : JSON.stringify(request.body);
    for (let isFresh = false; ; isFresh = true) {
      const asked = config.hasHeaders ? this.#credentials.get() : undefined;
      const hostHeaders = (await asked) ?? {};
      const headers = new Headers(body ? { 'content-type': 'application/json' } : {});
      for (const [name, value] of [sending.headers, request.headers, hostHeaders].flatMap((set) =>
        Object.entries(set ?? {}),
      )) {
        if (value) headers.set(name, value);
        else headers.delete(name);
      }
      signal.throwIfAborted();
      await sending.mark?.(true);
      signal.throwIfAborted();
      const response = await this.#env
        .fetch(url.href, {
          method: request.method ?? (body ? 'POST' : 'GET'),
          headers,
          body,
          signal,
          credentials: config.credentials,
          // A redirect could carry the host's headers to another origin.
          redirect: Object.keys(hostHeaders).length ? 'manual' : 'follow',
        })
        .catch(() => undefined);
      signal.throwIfAborted();
      if (response?.status !== 401 || !asked) return response;
      this.#credentials.forget(asked);
      if (isFresh) return response;
      discard(response);
      await sending.mark?.(false);
    }
  }

  /** Whether the server gives any answer at all. It carries no credentials, and CORS cannot refuse it. */
  async probe(config: Config, signal: AbortSignal): Promise<boolean> {
    const probing = childOf(signal);
    const cancel = this.#env.clock.after(PROBE_LIMIT, () => probing.abort());
    const ask = (mode: RequestMode): Promise<unknown> =>
      this.#env
        .fetch(config.endpoint, {
          method: 'HEAD',
          mode,
          credentials: 'omit',
          cache: 'no-store',
          signal: probing.signal,
        })
        .catch(() => undefined);
    // Cross-Origin-Resource-Policy and Cross-Origin-Embedder-Policy block a `no-cors` reply, but not one under CORS.
    const response = (await ask('no-cors')) ?? (this.isCrossOrigin({ url: '' }, config) && (await ask('cors')));
    cancel();
    probing.abort();
    signal.throwIfAborted();
    return !!response;
  }

  isCrossOrigin(request: Request, config: Config): boolean {
    return new URL(request.url, config.endpoint).origin !== this.#env.origin;
  }

  corsProblem(config: Config): Problem {
    const message =
      `${shownUrl(config.endpoint)} is reachable, but the browser could not read a reply. Most likely CORS refuses it: ` +
      `the server must answer OPTIONS, and send Access-Control-Allow-Origin: ${this.#env.origin} ` +
      'and Access-Control-Allow-Headers for the headers that the protocol uses.';
    return { code: 'cors', message };
  }

  /** A reply's Retry-After, in milliseconds. */
  retryAfter(response: Response): number {
    const value = response.headers.get('retry-after') ?? '';
    return (/^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - this.#env.clock.now()) || 0;
  }
}

export function discard(response: Response | undefined): void {
  response?.body?.cancel().catch(() => undefined);
}

/** A reply's JSON or text, cut at `limit` characters. Resolves with nothing if the connection broke. */
export async function readReply(response: Response, limit: number): Promise<Json | undefined> {
  const reader = response.body?.getReader();
  const decoder = new TextDecoder();
  let text = '';
  try {
    while (reader && text.length <= limit) {
      const { done, value } = await reader.read();
      if (done) break;
      text += decoder.decode(value, { stream: true });
    }
    await reader?.cancel();
  } catch {
    return undefined;
  }
  return parseJson(text) ?? text;
}

/** The sentence in an error reply, wherever servers usually put it. */
function explanation(reply: Json | undefined, depth = 0): string {
  if (isObject(reply) && depth < 3) return explanation(reply.message ?? reply.detail ?? reply.error, depth + 1);
  return typeof reply === 'string' && !/^\s*</.test(reply) ? reply.trim().slice(0, 300) : '';
}

/** Why a reply is of no use, and what to do about it. */
export async function describe(response: Response, url: string): Promise<Problem> {
  const { status } = response;
  const said = explanation(await readReply(response, 65_536));
  const start = `${shownUrl(url)} answered ${status}${said && ` (${said})`}`;
  if (response.type === 'opaqueredirect') {
    const remedy = 'Redirects are not followed with headers set, so give the final URL.';
    return { code: 'http', message: `${shownUrl(url)} answered with a redirect. ${remedy}` };
  }
  if (response.ok) {
    const kind = /html/i.test(contentType(response)) ? 'an HTML page' : contentType(response) || 'no events';
    const remedy = "Check that endpoint is the agent's streaming route, not a page or a sign-in redirect.";
    return {
      code: 'not-a-stream',
      message: `${start} with ${kind}, not an event stream (text/event-stream). ${remedy}`,
    };
  }
  if (status === 401 || status === 403) {
    return {
      code: 'unauthorized',
      message: `${start}. Sign in again, or check the headers and credentials properties.`,
    };
  }
  let remedy = 'Check that protocol and body match the server.';
  if (status === 404 || status === 405) remedy = 'Check the URL in endpoint or routes.';
  if (status >= 500 || isRefusal(response)) remedy = 'Try again later.';
  return { code: 'http', message: `${start}. ${remedy}` };
}
