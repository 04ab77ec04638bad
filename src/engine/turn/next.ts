// The state machine of a turn. Nothing here does I/O: drive/ brings the events, stores the changes and carries out
// the effects. net/classify.ts says which replies are `busy`, which are `lost`, and which are `refused`.
//
// The state is stored with the turn, so a restart needs no rule of its own. The new engine reads the turn and says
// `due`, as any engine does after each wait.
import { queuedAtOf } from '../../compat/records.js';
import type { Ending, Turn } from '../../model/conversation.js';
import type { Json } from '../../model/json.js';
import type { Problem } from '../../model/problem.js';
import { refusalIn } from '../../model/server-error.js';
import { stateOf, type TurnState } from '../../model/turn-state.js';
import { moveAction } from './actions.js';
import { isStale, LONG_PAUSE, setbackOf } from './attempts.js';
import { Draft, type Transition, type Transitions } from './draft.js';
import type { Before, EventOf, Facts, Step, TurnEvent, Wait } from './events.js';
import { takeServerCopy } from './history.js';
import { hasPending } from './outbox.js';
import {
  arrive,
  decideInPause,
  followStep,
  goBackToResults,
  holdResults,
  moveOn,
  noteResults,
  retryWithCalls,
  takePageCalls,
} from './page-calls.js';
import { cancelCall, decide, denyOpenApprovals, endAtDenial, regenerate, stop, withdraw } from './person.js';
import {
  blockedProblem,
  FAILED,
  FRUITLESS,
  noCreditProblem,
  NOT_RESUMABLE,
  STALE,
  UNCONFIRMED_REQUEST,
} from './problems.js';
import {
  enterAcknowledged,
  enterHalted,
  enterOpen,
  enterSettled,
  markLatest,
  newMessageTurn,
  reenterOpen,
} from './record.js';
import {
  broughtNothing,
  failsAgain,
  giveUpOnSize,
  leaveOutUntried,
  shrinkForLater,
  shrinkRequest,
  stopTrustingStore,
} from './refusals.js';

/** Attempts in a row that bring nothing, before the person is asked. They take about a minute. */
const MOST_FRUITLESS = 8;
/** Attempts that settle what a single one cannot: whether a run is not there yet, or CORS or `headers` is broken. */
const FEW = 3;

const ALWAYS: Transitions = {
  withdraw,
  'cancel-call': cancelCall,
  'look-up': (draft, { name, id, config }) => draft.addAction({ type: 'lookup', name, id, config }),
};

const LIVE: Transitions = { ...ALWAYS, stop, decide, 'moved-on': denyOpenApprovals, fault: halt };

/** How an attempt can end, whether it sends the request or rejoins its run. */
const ATTEMPTING: Transitions = {
  ended: (draft, { ending, raw }) => finish(draft, ending, raw),
  acknowledged: enterAcknowledged,
  cut,
  'not-yet': (draft) => tryLater(draft, FRUITLESS, { reason: 'refusal' }),
  busy,
  lost,
  refused,
  unfit,
  oversized,
  'no-headers': noHeaders,
  gone: giveUpRun,
  blocked,
  'no-reply': awaitNetwork,
  'held-back': (draft) => draft.effect({ type: 'wait', reason: 'probing' }),
  'retry-stalled': retryStalled,
};

/** The request is stored as `sent` before it leaves, and goes back to where it was if the server did not take it. */
const SENDING: Transitions = { leaving, 'turned-away': turnedAway, accepted, attached: reenterOpen };

const READING: Transitions = {
  progressed: (draft) => draft.setRun({ retried: undefined, duplicate: undefined, setback: undefined }),
  'requests-changed': (draft) => draft.refreshStatus(),
  trailing: (draft, { ending }) => draft.setRun({ ending }),
};

/** What a person, a page or the server can do while no stream is open. */
const WAITING: Transitions = {
  tool: followStep,
  decide: decideInPause,
  'moved-on': moveOn,
  continued: (draft) => draft.setRun({ step: 'open' }),
};

