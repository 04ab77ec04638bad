// How a turn carries the calls that a page runs. When a stream ends with such calls open, the turn is `paused` until
// each has its result, and the results then go as its next request, as decisions do.
// The worker of a protocol that carries nothing from the page has no copy of this file.
import { findPart } from '../../model/change.js';
import { limitError, type Config } from '../../model/config.js';
import { isLive, type Turn } from '../../model/conversation.js';
import type { CallStep } from '../../model/offer.js';
import {
  approvalIdOf,
  isPageCall,
  NAVIGATION_WAIT,
  nextCall,
  restOfNavigation,
  type PageCall,
} from '../../model/page-calls.js';
import { isCall, isPending, isRequest, type ApprovalPart, type CallPart } from '../../model/parts.js';
import { toProblem, type Problem } from '../../model/problem.js';
import type { TurnState } from '../../model/turn-state.js';
import type { Context, Protocol } from '../../protocols/protocol.js';
import type { Capabilities } from '../wire/commands.js';
import { isStale } from './attempts.js';
import type { Draft, Transition, Transitions } from './draft.js';
import type { EventOf } from './events.js';
import { abandonRequests, denyOpenApprovals } from './person.js';
import { STALE } from './problems.js';
import { enterHalted, enterSettled, reopenParts } from './record.js';

type Table = Record<TurnState, Transitions>;
type StepOf<Op extends CallStep['op']> = CallStep & { op: Op };

const NOT_JSON = 'The input is not valid JSON, so the tool was not run.';
const DENIED = 'The person did not allow this call.';

export function pageCapabilitiesOf({ callsPageTools, carriesContext }: Protocol): Partial<Capabilities> {
  return { pageTools: !!callsPageTools, context: !!carriesContext };
}

/** What the page gave for the turn's next request, and the results that this delivers. */
export function pageFieldsOf(config: Config, turn?: Turn): Pick<Context, 'tools' | 'context' | 'results'> {
  const { tools = [], context } = config.offer ?? {};
  const attached = turn?.user?.parts.find((part) => part.type === 'context')?.data;
  const results = turn?.answer?.parts.filter(isPageCall).filter(({ id }) => turn.run?.decisions?.includes(id));
  return {
    tools,
    context: turn?.run?.decisions ? (context ?? attached) : (attached ?? context),
    results: results ?? [],
  };
}

/** The calls that the stream has left to the page. One that the server asked about is ours once it is approved. */
function callsLeftOpen({ turn, run }: Draft): CallPart[] {
  const parts = turn.answer?.parts ?? [];
  return parts.filter((part): part is CallPart => {
    if (part.type !== 'tool' || part.status !== 'running' || part.page || part.parent) return false;
    if (!run.config.offer?.tools.some(({ name }) => name === part.name)) return false;
    const approval = parts.find(
      (other): other is ApprovalPart => other.type === 'approval' && other.callId === part.id,
    );
    // One from before this stream came with a history.
    return approval ? approval.status === 'approved' : !findPart(run.base?.parts, part.id);
  });
}

/** Pauses a turn whose stream has ended with calls for the page. Returns whether it had any. */
export function takePageCalls(draft: Draft): boolean {
  const calls = callsLeftOpen(draft);
  if (!calls.length) return false;
  const { config } = draft.run;
  const round = (draft.turn.answer!.parts.findLast(isPageCall)?.page.round ?? 0) + 1;
  for (const call of calls) {
    const isJson = call.input === undefined ? !call.inputText?.trim() : typeof call.input !== 'string';
    draft.putPart(config, { ...call, page: { round }, ...(!isJson && { status: 'error', error: NOT_JSON }) });
  }
  const results = calls.map(({ id }) => id);
  draft.setRun({ step: 'paused', ending: undefined, queuedAt: draft.facts.now, results, awaitsPage: true });
  noteProgress(draft);
  // After Retry the same calls go on, so the next stop is as many rounds later.
  const isPastLimit = round > 1 && (round - 1) % Math.ceil(config.limits.steps) === 0;
  if (isPastLimit) halt(draft, toProblem(limitError('The number of rounds of page tools', 'steps', config.limits)));
  return true;
}

