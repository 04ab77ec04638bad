// A server can offer a run that is not the one we asked for. Taking it would show the wrong answer, so in doubt the
// engine leaves the turn to the person.
import { lastMessage, type Turn } from '../model/conversation.js';
import type { Request } from '../protocols/protocol.js';
import { startsAfresh } from './turns.js';
import type { LiveTurn } from './work.js';

/** Whether this resume can only join the run of the turn's latest request. All turns must be loaded. */
export function joinsOwnRun(turns: readonly Turn[], turn: LiveTurn, { url }: Request, isSnapshot: boolean): boolean {
  // A second attempt has the id of the first, so a resume could not tell whether it arrived.
  if (turn.answer && startsAfresh(turn)) return false;
  if (isSnapshot || url.includes(turn.id)) return true;
  // Any other resume joins the conversation's latest run.
  const rival = latestSent(turns.filter((other) => other !== turn));
  if (!rival) return true;
  return !isSentAfter(rival, turn) && (turn.run.step === 'open' || lastMessage(rival)?.status === 'done');
}

/** For a request that may not have arrived, the server's history could hold the answer from before it. */
export function historyHasOwnRun({ run, answer }: LiveTurn): boolean {
  return run.step === 'open' || !answer;
}

const isSentAfter = (one: Turn, other: Turn): boolean => (one.sentAtRev ?? 0) > (other.sentAtRev ?? 0);

/** Retry sends turns out of their order. Those from a server's history have an answer and no revision. */
function latestSent(turns: Turn[]): Turn | undefined {
  let latest: Turn | undefined;
  for (const turn of turns)
    if ((turn.sentAtRev ?? turn.answer) && !(latest && isSentAfter(latest, turn))) latest = turn;
  return latest;
}
