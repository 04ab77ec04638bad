// Stops the runs of conversations that are about to be erased. The outbox goes with them, so these cancels go outside it.
import type { Config } from '../../model/config.js';
import { isLive, type Turn } from '../../model/conversation.js';
import { AgentChatError, toProblem } from '../../model/problem.js';
import type { Request } from '../../protocols/protocol.js';
import { discard } from '../net/body.js';
import { classify } from '../net/classify.js';
import { Credentials } from '../net/credentials.js';
import { Deadline } from '../net/deadline.js';
import { failureOf, unanswered } from '../net/failure.js';
import { Http } from '../net/http.js';
import { cancelRequest, contextOf, urlOf } from '../net/requests.js';
import { protocolOf } from '../protocols.js';
import { waitFor } from '../wire/clock.js';
import type { Head } from '../wire/view.js';
import type { Work } from './catalog.js';
import type { Scope } from './scope.js';

/** A server holds an erasure up no longer than this. Its cancel goes on afterwards. */
const LONGEST_DELAY = 1000;
const CANCEL_LIMIT = 10_000;
const MOST_TRIES = 3;
const PAUSE = 500;

/** The erasure that cancels go ahead of. */
interface Erasure {
  scope: Scope;
  /** The page that asked for it. */
  client: string;
  /** It waits for its cancels no longer. */
  hasGoneOn: boolean;
}

/** Resolves once the server has heard of each run, or has had its time. A cancel that fails is reported. */
export async function cancelRuns(scope: Scope, conversations: Work[], client: string): Promise<void> {
  const erasure: Erasure = { scope, client, hasGoneOn: false };
  const cancels = conversations.flatMap(({ head, turns }) =>
    turns.flatMap((turn) => {
      const config = configOfCancel(turn);
      return config ? scope.during(() => cancel(erasure, { head, turns }, turn, config)) : [];
    }),
  );
  if (!cancels.length) return;
  await waitFor(scope.env.clock, LONGEST_DELAY, undefined, (report) => void Promise.all(cancels).then(report));
  erasure.hasGoneOn = true;
}

/** There is one if the server may be running the turn. */
function configOfCancel(turn: Turn): Config | undefined {
  const { actions = [] } = turn;
  const stop = actions.find(({ type, id }) => type === 'cancel' && !id);
  if (!isLive(turn)) return stop?.config;
  const { step, config } = turn.run;
  const mayBeRunning = step === 'sent' || step === 'open' || actions.some(({ sent }) => sent);
  return mayBeRunning ? config : stop?.config;
}

async function cancel(erasure: Erasure, { head, turns }: Work, turn: Turn, config: Config): Promise<void> {
  const { scope, client } = erasure;
  const deadline = new Deadline(scope.env.clock, CANCEL_LIMIT);
  const { signal } = deadline;
  try {
    const context = contextOf(config, head.id, turns, turn, head.serverId);
    const request = cancelRequest(protocolOf(scope.env, config), context);
    if (request) await deliver(erasure, httpFor(scope, head, client, signal), request, config, signal);
  } catch (error) {
    const { code, message } = error instanceof AgentChatError ? toProblem(error) : unanswered(config.endpoint);
    const outcome = 'The conversation was erased in this browser, but its answer may still be running on the server.';
    scope.peers.report({ code, message: `${outcome} ${message}` });
  } finally {
    deadline.end();
  }
}

/** Only a page of the conversation's own gives headers, as for its other requests. */
function httpFor({ env, peers }: Scope, { id, pinned, held }: Head, client: string, signal: AbortSignal): Http {
  const owner = { conversationId: id, client, isShared: () => pinned === false, isDisplaced: () => held === 'user' };
  return new Http(env, new Credentials(peers, owner, signal));
}

/** A host signs out once the erasure has resolved, and after that nothing is stored that would tell of the next user. */
async function hasOwnCredentials(erasure: Erasure, { hasHeaders }: Config): Promise<boolean> {
  return hasHeaders || !((await erasure.scope.displacement.exists()) || erasure.hasGoneOn);
}

async function deliver(
  erasure: Erasure,
  http: Http,
  request: Request,
  config: Config,
  signal: AbortSignal,
  tries = 1,
): Promise<void> {
  const { clock } = erasure.scope.env;
  const response = await http.send(request, config, { signal });
  const meaning = response ? classify('cancel', response) : 'lost';
  const isEarly = meaning === 'missing' && !!request.patient;
  const mayPass = isEarly || meaning === 'busy' || meaning === 'lost';
  const again = meaning === 'unfit' ? request.ifUnfit : mayPass && tries < MOST_TRIES && request;
  if (again) {
    if (mayPass) await waitFor(clock, PAUSE, signal);
    if (await hasOwnCredentials(erasure, config)) {
      if (response) discard(response);
      return deliver(erasure, http, again, config, signal, tries + 1);
    }
  }
  // The run is stopped or was over, or the server has no way to stop one.
  if (response && ['value', 'missing', 'moot'].includes(meaning)) return discard(response);
  const { href } = urlOf(request, config);
  const { code, message } = response ? (await failureOf(response, meaning, href, clock)).problem : unanswered(href);
  throw new AgentChatError(code, message);
}
