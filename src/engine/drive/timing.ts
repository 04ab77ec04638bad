// Measures a run for the site's owner. The figures are stored with the turn, so they outlast a worker.
import type { Change } from '../../model/change.js';
import { isLive, lastMessage, type Turn } from '../../model/conversation.js';
import { defined } from '../../model/json.js';
import type { RunOutcome, Timing } from '../../model/outcome.js';
import { textOf } from '../../model/parts.js';
import type { Journal } from '../store/journal.js';

function setTiming(journal: Journal, turn: Turn, timing: Timing | undefined): void {
  journal.change(turn, [{ op: 'turn', values: { timing } }]);
}

export function startTiming(journal: Journal, turn: Turn, now: number): void {
  if (turn.timing || !isLive(turn) || !turn.run.config.wantsOutcomes) return;
  setTiming(journal, turn, { startedAt: turn.run.queuedAt ?? now, reconnects: 0 });
}

export function noteText(journal: Journal, turn: Turn, now: number): void {
  const { timing, answer } = turn;
  if (timing && !timing.firstTextAt && textOf(answer?.parts)) setTiming(journal, turn, { ...timing, firstTextAt: now });
}

/** The answer's own usage will not do at the end, when an earlier run's answer may be the one that is shown. */
export function noteUsage(journal: Journal, turn: Turn, changes: Change[]): void {
  const { timing, answer } = turn;
  const isWritten = changes.some((change) => change.op === 'answer' && change.values.usage);
  if (timing && isWritten) setTiming(journal, turn, { ...timing, usage: answer?.usage });
}

export function noteReconnect(journal: Journal, turn: Turn): void {
  const { timing } = turn;
  if (timing) setTiming(journal, turn, { ...timing, reconnects: timing.reconnects + 1 });
}

export function endTiming(journal: Journal, turn: Turn, now: number): void {
  if (!turn.timing || isLive(turn)) return;
  const { startedAt, firstTextAt, reconnects, usage } = turn.timing;
  const { status, error } = lastMessage(turn)!;
  // The clock may have been set back.
  const since = (time: number): number => Math.max(0, time - startedAt);
  const outcome: RunOutcome = {
    conversationId: journal.head.id,
    messageId: turn.id,
    status: status as RunOutcome['status'],
    error: error && { code: error.code, message: error.message },
    firstTextMs: firstTextAt && since(firstTextAt),
    durationMs: since(now),
    reconnects,
    usage,
  };
  setTiming(journal, turn, undefined);
  journal.addOutcome(defined(outcome));
}
