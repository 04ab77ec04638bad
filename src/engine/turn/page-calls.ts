// How a turn carries the calls that a page runs. When a stream ends with such calls open, the turn is `paused` until
// each has its result, and the results then go as its next request, as decisions do.
// next.ts says in which states each of these transitions counts.
import { findPart } from '../../model/change.js';
import { limitError, type Config } from '../../model/config.js';
import { isLive } from '../../model/conversation.js';
import { defined } from '../../model/json.js';
import type { CallStep, Navigation, PageProgress } from '../../model/offer.js';
import {
  approvalIdOf,
  isPageCall,
  NAVIGATION_WAIT,
  nextCall,
  restOfNavigation,
  UNKNOWN_OUTCOMES,
  type PageCall,
} from '../../model/page-calls.js';
import { isCall, isPending, isRequest, type ApprovalPart, type CallPart } from '../../model/parts.js';
import { toProblem, type Problem } from '../../model/problem.js';
import { isStale } from './attempts.js';
import { faultOf } from './call-faults.js';
import type { Draft } from './draft.js';
import type { EventOf } from './events.js';
import { abandonRequests, decide, denyOpenApprovals, retry } from './person.js';
import { STALE } from './problems.js';
import { enterHalted, enterSettled, reopenParts } from './record.js';

type StepOf<Op extends CallStep['op']> = CallStep & { op: Op };

const DENIED = 'The person did not allow this call.';

