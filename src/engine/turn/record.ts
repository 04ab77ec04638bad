// How entering a state is written to the stored turn. next.ts decides when.
import type { Config } from '../../model/config.js';
import {
  latestSent,
  newAnswer,
  type Ending,
  type ReplacedAnswer,
  type Run,
  type RunAttempts,
  type Turn,
} from '../../model/conversation.js';
import { diffParts } from '../../model/diff.js';
import type { Json } from '../../model/json.js';
import { isRequest, type Part } from '../../model/parts.js';
import { startsAfresh } from './attribution.js';
import type { Draft } from './draft.js';
import { hasOutput } from './earlier-turns.js';
import { closePart } from './parts.js';

/** Its type makes it list every field of the group. */
const FORGOTTEN: Record<keyof RunAttempts, undefined> = {
  setback: undefined,
  lostBy: undefined,
  isPresumed: undefined,
  retried: undefined,
  duplicate: undefined,
};

export function newMessageTurn(id: string, parts: Part[], config: Config, now: number): Omit<Turn, 'order'> {
  const user = { id, role: 'user', status: 'queued', parts, createdAt: now } as const;
  return { id, state: {}, run: { step: 'queued', config, queuedAt: now }, user };
}

/** Notes that the turn's request is the latest. The head's own count starts again if it was damaged. */
export function markLatest(draft: Draft): void {
  const { rev, turns } = draft.facts;
  draft.set({ sentAtRev: Math.max(rev, latestSent(turns)?.sentAtRev ?? 0) + 1 });
}

function confirmMessage(draft: Draft): void {
  draft.change({ op: 'user', values: { status: 'done', error: undefined } });
  draft.refreshStatus();
}

/** The server has started on the request. A new answer takes the place of an earlier attempt's. */
export function enterOpen(draft: Draft): void {
  const { turn, facts } = draft;
  const { config, retry, decisions, base } = draft.run;
  const isNew = !turn.answer || startsAfresh(draft.run);
  const earlier = isNew ? answerToKeep(draft) : draft.run.earlier;
  if (isNew) draft.set({ answer: newAnswer(turn.id, facts.now), state: {} });
  draft.replaceRun({ step: 'open', config, retry, decisions, base, earlier });
  confirmMessage(draft);
}

function answerToKeep({ turn, run }: Draft): ReplacedAnswer | undefined {
  const { answer, state } = turn;
  if (run.earlier?.regeneration || !hasOutput(answer)) return run.earlier;
  const { parts, usage, partStates } = answer;
  return { parts, usage, partStates, state, regeneration: run.regeneration };
}

/** Brings back the answer that a failed attempt replaced: in the place of nothing, or if Regenerate asked for it. */
function restoreEarlier(draft: Draft, isFailed: boolean): void {
  const { earlier } = draft.run;
  if (!earlier) return;
  const { parts, usage, partStates, state, regeneration } = earlier;
  if (hasOutput(draft.turn.answer) && !(isFailed && regeneration)) return;
  draft.set({ answer: { ...draft.turn.answer!, parts, usage, partStates }, state });
  draft.setRun({ earlier: undefined, unclosed: undefined, regeneration });
}

/** The server had the request before, so what is shown still holds. */
export function reenterOpen(draft: Draft): void {
  const { turn, facts } = draft;
  reopenParts(draft);
  if (!turn.answer) draft.set({ answer: newAnswer(turn.id, facts.now) });
  draft.setRun({ step: 'open', duplicate: draft.run.retried });
  confirmMessage(draft);
}

/** Puts back what halting closed, for a run that turns out to go on. */
export function reopenParts(draft: Draft): void {
  for (const part of draft.run.unclosed ?? []) draft.change({ op: 'put', part });
  draft.setRun({ unclosed: undefined });
}

/** The turn is done or stopped. A decision that cannot have reached the server expires. */
export function enterSettled(draft: Draft, ending: Ending, raw: Json = null): void {
  const { step, decisions = [] } = draft.run;
  const unsent = draft.takeActions(({ type }) => type === 'respond').filter(({ sent }) => !sent);
  const undelivered = unsent.map(({ id }) => id!);
  closeParts(draft, step === 'queued' ? [...undelivered, ...decisions] : undelivered);
  if (ending.status === 'stopped') restoreEarlier(draft, false);
  draft.set({ run: undefined });
  showEnding(draft, ending, raw);
}

/** The server has the message, and gives no answer to it. Words that are shown already stay. */
export function enterAcknowledged(draft: Draft): void {
  if (!hasOutput(draft.turn.answer)) draft.set({ answer: undefined });
  draft.change({ op: 'user', values: { status: 'done', error: undefined } });
  enterSettled(draft, { status: 'done' });
}

/** The turn has ended badly. It keeps its run, so that Retry can take it up at `retryStep`. */
export function enterHalted(draft: Draft, ending: Ending, retryStep: Run['step'], raw: Json = null): void {
  const { run } = draft;
  const unconfirmed = draft.takeActions(({ type }) => type === 'respond').map(({ id }) => id!);
  const unclosed = [...(run.unclosed ?? []), ...closeParts(draft, unconfirmed)];
  const halted: Run = { ...run, ...FORGOTTEN, step: retryStep, ending: undefined, halted: true, unclosed };
  // A rejoin still has to find out whether the server has anything more for this message.
  if (retryStep === 'open') halted.duplicate = run.duplicate;
  // Once decisions have been acted on, Retry asks afresh instead of running an approved tool again.
  if (run.step === 'open' && retryStep === 'queued') halted.decisions = halted.base = undefined;
  draft.set({ run: halted });
  if (retryStep === 'queued') restoreEarlier(draft, true);
  showEnding(draft, ending, raw);
}

/** Ends whatever in the answer was still going on, and returns those parts as Retry should bring them back. */
function closeParts(draft: Draft, undelivered: string[]): Part[] {
  const shown = [...(draft.turn.answer?.parts ?? [])];
  const open = shown.map((part): Part => {
    return isRequest(part) && undelivered.includes(part.id) ? { ...part, status: 'pending' } : part;
  });
  const closed = open.map(closePart);
  for (const change of diffParts(shown, closed)) draft.change(change);
  return open.filter((part, at) => part !== closed[at]);
}

function showEnding(draft: Draft, ending: Ending, raw: Json): void {
  const { status, error } = ending;
  draft.show({ status, error, heartbeatAt: undefined });
  if (error) draft.effect({ type: 'report', problem: error });
  draft.effect({ type: 'announce', events: [{ type: 'end', ...ending, messageId: draft.turn.id, raw }] });
}
