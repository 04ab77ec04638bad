import { diffParts, findPart, type Change } from '../model/change.js';
import {
  latestSent,
  newAnswer,
  type Action,
  type Ending,
  type Message,
  type Run,
  type Turn,
} from '../model/conversation.js';
import { isCall, isPending, isRequest, type Part } from '../model/parts.js';
import type { Journal } from './journal.js';
import { hasPending, type LiveTurn } from './work.js';

/** Sets values on the message that stands for the turn. */
export function setLast(journal: Journal, turn: Turn, values: Partial<Message>): void {
  journal.change(turn, { op: turn.answer ? 'answer' : 'user', values });
}

export function setRun(journal: Journal, turn: Turn, values: Partial<Run>): void {
  journal.change(turn, { op: 'run', values });
}

export function setSent(journal: Journal, turn: Turn, sentAtRev: number | undefined): void {
  journal.change(turn, { op: 'turn', values: { sentAtRev } });
}

/** A revision after that of every request so far. The head's own count starts again if it was damaged. */
export function nextRev({ head, turns }: Journal): number {
  return Math.max(head.rev, latestSent(turns)?.sentAtRev ?? 0) + 1;
}

export function setActions(journal: Journal, turn: Turn, actions: Action[] = []): void {
  journal.change(turn, { op: 'turn', values: { actions: actions.length ? actions : undefined } });
}

export function addAction(journal: Journal, turn: Turn, action: Action): void {
  const { actions = [] } = turn;
  const isKnown = actions.some(
    ({ type, id, name }) => type === action.type && id === action.id && name === action.name,
  );
  if (!isKnown) setActions(journal, turn, [...actions, action]);
}

/** Makes a running answer's status tell whether a person is being asked. */
export function refreshStatus(journal: Journal, turn: Turn): void {
  const status = hasPending(turn) ? 'waiting' : 'streaming';
  if (turn.run && !turn.run.halted && turn.answer && turn.answer.status !== status) setLast(journal, turn, { status });
}

/** Whether the turn's next stream starts a new answer, rather than going on with the one that is shown. */
export function startsAfresh({ run }: LiveTurn): boolean {
  return run.step !== 'open' && !run.decisions;
}

/** Puts back what halting closed, for a run that turns out to go on. */
export function reopenParts(journal: Journal, turn: Turn): void {
  for (const part of turn.run?.unclosed ?? []) journal.change(turn, { op: 'put', part });
  setRun(journal, turn, { unclosed: undefined });
}

/** The server has the request. With `isDuplicate` it had it before, so what is shown still holds. */
export function accept(journal: Journal, turn: LiveTurn, now: number, isDuplicate = false): void {
  const { config, retried, retry, decisions, base } = turn.run;
  const isAfresh = !turn.answer || (startsAfresh(turn) && !isDuplicate);
  if (isDuplicate) reopenParts(journal, turn);
  const run: Run = isDuplicate
    ? { ...turn.run, step: 'open', duplicate: retried }
    : { step: 'open', config, retry, decisions, base };
  const changes: Change[] = [{ op: 'turn', values: isAfresh ? { run, answer: newAnswer(turn.id, now) } : { run } }];
  if (isAfresh && !isDuplicate) changes.push({ op: 'turn', values: { state: {} } });
  journal.change(turn, ...changes, { op: 'user', values: { status: 'done', error: undefined } });
  refreshStatus(journal, turn);
}

/** A server's copy of a part, unless it asks what the person has decided already. */
export function keepDecision(turn: Turn, part: Part): Part {
  const shown = findPart(turn.answer?.parts, part.id);
  return isPending(part) && shown?.type === part.type ? shown : part;
}

/** A part as it stands once its run is over. */
export function closePart(part: Part, undelivered?: Set<string | undefined>): Part {
  if (isRequest(part) && (part.status === 'pending' || undelivered?.has(part.id)))
    return { ...part, status: 'expired' };
  if (isCall(part) && part.status === 'running') return { ...part, status: 'cancelled' };
  if (part.type === 'artifact' && part.status === 'running') return { ...part, status: 'error' };
  return part;
}

/**
 * Ends a turn, and whatever in its answer was still going on.
 * A turn that ended badly keeps its run, so that Retry can take it up at `retryStep`.
 */
export function settle(
  journal: Journal,
  turn: LiveTurn,
  { status, error }: Ending,
  retryStep: Run['step'] = 'queued',
): void {
  const { run } = turn;
  const isBad = status === 'failed' || status === 'interrupted';
  const canRejoin = isBad && retryStep !== 'queued';
  const decisions = turn.actions?.filter(({ type }) => type === 'respond') ?? [];
  const undelivered = new Set(decisions.filter(({ sent }) => isBad || !sent).map(({ id }) => id));
  if (!isBad && run.step === 'queued') for (const id of run.decisions ?? []) undelivered.add(id);
  const before = [...(turn.answer?.parts ?? [])];
  const after = before.map((part) => closePart(part, undelivered));
  // A decision that is not confirmed leaves the outbox, so Retry must ask for it again.
  const unclosed = before
    .filter((part, at) => part !== after[at])
    .map((part) => (undelivered.has(part.id) ? ({ ...part, status: 'pending' } as Part) : part));
  const halted: Run = {
    ...run,
    step: retryStep,
    halted: true,
    retried: undefined,
    duplicate: undefined,
    ending: undefined,
    unclosed: [...(run.unclosed ?? []), ...unclosed],
    // Once decisions have been acted on, Retry asks afresh instead of running an approved tool again.
    ...(run.step === 'open' && !canRejoin && { decisions: undefined, base: undefined }),
  };
  for (const change of diffParts(before, after)) journal.change(turn, change);
  journal.change(turn, { op: 'turn', values: { run: isBad ? halted : undefined } });
  if (decisions.length)
    setActions(
      journal,
      turn,
      turn.actions?.filter(({ type }) => type !== 'respond'),
    );
  setLast(journal, turn, { status, error, heartbeatAt: undefined });
  if (error) journal.report(error);
}