/** The calls that the stream has left to the page. One that the server asked about is ours once it is approved. */
function callsLeftOpen({ turn, run }: Draft): CallPart[] {
  const parts = turn.answer?.parts ?? [];
  return parts.filter((part): part is CallPart => {
    if (part.type !== 'tool' || part.status !== 'running' || part.page || part.parent) return false;
    const isOffered = run.config.offer?.tools.some(({ name }) => name === part.name);
    if (!isOffered && !part.isUnknown) return false;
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
  const worksOffline = config.offer?.isOffline && !draft.facts.isOnline;
  const page = worksOffline ? { round, worksOffline } : { round };
  for (const call of calls) {
    const error = faultOf(call);
    draft.putPart(config, { ...call, page, status: error ? 'error' : 'running', error });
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

/** Stores how far a call has got, in the place of who had it and what it waited for. */
function putProgress(draft: Draft, call: PageCall, values: Partial<PageProgress>): void {
  const { round, worksOffline, description, summary } = call.page;
  const page = defined({ round, worksOffline, description, summary, ...values });
  draft.putPart(draft.run.config, { ...call, page });
}

function claim(draft: Draft, call: PageCall, step: StepOf<'claim'>): void {
  const { claimant, needsApproval } = step;
  const { turn, run, facts } = draft;
  if (call.page.claimant || restOfNavigation(turn, facts.now)) return;
  if (isStale(run.config, run.queuedAt!, facts.now)) return halt(draft, STALE);
  const { id: callId, name, input, label: title } = call;
  const id = approvalIdOf(callId);
  const approval = findPart(turn.answer!.parts, id);
  if (isPending(approval)) return;
  const mustAsk = needsApproval && !approval;
  // The words that the person has approved stay.
  const { description, summary } = approval ? call.page : step;
  putProgress(draft, call, { description, summary, claimant: mustAsk ? undefined : claimant });
  if (mustAsk) {
    const request = { name, title, prompt: description, callId, input };
    draft.putPart(run.config, { id, type: 'approval', status: 'pending', ...request, ofPage: true });
  }
  draft.refreshStatus();
}

function takeResult(draft: Draft, call: PageCall, step: StepOf<'result'>, config: Config): void {
  const { client, output = null, error, brief, leaves } = step;
  // A claim that could not be saved may have been lost with its engine.
  if (call.page.claimant && call.page.claimant.client !== client) return;
  const outcome = error === undefined ? ({ status: 'done', output } as const) : ({ status: 'error', error } as const);
  draft.putPart(draft.run.config, { ...call, ...outcome, page: defined({ ...call.page, brief }) });
  takeOffer(draft, config);
  // A page that finds a call abandoned must not make the calls behind it look new.
  const { now } = draft.facts;
  const isLate = error === UNKNOWN_OUTCOMES.left || isStale(draft.run.config, draft.run.queuedAt!, now);
  if (!isLate) draft.setRun({ queuedAt: now });
  if (leaves !== undefined) awaitNextPage(draft, leaves, call.page.claimant?.tab);
  noteProgress(draft);
}

/** The context of the page that is left would mislead the agent, so it goes only if the next page gives its own. */
function awaitNextPage(draft: Draft, from: string, tab?: string): void {
  const { config } = draft.run;
  const { context, ...kept } = config.offer!;
  const offer = { ...kept, tab: tab ?? kept.tab };
  const hadContext = context !== undefined;
  draft.setRun({
    config: { ...config, offer },
    navigation: { from, hadContext, until: draft.facts.now + NAVIGATION_WAIT },
  });
}

function noteUnattended(draft: Draft, call: PageCall): void {
  const { turn, facts } = draft;
  if (call.page.claimant) return;
  const holdsUpMessage = facts.turns.some((other) => other.id !== turn.id && isLive(other));
  if (holdsUpMessage) return enterSettled(draft, { status: 'done' });
  putProgress(draft, call, { isUnattended: true });
  draft.show({ status: 'waiting' });
}

export function followStep(draft: Draft, event: EventOf<'tool'>): void {
  const { step, config } = event;
  if (step.op === 'arrive') return arrive(draft, event);
  const call = nextCall(draft.turn);
  if (call?.id !== step.callId) return;
  if (step.op === 'claim') claim(draft, call, step);
  else if (step.op === 'result') takeResult(draft, call, step, config);
  else if (step.op === 'unattended') noteUnattended(draft, call);
  else if (step.op === 'offline') putProgress(draft, call, { claimant: call.page.claimant, isOffline: true });
  else if (call.page.claimant?.client === step.client) putProgress(draft, call, {});
}

export function arrive(draft: Draft, { step, config }: EventOf<'tool'>): void {
  if (step.op !== 'arrive' || !draft.run.navigation) return;
  takeOffer(draft, config);
  draft.setRun({ navigation: undefined, setback: undefined });
  // The request has been waiting, and starts again without the wait.
  if (draft.run.step === 'queued') draft.effect({ type: 'abort' });
}

/** The server knows nothing of an approval that a page asked for. A refusal is the call's result. */
export function decideInPause(draft: Draft, event: EventOf<'decide'>): void {
  const { partId, config } = event;
  decide(draft, event);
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
export function moveOn(draft: Draft, event: EventOf<'moved-on'>): void {
  if (nextCall(draft.turn)?.page.claimant) return denyOpenApprovals(draft, event);
  abandonRequests(draft, event);
  if (nextCall(draft.turn)) enterSettled(draft, { status: 'done' });
}

/** What a pause leaves to the request that ends it. */
interface HeldResults {
  results: string[];
  navigation?: Navigation;
  /** How many milliseconds that request still waits for the page after a navigation. */
  wait: number;
}

/** Puts the results of a pause beside its held decisions, so that they go in one request. */
export function holdResults(draft: Draft): HeldResults {
  const { results = [], config, navigation } = draft.run;
  for (const id of results) draft.addAction({ type: 'respond', id, config, held: true });
  return { results, navigation, wait: restOfNavigation(draft.turn, draft.facts.now) };
}

/** The pause has ended. Its results are noted for Retry, and its request waits for the next page if one is coming. */
export function noteResults(draft: Draft, { results, navigation, wait }: HeldResults): void {
  const { decisions = [], base } = draft.run;
  const ids = results.length ? results : draft.turn.lastResults?.ids;
  if (ids) {
    const isAllResults = results.length > 0 && results.length === decisions.length;
    const start = isAllResults ? { parts: base!.parts.length, state: base!.state } : undefined;
    draft.set({ lastResults: { ids, base: start } });
  }
  if (!wait) return;
  draft.setRun({ navigation, setback: { tries: 0, pause: { length: wait, until: navigation!.until } } });
  // A delivery sits out a stored pause as it starts, so this one starts again.
  draft.effect({ type: 'abort' });
}

/** A Retry that asked afresh would lose the results, and have the agent call the same tools again. */
export function goBackToResults(draft: Draft): void {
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

/** As `retry`, and the page's tools stay on offer. Calls that a limit halted go on. */
export function retryWithCalls(draft: Draft, event: EventOf<'retry'>): void {
  const { step, config } = draft.run;
  retry(draft, event);
  // The page that pressed Retry may offer nothing itself.
  if (config.offer && !draft.run.config.offer) draft.setRun({ config: { ...draft.run.config, offer: config.offer } });
  if (step !== 'paused') return;
  reopenParts(draft);
  draft.refreshStatus();
}
