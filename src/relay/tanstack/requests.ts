import { fetchServerSentEvents, type ConnectConnectionAdapter, type FetchConnectionOptions } from '@tanstack/ai-client';
import { toEndpoint } from '../../client/options/checks.js';
import type { SharedHeaders } from '../headers.js';
import type { Outgoing } from '../thread.js';

/** The arguments with which the client starts a run. */
export type Run = Parameters<ConnectConnectionAdapter['connect']>;

/** Where a server with durable delivery replays a run. */
function resumeUrlOf(url: string, runId: string): string {
  const resumeUrl = new URL(toEndpoint(url));
  resumeUrl.searchParams.set('offset', '-1');
  resumeUrl.searchParams.set('runId', runId);
  return resumeUrl.href;
}

/** Has the app's own release of the client build the request, so that it is the one that its own connection sends. */
export async function outgoingOf(
  url: string,
  options: FetchConnectionOptions,
  run: Run,
  renew: SharedHeaders['renew'],
): Promise<Outgoing> {
  const [messages, data, , context] = run;
  const { runId } = context;
  let init!: RequestInit;
  const fetchClient = (_: RequestInfo | URL, given: RequestInit = {}): Promise<Response> => {
    init = given;
    return Promise.resolve(new Response(''));
  };
  const builder = fetchServerSentEvents(url, { ...options, signal: undefined, fetchClient });
  await builder.connect(messages, data, undefined, context)[Symbol.asyncIterator]().next();
  const stored = { messages: JSON.stringify(messages), notes: { runId }, ownHeaders: { 'x-run-id': runId } };
  const shared = { given: new Headers(options.headers), renew };
  return { url, init, shared, resumeUrl: resumeUrlOf(url, runId), ...stored };
}