const TRANSITIONS: Record<TurnState, Transitions> = {
  queued: { ...LIVE, ...SENDING, ...ATTEMPTING, tool: arrive, due: sendQueued },
  sent: { ...LIVE, ...SENDING, ...ATTEMPTING, due: sendAgainOrJoin },
  open: { ...LIVE, ...READING, ...ATTEMPTING, due: readOn },
  closing: { ...LIVE, ...READING, ended: ATTEMPTING.ended, due: (draft) => finish(draft, draft.run.ending!) },
  paused: { ...LIVE, ...WAITING, due: unpause, overtaken: takeServerCopy },
  halted: { ...ALWAYS, retry: retryWithCalls, regenerate, listed: takeServerCopy, overtaken: takeServerCopy },
  settled: { ...ALWAYS, regenerate, listed: takeServerCopy },
};

/** What an event does to a turn. The turn itself is left as it is. It throws for a command that cannot be followed. */
export function next(turn: Turn, event: TurnEvent, facts: Facts): Step {
  const draft = new Draft(turn, facts);
  const { commands = [] } = turn;
  const commandId = 'commandId' in event ? event.commandId : undefined;
  // A page repeats a command whose reply died with its engine. By then a Retry can have failed, and would go again.
  if (commandId && commands.includes(commandId)) return draft;
  const transition = TRANSITIONS[stateOf(turn)][event.type] as Transition | undefined;
  if ('action' in event && event.action) moveAction(draft, event.action, event);
  else transition?.(draft, event);
  if (commandId) draft.set({ commands: [...commands, commandId] });
  return draft;
}

function sendQueued(draft: Draft): void {
  goBackToResults(draft);
  send(draft);
}

function send(draft: Draft): void {
  const { turn, run, facts } = draft;
  const queuedAt = queuedAtOf(run, turn);
  if (isStale(run.config, queuedAt, facts.now)) halt(draft, { problem: STALE });
  else draft.effect({ type: 'attempt', how: 'send' });
}

/** The request may have arrived. It goes again if the server deduplicates, and otherwise its run is looked for. */
function sendAgainOrJoin(draft: Draft, { isRepeatable }: EventOf<'due'>): void {
  if (isRepeatable) send(draft);
  else rejoin(draft);
}

function readOn(draft: Draft): void {
  // A Retry that rejoins is shown as queued until now.
  draft.refreshStatus();
  if (draft.facts.hasStream) draft.effect({ type: 'attempt', how: 'follow' });
  else rejoin(draft);
}

/** The attempt asks the resume route from the stored cursor, then the server's history. With neither, it ends as `gone`. */
function rejoin(draft: Draft): void {
  draft.effect({ type: 'attempt', how: 'rejoin', isPatient: draft.facts.attempts.early < FEW - 1 });
}

/** All replies are in. Those that were held go as the turn's next request. Others have reached the server already. */
function unpause(draft: Draft): void {
  if (endAtDenial(draft)) return;
  const results = holdResults(draft);
  const { turn, run } = draft;
  const decisions = draft.takeActions(({ held }) => held).map(({ id }) => id!);
  if (decisions.length) {
    const base = { parts: [...turn.answer!.parts], state: turn.state };
    draft.set({ run: { step: 'queued', config: run.config, queuedAt: draft.facts.now, decisions, base } });
  } else {
    draft.setRun({ step: 'open' });
  }
  draft.refreshStatus();
  noteResults(draft, results);
}

function leaving(draft: Draft, { isRepeatedRetry }: EventOf<'leaving'>): void {
  draft.setRun({ step: 'sent', unconfirmed: undefined });
  if (!isRepeatedRetry) markLatest(draft);
}

function turnedAway(draft: Draft, { before }: { before?: Before }): void {
  if (!before) return;
  draft.setRun({ step: before.wasSent ? 'sent' : 'queued' });
  draft.set({ sentAtRev: before.sentAtRev });
}

function cut(draft: Draft, { shortestWhole }: EventOf<'cut'>): void {
  const { duplicate, retried } = draft.run;
  // Retry met a server that has the message and nothing more to send for it, or whose replay ends before what is shown.
  const isExhausted = duplicate || (retried && shortestWhole);
  const isOver = isExhausted && draft.facts.attempts.fruitless >= FEW;
  if (isOver) giveUpRun(draft, { type: 'gone' });
  else tryLater(draft, FRUITLESS, { reason: 'cut' });
}