function halt(draft: Draft, error: Problem): void {
  enterHalted(draft, { status: 'failed', error }, 'paused');
}

function noteProgress(draft: Draft): void {
  if (!nextCall(draft.turn)) draft.setRun({ awaitsPage: undefined });
  draft.refreshStatus();
}

/** The next request goes with what this page gives, if it gives anything. */
function takeOffer(draft: Draft, { offer }: Config): void {
  const { config } = draft.run;
  if (offer) draft.setRun({ config: { ...config, offer: { ...offer, tab: config.offer?.tab ?? offer.tab } } });
}

function claim(draft: Draft, call: PageCall, { claimant, needsApproval }: StepOf<'claim'>): void {
  const { turn, run, facts } = draft;
  if (call.page.claimant || restOfNavigation(turn, facts.now)) return;
  if (isStale(run.config, run.queuedAt!, facts.now)) return halt(draft, STALE);
  const { id: callId, name, input, page } = call;
  const id = approvalIdOf(callId);
  const approval = findPart(turn.answer!.parts, id);
  if (isPending(approval)) return;
  const mustAsk = needsApproval && !approval;
  draft.putPart(run.config, { ...call, page: { round: page.round, claimant: mustAsk ? undefined : claimant } });
  if (mustAsk)
    draft.putPart(run.config, { id, type: 'approval', status: 'pending', name, callId, input, ofPage: true });
  draft.refreshStatus();
}

function takeResult(draft: Draft, call: PageCall, step: StepOf<'result'>, config: Config): void {
  const { client, output = null, error, leaves } = step;
  // A claim that could not be saved may have been lost with its engine.
  if (call.page.claimant && call.page.claimant.client !== client) return;
  const outcome = error === undefined ? ({ status: 'done', output } as const) : ({ status: 'error', error } as const);
  draft.putPart(draft.run.config, { ...call, ...outcome });
  takeOffer(draft, config);
  draft.setRun({ queuedAt: draft.facts.now });
  if (leaves !== undefined) awaitNextPage(draft, leaves, call.page.claimant?.tab);
  noteProgress(draft);
}

/** The context of the page that is left would mislead the agent, so it goes only if the next page gives its own. */
function awaitNextPage(draft: Draft, from: string, tab?: string): void {
  const { config } = draft.run;
  const offer = { tools: config.offer!.tools, tab: tab ?? config.offer!.tab };
  const hadContext = config.offer!.context !== undefined;
  draft.setRun({
    config: { ...config, offer },
    navigation: { from, hadContext, until: draft.facts.now + NAVIGATION_WAIT },
  });
}

function noteUnattended(draft: Draft, call: PageCall): void {
  const { turn, run, facts } = draft;
  if (call.page.claimant) return;
  const holdsUpMessage = facts.turns.some((other) => other.id !== turn.id && isLive(other));
  if (holdsUpMessage) return enterSettled(draft, { status: 'done' });
  draft.putPart(run.config, { ...call, page: { ...call.page, isUnattended: true } });
  draft.show({ status: 'waiting' });
}

function followStep(draft: Draft, event: EventOf<'tool'>): void {
  const { step, config } = event;
  if (step.op === 'arrive') return arrive(draft, event);
  const call = nextCall(draft.turn);
  if (call?.id !== step.callId) return;
  if (step.op === 'claim') claim(draft, call, step);
  else if (step.op === 'result') takeResult(draft, call, step, config);
  else if (step.op === 'unattended') noteUnattended(draft, call);
  else if (call.page.claimant?.client === step.client) {
    draft.putPart(draft.run.config, { ...call, page: { round: call.page.round } });
  }
}

function arrive(draft: Draft, { step, config }: EventOf<'tool'>): void {
  if (step.op !== 'arrive' || !draft.run.navigation) return;
  takeOffer(draft, config);
  draft.setRun({ navigation: undefined, setback: undefined });
  // The request has been waiting, and starts again without the wait.
  if (draft.run.step === 'queued') draft.effect({ type: 'abort' });
}

