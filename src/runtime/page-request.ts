// A request that a page makes itself, by the engine's rules. It is for work that need not outlive the page.
import { discard, patienceOf, readValue } from '../engine/net/body.js';
import { classify } from '../engine/net/classify.js';
import { Deadline } from '../engine/net/deadline.js';
import { failureOf, unanswered } from '../engine/net/failure.js';
import { Http, type HostHeaders } from '../engine/net/http.js';
import { systemClock as clock, waitFor } from '../engine/wire/clock.js';
import type { Config } from '../model/config.js';
import { AgentChatError } from '../model/problem.js';
import type { ServerReply } from '../protocols/lists.js';
import type { Request } from '../protocols/protocol.js';

type GetHeaders = () => Promise<Record<string, string>>;

/** The host is asked for each request, so the repeat after a 401 or 403 has fresh headers. */
function hostHeaders(getHeaders: GetHeaders, patience: number): HostHeaders {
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

/** `request.url` is absolute. */
export async function requestFromPage(request: Request, config: Config, getHeaders: GetHeaders): Promise<ServerReply> {
  const network = {
    clock,
    origin: location.origin,
    fetch: (url: string, init: RequestInit) => fetch(url, init),
    isOnline: () => navigator.onLine,
  };
  const patience = patienceOf(config.limits);
  const deadline = new Deadline(clock, patience);
  const response = await new Http(network, hostHeaders(getHeaders, patience))
    .send(request, config, { signal: deadline.signal })
    .catch(deadline.excuse)
    .finally(deadline.lift);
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
  const value = await readValue(response, clock, config.limits, 'run');
  return value === undefined ? { problem: unanswered(request.url) } : { value };
}