/** The silent connection is dropped. As after any Retry, the run is looked for first, and asked for again if it is gone. */
function retryStalled(draft: Draft, { config }: EventOf<'retry-stalled'>): void {
  const unconfirmed = draft.run.step === 'sent' || undefined;
  draft.effect({ type: 'abort' });
  draft.setRun({ config, retried: true, unconfirmed, queuedAt: draft.facts.now });
}

function noHeaders(draft: Draft, event: EventOf<'no-headers'>): void {
  if (draft.facts.attempts.headerless >= FEW) halt(draft, event);
  else draft.effect({ type: 'wait', reason: 'refusal' });
}

/** The server did not take the request, so a message is `queued` again and goes after a wait. */
function busy(draft: Draft, event: EventOf<'busy'>): void {
  turnedAway(draft, event);
  tryLater(draft, event.problem, { reason: 'refusal', retryAfter: event.retryAfter });
}

/** The request may have arrived, so the turn stays `sent`. After a wait, `sendAgainOrJoin` takes it up. */
function lost(draft: Draft, { problem, retryAfter }: EventOf<'lost'>): void {
  if (!draft.run.lostBy) draft.effect({ type: 'report', problem });
  draft.setRun({ lostBy: problem });
  tryLater(draft, problem, { reason: 'refusal', retryAfter });
}

function refused(draft: Draft, event: EventOf<'refused' | 'unfit'>): void {
  turnedAway(draft, event);
  if (stopTrustingStore(draft, event.problem)) return;
  const mayBeContent = event.type === 'refused' && !!event.before && event.problem.code === 'http';
  halt(draft, { problem: learnFrom(draft, event.problem, mayBeContent) });
}

/** Keeps what made a request or a run fail from failing the next, and returns the problem to show. */
function learnFrom(draft: Draft, problem: Problem, mayBeContent: boolean): Problem {
  if (problem.refusal === 'too-long') return shrinkForLater(draft, problem);
  if (problem.refusal === 'no-credit') return noCreditProblem(problem);
  if (mayBeContent && failsAgain(draft)) leaveOutUntried(draft);
  return problem;
}

function unfit(draft: Draft, event: EventOf<'unfit'>): void {
  leaveOutUntried(draft);
  refused(draft, event);
}

/** The request goes again at once without earlier files or long results, if it had any. */
function oversized(draft: Draft, event: EventOf<'oversized'>): void {
  turnedAway(draft, event);
  if (shrinkRequest(draft)) return;
  halt(draft, { problem: giveUpOnSize(draft, event.problem) });
}

function accepted(draft: Draft, { isRepeatedRetry }: EventOf<'accepted'>): void {
  if (isRepeatedRetry) markLatest(draft);
  enterOpen(draft);
}

/**
 * The turn stays in its state and is `due` again after a wait, or halts after eight attempts in a row that brought
 * nothing. Waits double from half a second up to 30 s, and are never shorter than Retry-After.
 */
function tryLater(draft: Draft, problem: Problem, wait: Pick<Wait, 'reason' | 'retryAfter'>): void {
  const { attempts, hasStream, now } = draft.facts;
  const { retryAfter = 0 } = wait;
  if (attempts.fruitless >= MOST_FRUITLESS) return halt(draft, { problem });
  if (hasStream) return;
  const setback = setbackOf(attempts.fruitless, now, problem, retryAfter);
  if (setback ?? draft.run.setback) draft.setRun({ setback });
  if (retryAfter >= LONG_PAUSE) draft.effect({ type: 'report', problem });
  draft.effect({ type: 'wait', hint: draft.run.retry, ...wait });
}

/** A network that is down is waited for without end. */
function awaitNetwork(draft: Draft): void {
  const { attempts, isOnline } = draft.facts;
  const isOffline = attempts.unanswered > 1 || !isOnline;
  if (isOffline) draft.effect({ type: 'wait', reason: 'offline' });
  else draft.effect({ type: 'wait', reason: 'cut', hint: draft.run.retry });
}

