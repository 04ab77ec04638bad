// A server can offer a run that is not the one we asked for. Taking it would show the wrong answer, so in doubt the
// engine leaves the turn to the person.
import { latestSent, type LiveTurn, type RunRequest, type RunStage, type Turn } from '../../model/conversation.js';
import type { Request } from '../../protocols/protocol.js';

/** Whether the next stream starts a new answer, rather than going on with the one that is shown. */
export function startsAfresh(run: RunStage & RunRequest): boolean {
  return run.step !== 'open' && !run.decisions;
}

/** A server that deduplicates starts no run for a Retry of what it may have, unless its reply says so. */
export function isRepeatedRetry(turn: LiveTurn, isRepeatable: boolean): boolean {
  return !!turn.sentAtRev && !!turn.run.retried && isRepeatable;
}

/** Whether this resume can only join the run of the turn's latest request. See `needsOlderTurns`. */
export function joinsOwnRun(turns: readonly Turn[], turn: LiveTurn, { url }: Request, isSnapshot: boolean): boolean {
  // A second attempt has the id of the first, so a resume could not tell whether it arrived.
  if (turn.answer && startsAfresh(turn.run)) return false;
  if (isSnapshot || url.includes(turn.id)) return true;
  // Any other resume joins the conversation's latest run.
  const sent = turns.filter(({ sentAtRev, answer }) => sentAtRev ?? answer);
  if (latestSent(sent) !== turn) return false;
  // If this request was lost, the latest run is still the one before. Before a decision, that is the turn's own.
  const { step, decisions, retried } = turn.run;
  if (step === 'open' || (decisions && !retried)) return true;
  const previous = latestSent(sent.filter((other) => other !== turn));
  return !previous || previous.answer?.status === 'done' || previous.answer?.error?.code === 'agent';
}

/** Whether `joinsOwnRun` would have to see turns from before those that are loaded. */
export function needsOlderTurns(turns: readonly Turn[], turn: LiveTurn, firstResent = Infinity): boolean {
  const hasOtherSent = turns.some((other) => other !== turn && (other.sentAtRev ?? other.answer));
  return !hasOtherSent || firstResent < turns[0]!.order;
}

/** For a request that may not have arrived, the server's history could hold the answer from before it. */
export function historyHasOwnRun({ run, answer }: LiveTurn): boolean {
  return run.step === 'open' || !answer;
}
