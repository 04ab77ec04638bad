import type { Config } from '../../model/config.js';
import { toProblem } from '../../model/problem.js';
import { takeHistory } from '../catch-up/take.js';
import { Backoff } from '../net/backoff.js';
import { NoPageError } from '../net/credentials.js';
import { fetchHistory } from '../net/history.js';
import type { Http } from '../net/http.js';
import { protocolOf } from '../protocols.js';
import type { FrameReader } from '../stream/frames.js';
import type { Conversation } from './conversation.js';

/** Messages wait for the history, so it gets few attempts, and no long Retry-After is sat out. */
const MOST_ATTEMPTS = 3;
const LONGEST_WAIT = 10_000;

/** Fetches the turns that this browser lacks. Resolves with the stream that it came on, if that goes on. */
export async function loadHistory(
  conversation: Conversation,
  http: Http,
  config: Config,
  signal: AbortSignal,
): Promise<FrameReader | undefined> {
  const { env, journal, peers } = conversation;
  const { clock } = env;
  const backoff = new Backoff(clock);
  try {
    const source = { protocol: protocolOf(env, config), context: conversation.context(config) };
    for (let attempts = 1; ; attempts++) {
      const reply = await fetchHistory({ ...source, http, clock, config, signal });
      if (reply.type === 'history') {
        await takeHistory(conversation, reply.turns, config);
        journal.setHead({ behind: undefined });
        return reply.rest;
      }
      const mayPass = reply.type === 'busy' && reply.retryAfter <= LONGEST_WAIT && peers.isOnline;
      if (!mayPass || attempts === MOST_ATTEMPTS) return void journal.reportUnloaded(reply.problem);
      await backoff.wait({ type: 'wait', reason: 'refusal', retryAfter: reply.retryAfter }, signal);
    }
  } catch (error) {
    // With no page to give headers, there is none that waits for the history either.
    if (!signal.aborted && !(error instanceof NoPageError)) journal.reportUnloaded(toProblem(error));
    return undefined;
  }
}
