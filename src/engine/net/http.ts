import { blobOf } from '../../model/blobs.js';
import type { Config } from '../../model/config.js';
import type { Request } from '../../protocols/protocol.js';
import type { Environment } from '../wire/environment.js';
import { discard } from './body.js';
import { classOf, wantsFreshHeaders } from './classify.js';
import type { Credentials } from './credentials.js';
import { Deadline, unlessAborted } from './deadline.js';
import { assertTrusted, socketRefusal, urlOf } from './requests.js';

const PROBE_LIMIT = 10_000;

type HeaderValues = Record<string, string>;
type Network = Pick<Environment, 'clock' | 'fetch' | 'origin' | 'isOnline'>;

export type HostHeaders = Pick<Credentials, 'get' | 'refused'>;

export interface Sending {
  signal: AbortSignal;
  /** Defaults, which the request's own headers override. */
  headers?: HeaderValues;
  /** Resolves once it is stored that the request may arrive. */
  leaving?(): Promise<unknown>;
  /** Resolves once it is stored that the request did not arrive after all. */
  turnedAway?(): Promise<unknown>;
  /** The reply that follows is not the request's own, so the request may have arrived. */
  doubted?(): void;
}

/** Later sets override earlier ones, and an empty value removes a header. */
function mergeHeaders(...sets: (HeaderValues | undefined)[]): Headers {
  const headers = new Headers();
  for (const [name, value] of sets.flatMap((set) => Object.entries(set ?? {}))) {
    if (value) headers.set(name, value);
    else headers.delete(name);
  }
  return headers;
}

function encode({ body, file }: Request): { body?: BodyInit; contentType?: HeaderValues } {
  if (file)
    return { body: blobOf(file), contentType: { 'content-type': file.mediaType ?? 'application/octet-stream' } };
  if (body === undefined || body instanceof FormData) return { body };
  return { body: JSON.stringify(body), contentType: { 'content-type': 'application/json' } };
}

/** Makes a protocol's requests with the host's credentials. */
export class Http {
  /** The last request met a sign-in redirect. */
  #isSignedOut = false;
  /** The host's headers with which a relayed request was last tried. */
  #triedHeaders?: Promise<HeaderValues>;
  readonly #env: Network;
  readonly #credentials: HostHeaders;

  constructor(env: Network, credentials: HostHeaders) {
    this.#env = env;
    this.#credentials = credentials;
  }

  /** Resolves with nothing if no reply came. A 401 or 403 is tried once more with fresh headers. */
  async send(request: Request, config: Config, sending: Sending): Promise<Response | undefined> {
    if (request.socket) throw socketRefusal();
    assertTrusted(urlOf(request, config), config);
    const isFinal = request.isRelayed && this.#isFirstTry(config);
    const response = await this.#fetch(request, config, sending);
    if (!response) return config.hasHeaders ? undefined : this.#explainLoss(config, sending);
    this.#isSignedOut = false;
    if (!config.hasHeaders || isFinal || !wantsFreshHeaders(response)) return response;
    discard(response);
    await sending.turnedAway?.();
    return this.#fetch(request, config, sending);
  }

  /** Whether the server gives any answer at all, be it a redirect. It carries no credentials. */
  async probe(config: Config, signal: AbortSignal): Promise<boolean> {
    const isCrossOrigin = this.isCrossOrigin({ url: config.endpoint }, config);
    // CORS cannot refuse this one, but it has to follow redirects, and a resource policy can block its reply.
    if (isCrossOrigin && (await this.#head(config, { mode: 'no-cors', credentials: 'omit' }, signal))) return true;
    return !!(await this.#head(config, { mode: 'cors', credentials: 'omit', redirect: 'manual' }, signal));
  }

  isCrossOrigin(request: Request, config: Config): boolean {
    return urlOf(request, config).origin !== this.#env.origin;
  }

  /** Another interface must hear of a refusal as it came, unless the headers have aged while the request waited. */
  #isFirstTry(config: Config): boolean {
    const earlier = this.#triedHeaders;
    this.#triedHeaders = this.#credentials.get(config);
    return earlier !== this.#triedHeaders;
  }

  async #explainLoss(config: Config, sending: Sending): Promise<Response | undefined> {
    const redirect = await this.#findSignIn(config, sending.signal);
    // The session may have ended just after this request got through, unless it had ended before.
    if (!this.#isSignedOut) sending.doubted?.();
    this.#isSignedOut = !!redirect;
    return redirect;
  }

  /**
   * A request that is redirected to a sign-in page on another origin fails as if the network were down.
   * This asks the endpoint with the same cookies, and resolves with its redirect if that is the cause.
   */
  async #findSignIn(config: Config, signal: AbortSignal): Promise<Response | undefined> {
    const { credentials } = config;
    if (!this.#env.isOnline()) return undefined;
    const redirect = await this.#head(config, { credentials, redirect: 'manual' }, signal);
    if (!redirect || classOf(redirect) !== 'sign-in') return undefined;
    // The endpoint may only have moved, as for a trailing slash.
    const target = await this.#head(config, { credentials }, signal);
    return !target || classOf(target) === 'sign-in' ? redirect : undefined;
  }

  async #head(config: Config, options: RequestInit, signal: AbortSignal): Promise<Response | undefined> {
    const deadline = new Deadline(this.#env.clock, PROBE_LIMIT, signal);
    const init: RequestInit = { ...options, method: 'HEAD', cache: 'no-store', signal: deadline.signal };
    // That no reply came is the probe's result.
    const response = await this.#env.fetch(config.endpoint, init).catch(() => undefined);
    deadline.end();
    signal.throwIfAborted();
    return response;
  }

  async #fetch(request: Request, config: Config, sending: Sending): Promise<Response | undefined> {
    const { signal } = sending;
    const { body, contentType } = encode(request);
    const asked = this.#credentials.get(config);
    const hostHeaders = asked ? await unlessAborted(asked, signal) : {};
    const headers = mergeHeaders(contentType, sending.headers, request.headers, hostHeaders);
    // The browser gives a form its content type, which names its boundary.
    if (body instanceof FormData) headers.delete('content-type');
    const init: RequestInit = {
      method: request.method ?? (body ? 'POST' : 'GET'),
      headers,
      body,
      signal,
      credentials: config.credentials,
      cache: 'no-store',
      // A redirect could carry the host's headers to another origin.
      redirect: Object.keys(hostHeaders).length && !request.isRelayed ? 'manual' : 'follow',
    };
    signal.throwIfAborted();
    await sending.leaving?.();
    signal.throwIfAborted();
    // The browser gives no cause. Whoever gets no reply finds it out with probes, and reports it.
    const response = await this.#env.fetch(urlOf(request, config).href, init).catch(() => undefined);
    signal.throwIfAborted();
    if (asked && response && wantsFreshHeaders(response)) this.#credentials.refused(asked);
    return response;
  }
}
