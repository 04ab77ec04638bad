// What a reply means. No other file judges a status or a content type. turn/next.ts says what follows.
import type { Config } from '../../model/config.js';
import type { Problem } from '../../model/problem.js';
import type { Framing } from '../../protocols/protocol.js';

/** A `lookup` fetches an artifact or the like. A `control` is a program's own request about work on the server. */
const KINDS = ['send', 'resume', 'history', 'decision', 'cancel', 'lookup', 'control', 'live'] as const;

export type RequestKind = (typeof KINDS)[number];

/**
 * - `stream`: read its frames.
 * - `value`: read its body as JSON or text.
 * - `busy`: the server did not take the request, and may later.
 * - `lost`: the request may have arrived, and its outcome is not known.
 * - `conflict`: the server may have this message already. The protocol decides.
 * - `missing`: the server has no such thing, or not yet.
 * - `moot`: there is nothing to get or do here, which is no error.
 * - `doubtful`: either that, or a sign-in page has taken the reply's place.
 * - `refused`: the server did not take the request, and trying again would not help.
 * - `unfit`, `oversized`: as `refused`, for what the request holds, or for its size.
 */
export type Meaning =
  | 'stream'
  | 'value'
  | 'busy'
  | 'lost'
  | 'conflict'
  | 'missing'
  | 'moot'
  | 'doubtful'
  | 'refused'
  | 'unfit'
  | 'oversized';

// prettier-ignore
const MEANINGS = {
  //                 send         resume      history     decision   cancel     lookup     control    live
  'event stream':  ['stream',    'stream',   'stream',   'stream',  'value',   'value',   'value',   'stream'],
  'json':          ['refused',   'value',    'value',    'value',   'value',   'value',   'value',   'refused'],
  // Express calls any text HTML, also the "ok" of a cancel route.
  'page':          ['refused',   'doubtful', 'doubtful', 'refused', 'value',   'refused', 'value',   'refused'],
  // It may be a stream with a careless content type.
  'other body':    ['stream',    'stream',   'value',    'value',   'value',   'value',   'value',   'refused'],
  // A redirect that led to a page, or that could not be followed.
  'sign-in':       ['refused',   'refused',  'refused',  'refused', 'refused', 'refused', 'refused', 'refused'],
  '401, 407':      ['refused',   'refused',  'refused',  'refused', 'refused', 'refused', 'refused', 'refused'],
  '403':           ['refused',   'refused',  'refused',  'refused', 'refused', 'refused', 'refused', 'refused'],
  '400, 415, 422': ['unfit',     'moot',     'refused',  'refused', 'unfit',   'refused', 'refused', 'refused'],
  '404, 410':      ['refused',   'missing',  'moot',     'missing', 'missing', 'missing', 'refused', 'refused'],
  '405, 501':      ['refused',   'moot',     'moot',     'refused', 'moot',    'refused', 'refused', 'refused'],
  '409':           ['conflict',  'moot',     'moot',     'refused', 'moot',    'refused', 'refused', 'busy'],
  '413':           ['oversized', 'moot',     'refused',  'refused', 'refused', 'refused', 'refused', 'refused'],
  '408, 429, 503': ['busy',      'busy',     'busy',     'busy',    'busy',    'busy',    'refused', 'busy'],
  '500':           ['refused',   'busy',     'busy',     'lost',    'lost',    'lost',    'refused', 'busy'],
  // Any other 5xx, or a 503 that is a page or text with no Retry-After: a router has lost touch with the agent.
  'gateway':       ['lost',      'busy',     'busy',     'lost',    'lost',    'lost',    'refused', 'busy'],
  'other status':  ['refused',   'moot',     'refused',  'refused', 'refused', 'refused', 'refused', 'refused'],
} satisfies Record<string, Meaning[]>;

export type ReplyClass = keyof typeof MEANINGS;

const CLASSES = Object.keys(MEANINGS) as ReplyClass[];

export function contentTypeOf(response: Response): string {
  return response.headers.get('content-type') ?? '';
}

export function classOf(response: Response): ReplyClass {
  const { ok, status, redirected, headers } = response;
  const type = contentTypeOf(response);
  const isPage = /html/i.test(type);
  // A redirect that keeps the method brings a POST to the sign-in page, which answers 405.
  if (response.type === 'opaqueredirect' || (redirected && isPage && (ok || status === 405))) return 'sign-in';
  if (ok) {
    if (/event-stream/i.test(type)) return 'event stream';
    if (isPage) return 'page';
    return /json/i.test(type) ? 'json' : 'other body';
  }
  if (status === 503 && /^text\//i.test(type) && !headers.get('retry-after')) return 'gateway';
  const listed = CLASSES.find((name) => name.split(', ').includes(`${status}`));
  return listed ?? (status >= 500 ? 'gateway' : 'other status');
}

export function classify(kind: RequestKind, response: Response, framing: Framing = 'sse'): Meaning {
  if (response.status === 204 && (kind === 'resume' || kind === 'history')) return 'missing';
  if (response.status === 204 && kind === 'live') return 'moot';
  const replyClass = classOf(response);
  // Lines and text have no content type of their own. Their framing tells a page by its opening.
  const isFramed = framing !== 'sse' && response.ok && replyClass !== 'sign-in';
  return MEANINGS[isFramed ? 'event stream' : replyClass][KINDS.indexOf(kind)]!;
}

/** What the reply to another interface's own request means. That interface judges every refusal itself. */
export function classifyRelayed({ ok, status, body }: Response, { idempotent }: Config): Meaning {
  if (status === 409 && idempotent) return 'conflict';
  return ok && body ? 'stream' : 'refused';
}

/** What a reply means whose body says why it will always be refused. Behind a 5xx, the agent may have acted. */
export function classifyRefusal(
  { status }: Response,
  refusal: NonNullable<Problem['refusal']>,
): 'oversized' | 'refused' {
  return refusal === 'too-long' && status >= 400 && status < 500 ? 'oversized' : 'refused';
}

/** Whether the reply to a send says that the server has the message, and that no answer follows. */
export function isAcknowledgement({ status }: Response, { routes }: Config): boolean {
  return !!routes.live && (status === 202 || status === 204);
}

/** Whether a reply that brought no frame before it closed was never meant as a stream. */
export function wasNoStream(response: Response, framing: Framing): boolean {
  return framing === 'sse' && classOf(response) !== 'event stream' && response.status !== 204;
}

/** Whether a JSON message in this reply is written for the visitor. That of a 401 or a 5xx often quotes a key or a stack. */
export function speaksToVisitor({ status }: Response): boolean {
  return status >= 400 && status < 500 && status !== 401;
}

/** Whether the request should go once more, with headers that the host gives anew. An expired CSRF token gives 403. */
export function wantsFreshHeaders(response: Response): boolean {
  return response.status === 401 || response.status === 403;
}
