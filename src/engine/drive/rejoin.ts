// Gets a turn its stream again from the resume route, or else its answer from the server's history.
import type { LiveTurn } from '../../model/conversation.js';
import { textOf } from '../../model/parts.js';
import type { Request } from '../../protocols/protocol.js';
import { withSeparateReplies } from '../catch-up/replies.js';
import { fetchHistory } from '../net/history.js';
import { resumeRequest } from '../net/requests.js';
import { historyHasOwnRun, joinsOwnRun, needsOlderTurns, startsAfresh } from '../turn/attribution.js';
import type { Outcome } from '../turn/events.js';
import { keepDecision } from '../turn/parts.js';
import { readReply, type Approach } from './approach.js';
import type { Conversation } from './conversation.js';
import { contextOfTurn, protocolOfTurn, resumeHeaders } from './turn-requests.js';
import { withHiddenRuns } from './versions.js';

const GONE: Outcome = { type: 'gone' };
const NOT_YET: Outcome = { type: 'not-yet' };

/** With `isPatient`, a run that the server does not know of yet is not taken for gone. */
export async function rejoin(approach: Approach, isPatient: boolean): Promise<Outcome> {
  const request = await resumeOfOwnRun(approach.delivery.conversation, approach.turn);
  const outcome = request ? await askForRun(approach, request) : GONE;
  if (outcome.type === 'cut' && outcome.shortestWhole) {
    return (await recover(approach, outcome.shortestWhole)) ?? outcome;
  }
  const isGone = outcome.type === 'gone' || (outcome.type === 'not-yet' && !isPatient);
  if (!isGone) return outcome;
  return (await recover(approach)) ?? { ...outcome, type: 'gone' };
}

/** The request for the resume route, unless there is none or it could join another turn's run. */
async function resumeOfOwnRun(conversation: Conversation, turn: LiveTurn): Promise<Request | undefined> {
  const { journal } = conversation;
  const protocol = protocolOfTurn(conversation, turn);
  const request = turn.direct ? undefined : resumeRequest(protocol, contextOfTurn(conversation, turn));
  if (!request) return undefined;
  if (needsOlderTurns(journal.turns, turn, journal.head.firstResent)) await journal.loadAll();
  return joinsOwnRun(withHiddenRuns(journal), turn, request, protocol.resumes === 'snapshot') ? request : undefined;
}

export function askForRun(approach: Approach, request: Request): Promise<Outcome> {
  const { delivery, turn, connection, follow } = approach;
  const { conversation, config } = delivery;
  const headers = resumeHeaders(turn, protocolOfTurn(conversation, turn));
  return delivery.transmit({ kind: 'resume', request, signal: connection.signal, headers }, async (received) => {
    const { meaning } = received;
    if (meaning === 'stream') return follow(received.frames(), true);
    if (meaning === 'missing' || meaning === 'moot') {
      received.discard();
      // A resume can overtake the request that it asks about.
      const mayBeEarly = request.patient || turn.run.step === 'sent';
      return meaning === 'missing' && mayBeEarly ? NOT_YET : GONE;
    }
    if (meaning === 'doubtful') return { type: 'gone', doubt: (await received.failure()).problem };
    if (meaning !== 'value') return received.failure();
    const body = await readReply(approach, received);
    if (body === undefined) return { type: 'cut' };
    const following = conversation.write(turn, config, (out) => request.read?.(body, out));
    if (following === request) return NOT_YET;
    return following ? askForRun(approach, following) : GONE;
  });
}

/** Takes the answer of a run that is gone from the server's history. Resolves with nothing if that has none. */
async function recover({ delivery, turn, connection }: Approach, shortestWhole = 0): Promise<Outcome | undefined> {
  const { conversation, http, config } = delivery;
  const protocol = protocolOfTurn(conversation, turn);
  // A snapshot is the history, and it did not have the turn.
  if (!historyHasOwnRun(turn) || turn.direct || protocol.resumes === 'snapshot') return undefined;
  const context = conversation.context(config, turn);
  const { signal, alive } = connection;
  const { clock } = conversation.env;
  const history = await fetchHistory({ http, clock, protocol, config, context, signal, alive });
  if (history.type === 'busy') return history;
  if (history.type !== 'history') {
    if (history.problem.code === 'unauthorized') return { type: 'gone', doubt: history.problem };
    conversation.journal.report(history.problem);
    return undefined;
  }
  const pasts = withSeparateReplies(history.turns, conversation.journal.turns, !!config.routes.live);
  const past = pasts.find(({ id }) => id === turn.id);
  const { answer, status = 'done', state = {} } = past ?? {};
  // The reply that was lost may have been all that the server had to say.
  const isAcknowledged = config.routes.live && past && !answer && status === 'done' && !turn.answer;
  if (isAcknowledged) return { type: 'acknowledged' };
  // A server may save a run that failed as an answer with nothing in it.
  if (!answer?.length || status === 'streaming' || textOf(answer).length < shortestWhole) return undefined;
  connection.claim();
  if (startsAfresh(turn.run)) conversation.dispatch(turn, { type: 'accepted' });
  const parts = answer.map((part) => keepDecision(turn, part));
  conversation.write(turn, config, (out) => {
    out.adopt(parts, status === 'done');
    out.remember(state);
  });
  return { type: 'ended', ending: { status } };
}
