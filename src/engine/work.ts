import { activeTurn, isLive, type Action, type Run, type Turn } from '../model/conversation.js';
import { isPending } from '../model/parts.js';
import type { Head } from './messages.js';

export type LiveTurn = Turn & { run: Run };

export function hasPending(turn: Turn): boolean {
  return !!turn.answer?.parts.some(isPending);
}

/** The actions that go out by themselves. A held decision goes with the turn's next stream. */
export function dueActions(turn: Turn): Action[] {
  return turn.actions?.filter(({ held }) => !held) ?? [];
}

/** Whether a turn's run can go on without a person. */
export function isReady(turn: Turn): turn is LiveTurn {
  if (!isLive(turn)) return false;
  if (turn.run.step !== 'paused') return true;
  return !hasPending(turn) && !dueActions(turn).some(({ type }) => type === 'respond');
}

/** The turn to work on next. A Stop goes out before the next message, or it could stop that one instead. */
export function nextTurn(turns: readonly Turn[]): LiveTurn | undefined {
  const turn = activeTurn(turns);
  const isStopping = turns.some(({ actions }) => actions?.some(({ type, id }) => type === 'cancel' && !id));
  return turn && isReady(turn) && !(isStopping && turn.run.step === 'queued') ? turn : undefined;
}

export function summarize(turns: readonly Turn[]): Pick<Head, 'busy' | 'firstOpen' | 'unsent'> {
  const open = turns.filter((turn) => isLive(turn) || turn.actions?.length);
  return {
    busy: !!nextTurn(open) || open.some((turn) => dueActions(turn).length),
    firstOpen: open[0]?.order,
    unsent: open.some(({ actions }) => actions?.length) || turns.some(({ run, answer }) => run && !answer),
  };
}
