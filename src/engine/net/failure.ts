// Says why a request was of no use, and what to do about it.
import type { Config } from '../../model/config.js';
import { isObject, type Json } from '../../model/json.js';
import type { Problem } from '../../model/problem.js';
import { explanationIn, refusalIn } from '../../model/server-error.js';
import { shownUrl } from '../../model/url.js';
import { likelyProtocol } from '../../protocols/clues.js';
import { DEFAULT_PROTOCOL } from '../../protocols/names.js';
import type { Failure } from '../turn/events.js';
import type { Clock } from '../wire/clock.js';
import { readExcerpt, readExcerptText } from './body.js';
import { classifyRefusal, classOf, contentTypeOf, speaksToVisitor, type Meaning, type ReplyClass } from './classify.js';

const LONGEST_EXPLANATION = 300;
const LONGEST_RETRY_AFTER = 3_600_000;

const CHECK_URL = 'Check the URL in endpoint or routes.';
const TRY_LATER = 'Try again later.';

const REMEDIES: Partial<Record<ReplyClass, string>> = {
  '401, 407': 'Sign in again, or check the headers and credentials properties.',
  '403': 'Check what this user may do, and the headers and credentials properties.',
  '404, 410': CHECK_URL,
  '405, 501': CHECK_URL,
  '413': 'Send less.',
  '408, 429, 503': TRY_LATER,
  '500': TRY_LATER,
  gateway: TRY_LATER,
};

export function unanswered(url: string): Problem {
  const message = `${shownUrl(url)} did not answer. Check the connection and CORS.`;
  return { code: 'http', message, situation: 'unreachable' };
}

/** A reply's Retry-After, in milliseconds. A date counts by the server's clock where the reply shows that. */
function retryAfterOf({ headers }: Response, clock: Clock): number {
  const value = headers.get('retry-after') ?? '';
  const now = Date.parse(headers.get('date') ?? '') || clock.now();
  const wait = /^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - now;
  return wait > 0 ? Math.min(wait, LONGEST_RETRY_AFTER) : 0;
}

/** The server's own sentence. What a validator lists, or a proxy passes on, is not written for the visitor. */
function ownSentenceIn(body: Json | undefined, depth = 0): string {
  if (isObject(body) && depth < 3) return ownSentenceIn(body.message ?? body.detail ?? body.error, depth + 1);
  const isSentence = typeof body === 'string' && !/^\s*[<{]/.test(body);
  return isSentence ? body.trim().slice(0, LONGEST_EXPLANATION) : '';
}

function answered({ status }: Response, url: string, said: string): string {
  return `${url} answered ${status}${said && ` (${said})`}`;
}

function describe(response: Response, meaning: Meaning, url: string, said: string): Problem {
  const replyClass = classOf(response);
  if (replyClass === 'sign-in') {
    const message = `${url} answered with a redirect, as to a sign-in page. Sign in again, or give the final URL.`;
    return { code: 'unauthorized', message };
  }
  if (meaning === 'doubtful') {
    const message = `${url} answered with an HTML page, such as a sign-in page. Sign in again, or check the URL.`;
    return { code: 'unauthorized', message };
  }
  const start = answered(response, url, said);
  if (response.ok) {
    const kind = replyClass === 'page' ? 'an HTML page' : contentTypeOf(response) || 'no events';
    const remedy = "Check that endpoint is the agent's streaming route, not a page or a sign-in redirect.";
    const message = `${start} with ${kind}, not an event stream (text/event-stream). ${remedy}`;
    return { code: 'not-a-stream', message };
  }
  if (meaning === 'lost') return { code: 'http', message: `${start}, so the agent may or may not have the request.` };
  const remedy = REMEDIES[replyClass] ?? 'Check that protocol and body match the server.';
  const message = `${start}. ${remedy}`;
  if (replyClass === '401, 407') return { code: 'unauthorized', message };
  if (replyClass === '403') return { code: 'unauthorized', message, situation: 'forbidden' };
  // A server that fails is tried again too, but is not busy.
  const isBusy = replyClass === '408, 429, 503' || (replyClass === '409' && meaning === 'busy');
  return isBusy ? { code: 'http', message, situation: 'busy' } : { code: 'http', message };
}

/** A server that speaks another protocol answers with no events, or cannot make sense of the default's request. */
function protocolHint(response: Response, body: Json, { protocol, endpoint }: Config): string {
  const replyClass = classOf(response);
  const isPlainText = replyClass === 'other body';
  const isMisread = !protocol && (replyClass === '400, 415, 422' || replyClass === '500');
  if (!isMisread && !isPlainText && replyClass !== 'json') return '';
  const current = protocol ?? DEFAULT_PROTOCOL;
  const likely = likelyProtocol(shownUrl(endpoint), JSON.stringify(body), isPlainText);
  if (likely === current) return '';
  if (likely) return ` If the server speaks ${likely}, set protocol="${likely}".`;
  return ` If the server does not speak ${current}, set protocol.`;
}

/** The refusal of another interface's own request, with all that this needs to make its own error. */
export async function relayedFailureOf(response: Response, url: string, clock: Clock): Promise<Failure> {
  const { status, statusText } = response;
  const reply = { status, statusText, body: await readExcerptText(response, clock) };
  return { type: 'refused', problem: { code: 'http', message: `${answered(response, shownUrl(url), '')}.`, reply } };
}

/** `unproven` holds the options of a message that was sent before any answer has shown its protocol to be right. */
export async function failureOf(
  response: Response,
  meaning: Meaning,
  url: string,
  clock: Clock,
  unproven?: Config,
): Promise<Failure> {
  const body = await readExcerpt(response, clock);
  const said = explanationIn(body).slice(0, LONGEST_EXPLANATION);
  const refusal = response.ok ? undefined : refusalIn(body);
  if (refusal) {
    // The remedy depends on what the request held, which the turn knows.
    const message = `${answered(response, shownUrl(url), said)}.`;
    return { type: classifyRefusal(response, refusal), problem: { code: 'http', message, refusal } };
  }
  const problem = describe(response, meaning, shownUrl(url), said);
  const sentence = isObject(body) && speaksToVisitor(response) && ownSentenceIn(body);
  if (sentence) problem.forVisitor = sentence;
  if (meaning === 'oversized') problem.label = 'tooMuch';
  if (unproven) problem.message += protocolHint(response, body, unproven);
  switch (meaning) {
    case 'busy':
    case 'lost':
      return { type: meaning, problem, retryAfter: retryAfterOf(response, clock) };
    case 'unfit':
    case 'oversized':
      return { type: meaning, problem };
    default:
      return { type: 'refused', problem };
  }
}