/** The server knows nothing of an approval that a page asked for. A refusal is the call's result. */
function afterDecision(draft: Draft, { partId, config }: EventOf<'decide'>): void {
  const parts = draft.turn.answer?.parts;
  const approval = findPart(parts, partId);
  takeOffer(draft, config);
  if (approval?.type !== 'approval' || !approval.ofPage) return;
  draft.takeActions(({ id }) => id === partId);
  draft.setRun({ queuedAt: draft.facts.now });
  const call = nextCall(draft.turn);
  if (approval.status !== 'denied' || !call || call.id !== approval.callId) return;
  const error = approval.reason ? `${DENIED} Their reason: ${approval.reason}` : DENIED;
  draft.putPart(draft.run.config, { ...call, status: 'denied', error });
  noteProgress(draft);
}

/** A call that has begun may finish. One that no page has begun must not hold up the person's next message. */
function moveOn(draft: Draft, event: EventOf<'moved-on'>): void {
  if (nextCall(draft.turn)?.page.claimant) return denyOpenApprovals(draft, event);
  abandonRequests(draft, event);
  if (nextCall(draft.turn)) enterSettled(draft, { status: 'done' });
}

/** `unpause` makes the turn's next request of all that is held. */
function sendResults(draft: Draft, unpause: () => void): void {
  const { results = [], config, navigation } = draft.run;
  const length = restOfNavigation(draft.turn, draft.facts.now);
  for (const id of results) draft.addAction({ type: 'respond', id, config, held: true });
  unpause();
  const { decisions = [], base } = draft.run;
  const ids = results.length ? results : draft.turn.lastResults?.ids;
  const isAllResults = results.length > 0 && results.length === decisions.length;
  if (ids)
    draft.set({
      lastResults: { ids, base: isAllResults ? { parts: base!.parts.length, state: base!.state } : undefined },
    });
  if (!length) return;
  draft.setRun({ navigation, setback: { tries: 0, pause: { length, until: navigation!.until } } });
  // A delivery sits out a stored pause as it starts, so this one starts again.
  draft.effect({ type: 'abort' });
}

/** A Retry that asked afresh would lose the results, and have the agent call the same tools again. */
function goBackToResults(draft: Draft): void {
  const { turn, run } = draft;
  if (run.navigation) draft.setRun({ navigation: undefined, setback: undefined });
  if (!turn.lastResults || !run.retried || run.decisions || run.regeneration) return;
  const { ids, base } = turn.lastResults;
  const shown = turn.answer?.parts ?? [];
  // A decision must not go twice, so after one the answer keeps its calls as they have ended.
  const parts = shown.slice(0, base?.parts ?? shown.findLastIndex((part) => isCall(part) || isRequest(part)) + 1);
  const state = base?.state ?? turn.state;
  if (!ids.every((id) => isPageCall(parts.find((part) => part.id === id)))) return;
  draft.write((out) => out.replace(parts));
  draft.set({ state });
  draft.setRun({ decisions: ids, base: { parts, state }, unclosed: undefined });
}

function retryCalls(draft: Draft, retry: () => void): void {
  const { step, config } = draft.run;
  retry();
  // The page that pressed Retry may offer nothing itself.
  if (config.offer && !draft.run.config.offer) draft.setRun({ config: { ...draft.run.config, offer: config.offer } });
  if (step !== 'paused') return;
  reopenParts(draft);
  draft.refreshStatus();
}

function inOrder<Event>(...transitions: (Transition<Event> | undefined)[]): Transition<Event> {
  return (draft, event) => transitions.forEach((transition) => transition?.(draft, event));
}

/** Adds to a turn's transitions what they do about a page's calls. */
export function withPageCalls(table: Table): Table {
  const { queued, paused, halted } = table;
  return {
    ...table,
    queued: { ...queued, tool: arrive, due: inOrder(goBackToResults, queued.due) },
    paused: {
      ...paused,
      tool: followStep,
      decide: inOrder(paused.decide, afterDecision),
      'moved-on': moveOn,
      due: (draft, event) => sendResults(draft, () => paused.due!(draft, event)),
    },
    halted: { ...halted, retry: (draft, event) => retryCalls(draft, () => halted.retry!(draft, event)) },
  };
}
