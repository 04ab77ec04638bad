// What a turn does about a server that refuses what its request holds. earlier-turns.ts applies that to later requests.
import type { Message, Turn } from '../../model/conversation.js';
import type { Problem } from '../../model/problem.js';
import { startsAfresh } from './attribution.js';
import type { Draft } from './draft.js';
import {
  answerOf,
  carriersOfFiles,
  carriersOfUntriedFiles,
  failedAtOnce,
  hasOutput,
  historyOf,
  turnsBefore,
} from './earlier-turns.js';
import { longResultsOf, untriedResultsOf, type LongResult } from './long-results.js';
import { outgrownProblem, RESULT_SHORTENED, shrunkProblem, tooMuchProblem } from './problems.js';

const sizeOf = (value: unknown): number => JSON.stringify(value ?? null).length;

const lengthOf = (results: LongResult[]): number => results.reduce((sum, { length }) => sum + length, 0);

function historySent({ turn, facts }: Draft): Turn[] {
  return facts.sendsHistory ? historyOf(facts.turns, turn) : [];
}

/** What the model was given of the turn's own answer. That of an earlier attempt is no part of a new one. */
function answerSoFar({ turn, run }: Draft): Message | undefined {
  return startsAfresh(run) ? undefined : answerOf(turn);
}

/** These two return whether there were any. */
function leaveOut(draft: Draft, messageIds: string[]): boolean {
  if (messageIds.length) draft.set({ leavesOut: [...(draft.turn.leavesOut ?? []), ...messageIds] });
  return messageIds.length > 0;
}

function shorten(draft: Draft, results: LongResult[]): boolean {
  if (results.length) draft.set({ shortens: [...(draft.turn.shortens ?? []), ...results.map(({ key }) => key)] });
  return results.length > 0;
}

function shrinkHistory(draft: Draft): boolean {
  const history = historySent(draft);
  const hadFiles = leaveOut(draft, carriersOfFiles(history));
  const results = history.flatMap(({ answer }) => longResultsOf(answer));
  return shorten(draft, results) || hadFiles;
}

/**
 * Makes a request smaller that the server did not take, and returns whether it could. The earlier turns and the turn's
 * own results give way one after the other, the heavier first.
 */
export function shrinkRequest(draft: Draft): boolean {
  const own = longResultsOf(answerSoFar(draft));
  const isHistoryHeavier = sizeOfTurns(historySent(draft)) > lengthOf(own);
  if (isHistoryHeavier && shrinkHistory(draft)) return true;
  if (!shorten(draft, own)) return shrinkHistory(draft);
  draft.effect({ type: 'report', problem: RESULT_SHORTENED });
  return true;
}

/** For a request that is too long and can be made no smaller. Returns the problem to show. */
export function giveUpOnSize(draft: Draft, problem: Problem): Problem {
  if (isMostlyHistory(draft, problem)) {
    draft.setRun({ outgrown: true });
    return outgrownProblem(problem);
  }
  // What was left out was not the cause after all.
  draft.set({ leavesOut: undefined, shortens: undefined });
  return tooMuchProblem(problem);
}

/**
 * For a run that failed because it was too long. The agent may have acted, so nothing goes again unasked. All that can
 * give way does so at once, for Retry and for later messages. Returns the problem to show.
 */
export function shrinkForLater(draft: Draft, problem: Problem): Problem {
  // A server that keeps the conversation has the results already.
  if (!draft.facts.sendsHistory || !isMostlyHistory(draft, problem)) return giveUpOnSize(draft, problem);
  const hadResults = shorten(draft, longResultsOf(answerSoFar(draft)));
  return shrinkHistory(draft) || hadResults ? shrunkProblem(problem) : giveUpOnSize(draft, problem);
}

/**
 * A protocol that remembers `isStored` names the server's copy of the answer in the place of sending it. If the server
 * has none after all, the request can go again with the answer in it. Returns whether it can.
 */
export function stopTrustingStore(draft: Draft, { refusal }: Problem): boolean {
  const { turn, run } = draft;
  if (refusal !== 'not-stored' || run.step !== 'queued' || !run.decisions || !turn.state.isStored) return false;
  draft.set({ state: { ...turn.state, isStored: false } });
  return true;
}

/** The cause may be a file or a long result that the server has not taken before, so later requests go without those. */
export function leaveOutUntried(draft: Draft): void {
  const history = historySent(draft);
  const lastAnswer = history.findLast(({ answer }) => hasOutput(answer))?.answer;
  leaveOut(draft, carriersOfUntriedFiles(history));
  shorten(draft, [lastAnswer, answerSoFar(draft)].flatMap(untriedResultsOf));
}

/** One error with no cause given can be chance. A second in a row may come from what both requests held. */
export function failsAgain({ turn, run, facts }: Draft): boolean {
  if (run.retried) return true;
  const previous = turnsBefore(facts.turns, turn).at(-1);
  if (previous?.answer?.status !== 'failed') return false;
  return failedAtOnce(previous) || untriedResultsOf(previous.answer).length > 0;
}

/** Whether the stream of the turn's latest request added nothing to the answer. */
export function broughtNothing({ turn, run }: Draft): boolean {
  const { answer } = turn;
  return !hasOutput(answer && { ...answer, parts: answer.parts.slice(run.base?.parts.length) });
}

function sizeOfTurns(turns: Turn[]): number {
  return sizeOf(turns.map(({ user, answer }) => [user?.parts, answer?.parts]));
}

/** Whether the message is the smaller part of what was too long, so that no other message would fit either. */
function isMostlyHistory(draft: Draft, { refusal }: Problem): boolean {
  const { turn, facts } = draft;
  // A model also reads what its server has kept, the messages that failed among it.
  const isKept = refusal === 'too-long' && !facts.sendsHistory;
  const earlier = isKept ? turnsBefore(facts.turns, turn) : historySent(draft);
  return sizeOfTurns(earlier) + sizeOf(answerSoFar(draft)?.parts) > sizeOf(turn.user?.parts);
}
