// What a turn does about a server that refuses what its request holds. earlier-turns.ts applies that to later requests.
import type { Turn } from '../../model/conversation.js';
import type { Draft } from './draft.js';
import { carriersOfFiles, carriersOfUntriedFiles, failedAtOnce, historyOf, turnsBefore } from './earlier-turns.js';

function historySent({ turn, facts }: Draft): Turn[] {
  return facts.sendsHistory ? historyOf(facts.turns, turn) : [];
}

/** Returns whether there were any. */
function leaveOut(draft: Draft, messageIds: string[]): boolean {
  if (messageIds.length) draft.set({ leavesOut: [...(draft.turn.leavesOut ?? []), ...messageIds] });
  return messageIds.length > 0;
}

/** Returns whether that makes the request smaller. */
export function leaveOutFiles(draft: Draft): boolean {
  return leaveOut(draft, carriersOfFiles(historySent(draft)));
}

/** The cause may be a file that the server has not taken before, so Retry and later messages go without those. */
export function leaveOutUntriedFiles(draft: Draft): void {
  leaveOut(draft, carriersOfUntriedFiles(historySent(draft)));
}

/** One error with no cause given can be chance. A second in a row may come from what both requests held. */
export function failsAgain({ turn, run, facts }: Draft): boolean {
  const previous = turnsBefore(facts.turns, turn).at(-1);
  return !!run.retried || (!!previous && failedAtOnce(previous));
}

/** Whether the earlier turns make up most of the request, so that no message would fit. */
export function isMostlyHistory(draft: Draft): boolean {
  const sizeOf = (value: unknown): number => JSON.stringify(value ?? null).length;
  const messages = historySent(draft).map(({ user, answer }) => [user?.parts, answer?.parts]);
  return sizeOf(messages) > sizeOf(draft.turn.user?.parts);
}
