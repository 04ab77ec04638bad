// A request that a page makes itself, by the engine's rules. It is for work that need not outlive the page.
import { discard, patienceOf, readValue } from '../engine/net/body.js';
import { classify, classOf } from '../engine/net/classify.js';
import { Deadline } from '../engine/net/deadline.js';
import { failureOf, unanswered } from '../engine/net/failure.js';
import { Http, type HostHeaders } from '../engine/net/http.js';
import type { SplitterOutput } from '../engine/stream/splitter.js';
import { splitEvents } from '../engine/stream/sse.js';
import { systemClock as clock, waitFor } from '../engine/wire/clock.js';
import type { Config } from '../model/config.js';
import { parseJson, type Json } from '../model/json.js';
import { AgentChatError, toProblem } from '../model/problem.js';
import type { LookupReply } from '../protocols/apps.js';
import type { ServerReply } from '../protocols/lists.js';
import type { Request } from '../protocols/protocol.js';

/** The chat for which a request is made. */
interface Sender {
  readonly config: Config;
  /** The host's `headers`. */
  readonly headers: HeadersInit | (() => HeadersInit | Promise<HeadersInit>) | undefined;
}

async function readHeaders({ headers: source }: Sender): Promise<Record<string, string>> {
  try {
    return Object.fromEntries(new Headers(typeof source === 'function' ? await source() : source));
  } catch (error) {
    const cause = toProblem(error).message;
    throw new AgentChatError('unauthorized', `The headers property failed (${cause}). Fix it, then retry.`);
  }
}

/** The host is asked for each request, so the repeat after a 401 or 403 has fresh headers. */
function hostHeaders(getHeaders: () => Promise<Record<string, string>>, patience: number): HostHeaders {
  async function ask(): Promise<Record<string, string>> {
    const asked = getHeaders();
    const isSettled = await waitFor<boolean>(clock, patience, undefined, (report) => {
      void Promise.allSettled([asked]).then(() => report(true));
    });
    if (isSettled) return asked;
    const message = `The headers property gave nothing in ${patience / 1000} s. Make its promise settle, then retry.`;
    throw new AgentChatError('unauthorized', message);
  }
  return { get: ({ hasHeaders }) => (hasHeaders ? ask() : undefined), refused: () => undefined };
}

/** The user may change while the host looks for its headers, which would then be the next user's. */
function send(request: Request, sender: Sender, assertSameUser: () => void): Promise<Response | undefined> {
  assertSameUser();
  const { config } = sender;
  const getHeaders = (): Promise<Record<string, string>> => readHeaders(sender).finally(assertSameUser);
  const network = {
    clock,
    origin: location.origin,
    fetch: (url: string, init: RequestInit) => fetch(url, init),
    isOnline: () => navigator.onLine,
  };
  const patience = patienceOf(config.limits);
  const deadline = new Deadline(clock, patience);
  return new Http(network, hostHeaders(getHeaders, patience))
    .send(request, config, { signal: deadline.signal })
    .catch(deadline.excuse)
    .finally(deadline.lift);
}

/** `request.url` is absolute. */
export async function requestFromPage(
  request: Request,
  sender: Sender,
  assertSameUser: () => void,
): Promise<ServerReply> {
  const response = await send(request, sender, assertSameUser);
  if (!response) return { problem: unanswered(request.url) };

  const meaning = classify('history', response);
  if (response.status === 204 || meaning === 'stream') {
    discard(response);
    return { value: null };
  }
  if (meaning !== 'value') {
    const { problem } = await failureOf(response, meaning, request.url, clock);
    return { problem, isMissing: response.status === 404 };
  }
  const value = await readValue(response, clock, sender.config.limits, 'run');
  return value === undefined ? { problem: unanswered(request.url) } : { value };
}

function eventsIn(text: string): Json[] {
  const output: SplitterOutput = { frames: [], longest: text.length, isOversized: false };
  const split = splitEvents(output);
  split(text);
  split(undefined);
  return output.frames.map(({ data = '' }) => parseJson(data) ?? data);
}

/** As `requestFromPage`, for a reply that may be a short stream. Its `value` is then the list of its events. */
export async function lookUpFromPage(
  request: Request,
  sender: Sender,
  assertSameUser: () => void,
): Promise<LookupReply> {
  const response = await send(request, sender, assertSameUser);
  if (!response) return { problem: unanswered(request.url), mayPass: true };
  const meaning = classify('lookup', response);
  if (meaning !== 'value') {
    const { problem } = await failureOf(response, meaning, request.url, clock);
    const mayPass = meaning === 'busy' || ['gateway', 'sign-in', '401, 407'].includes(classOf(response));
    return { problem, mayPass };
  }
  const value = await readValue(response, clock, sender.config.limits, 'frame');
  if (value === undefined) return { problem: unanswered(request.url), mayPass: true };
  const isStream = typeof value === 'string' && classOf(response) === 'event stream';
  return { value: isStream ? eventsIn(value) : value };
}
