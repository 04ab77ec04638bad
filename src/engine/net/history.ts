import { limitError, type Config } from '../../model/config.js';
import type { PastTurn } from '../../model/conversation.js';
import { isDeeperThan, parseJson, type Json } from '../../model/json.js';
import { AgentChatError } from '../../model/problem.js';
import { withDataApart } from '../../model/sent-data.js';
import { shownUrl } from '../../model/url.js';
import type { Context, Protocol, Request } from '../../protocols/protocol.js';
import { FrameReader } from '../stream/frames.js';
import type { Failure } from '../turn/events.js';
import type { Clock } from '../wire/clock.js';
import { discard, patienceOf, readValue } from './body.js';
import { classify } from './classify.js';
import { Deadline } from './deadline.js';
import { failureOf, unanswered } from './failure.js';
import type { Http } from './http.js';
import { urlOf } from './requests.js';

const MOST_PAGES = 100;

export interface History {
  type: 'history';
  turns: PastTurn[];
  /** Where it came as a stream: that stream, from the frame that held the turns. It may go on with a run. */
  rest?: FrameReader;
}

type Page = History & { next?: Request };

export interface HistorySource {
  http: Http;
  clock: Clock;
  protocol: Protocol;
  config: Config;
  context: Context;
  signal: AbortSignal;
  /** Bytes arrived. */
  alive?(): void;
}

const NO_HISTORY: History = { type: 'history', turns: [] };

function readPage(source: HistorySource, body: Json = null): Page | undefined {
  const { limits } = source.config;
  if (isDeeperThan(body, limits.depth)) throw limitError('The nesting of JSON', 'depth', limits);
  const page = source.protocol.readHistory?.(body, source.context);
  return page && { type: 'history', ...page, turns: page.turns.map(withDataApart) };
}

async function readStream(source: HistorySource, response: Response, signal: AbortSignal): Promise<Page | undefined> {
  const rest = new FrameReader(response, source.config.limits);
  const end = await rest.read(signal, {
    alive: () => source.alive?.(),
    frame({ data }) {
      const page = data ? readPage(source, parseJson(data)) : undefined;
      if (page) rest.unread();
      return page;
    },
  });
  if (end === 'broken') return undefined;
  return end === 'closed' ? NO_HISTORY : { type: 'history', turns: end.turns, rest };
}

/** Resolves with nothing if the reply did not come, or not whole. */
async function fetchPage(
  source: HistorySource,
  request: Request,
  deadline: Deadline,
): Promise<Page | Failure | undefined> {
  const { http, clock, config } = source;
  const url = urlOf(request, config).href;
  const response = await http.send(request, config, { signal: deadline.signal });
  if (!response) return undefined;
  const meaning = classify('history', response);
  if (meaning === 'stream') return readStream(source, response, deadline.signal);
  deadline.lift();
  if (meaning === 'moot' || meaning === 'missing') {
    discard(response);
    return NO_HISTORY;
  }
  if (meaning !== 'value') return failureOf(response, meaning, url, clock);
  const body = await readValue(response, clock, config.limits, 'run');
  if (body === undefined) return undefined;
  const page = readPage(source, body) ?? NO_HISTORY;
  if (page.turns.length || !body || typeof body !== 'string') return page;
  return {
    type: 'refused',
    problem: { code: 'http', message: `${shownUrl(url)} did not answer with JSON. Check the URL.` },
  };
}

/** The server's copy of a conversation, or why it could not be had. */
export async function fetchHistory(source: HistorySource): Promise<History | Failure> {
  const { protocol, clock, config, context, signal } = source;
  let turns: PastTurn[] = [];
  let request = protocol.history?.(context);
  for (let pages = 0; request; pages++) {
    if (pages === MOST_PAGES) {
      throw new AgentChatError('limit', `The history has more than ${MOST_PAGES} pages. Start a new conversation.`);
    }
    const deadline = new Deadline(clock, patienceOf(config.limits), signal);
    const page: Page | Failure | undefined = await fetchPage(source, request, deadline)
      .catch(deadline.excuse)
      .finally(deadline.lift);
    signal.throwIfAborted();
    if (!page) return { type: 'busy', problem: unanswered(urlOf(request, config).href), retryAfter: 0 };
    if (page.type !== 'history' || page.rest) return page;
    turns = turns.concat(page.turns);
    request = page.next;
  }
  return { type: 'history', turns };
}