/** The server is there, and either the browser will not let us talk to it, or it drops this request each time. */
function blocked(draft: Draft): void {
  const { attempts, origin } = draft.facts;
  // Gateways send their errors without CORS headers, so a server that has answered before gets more time.
  const problem = draft.facts.blocked ?? blockedProblem(draft.run.config, origin);
  const most = problem.code === 'cors' && !draft.turn.answer ? FEW : MOST_FRUITLESS;
  if (attempts.blocked >= most) halt(draft, { problem });
  else draft.effect({ type: 'wait', reason: 'cut', hint: draft.run.retry });
}

/** Ends the turn for now. Retry rejoins a run that is open, from its cursor, and otherwise asks again. */
function halt(draft: Draft, { problem: error }: { problem: Problem }): void {
  const { step } = draft.run;
  const wouldRecur = error.code === 'limit' || error.code === 'not-a-stream';
  if (step === 'open' && !wouldRecur) return enterHalted(draft, { status: 'interrupted', error }, 'open');
  // Once the person has signed in, the run may turn out to be there.
  const unconfirmed = step === 'sent' && error.code === 'unauthorized';
  if (unconfirmed) draft.setRun({ unconfirmed });
  enterHalted(draft, { status: 'failed', error }, unconfirmed ? 'sent' : 'queued');
}

/** The run cannot be joined, and the server has no answer to give. */
function giveUpRun(draft: Draft, { doubt }: EventOf<'gone'>): void {
  const { step, retried, duplicate, unconfirmed, lostBy, config } = draft.run;
  const { attempts, origin } = draft.facts;
  // Where a person may reply, a message needs no answer.
  if (draft.run.isPresumed && config.routes.live && !doubt) return enterAcknowledged(draft);
  if ((step === 'open' || unconfirmed) && retried && !duplicate) {
    // The person pressed Retry, and rejoining turned out not to be possible.
    draft.setRun(step === 'open' ? { step: 'queued', decisions: undefined, base: undefined } : { step: 'queued' });
    return draft.show({ status: 'queued' });
  }
  if (doubt) return halt(draft, { problem: doubt });
  let error = UNCONFIRMED_REQUEST;
  if (step === 'open') error = NOT_RESUMABLE;
  else if (lostBy) error = { ...error, message: `${lostBy.message} Retry to send it again.` };
  else if (attempts.blocked) error = draft.facts.blocked ?? blockedProblem(config, origin);
  endBadly(draft, { status: 'interrupted', error }, 'queued');
}

function finish(draft: Draft, ending: Ending, raw?: Json): void {
  if (ending.status === 'failed') return fail(draft, ending.error ?? FAILED, raw);
  // Retry rejoins a run that the server itself calls interrupted, since it may restart from a checkpoint.
  if (ending.status === 'interrupted') return endBadly(draft, { error: NOT_RESUMABLE, ...ending }, 'open', raw);
  if (ending.status === 'done' && takePageCalls(draft)) return;
  if (ending.status === 'stopped' || !endsToWait(draft)) return enterSettled(draft, ending, raw);
  draft.setRun({ step: draft.facts.hasStream ? 'open' : 'paused', ending: undefined });
}

function fail(draft: Draft, problem: Problem, raw?: Json): void {
  // Most protocols pass on only the sentence of the provider's error.
  const refusal = problem.refusal ?? (problem.code === 'agent' ? refusalIn(problem.message) : undefined);
  const error = learnFrom(draft, refusal ? { ...problem, refusal } : problem, broughtNothing(draft));
  endBadly(draft, { status: 'failed', error }, 'queued', raw);
}

/** Whether the stream has ended only because the run needed a decision. */
function endsToWait({ turn, facts }: Draft): boolean {
  if (facts.decisions === 'live') return false;
  const isDeciding = hasPending(turn) || !!turn.actions?.some(({ type }) => type === 'respond');
  return isDeciding || !!facts.hasStream || !!facts.awaitsOutput;
}

function endBadly(draft: Draft, ending: Ending, retryStep: 'queued' | 'open', raw?: Json): void {
  const { turn, facts } = draft;
  const { duplicate, config, queuedAt } = draft.run;
  enterHalted(draft, ending, retryStep, raw);
  if (!duplicate || !turn.user) return;
  // Retry met a server that has this id and will not run it again, so the message goes as a new one.
  draft.set({ run: undefined });
  draft.effect({ type: 'add', turn: newMessageTurn(facts.newId(), turn.user.parts, config, queuedAt ?? facts.now) });
}
