// The outbox is the turns that have work. This says what in it goes next.
import type { Config } from '../../model/config.js';
import { activeTurn, isLive, type Action, type LiveTurn, type Setback, type Turn } from '../../model/conversation.js';
import { isPending } from '../../model/parts.js';
import { stateOf } from '../../model/turn-state.js';
import type { Head } from '../wire/view.js';
import { LONG_PAUSE } from './attempts.js';

export function hasPending(turn: Turn): boolean {
  return !!turn.answer?.parts.some(isPending);
}

export function isSameAction(one: Action, other: Action): boolean {
  return one.type === other.type && one.id === other.id && one.name === other.name;
}

/** The actions that go out by themselves. A held decision goes with the turn's next request. */
export function dueActions(turn: Turn): Action[] {
  return turn.actions?.filter(({ held }) => !held) ?? [];
}

/** Whether a turn's run can go on without a person or a page. */
export function isReady(turn: Turn): turn is LiveTurn {
  if (!isLive(turn)) return false;
  if (stateOf(turn) !== 'paused') return true;
  return !turn.run.awaitsPage && !hasPending(turn) && !dueActions(turn).some(({ type }) => type === 'respond');
}

function isStopping({ actions }: Turn): boolean {
  return !!actions?.some(({ type, id }) => type === 'cancel' && !id);
}

/** The turn to work on next. */
export function nextTurn(turns: readonly Turn[]): LiveTurn | undefined {
  const turn = activeTurn(turns);
  if (!turn || !isReady(turn)) return undefined;
  // A Stop goes out before the next message, or it could stop that one instead.
  if (stateOf(turn) === 'queued' && turns.some(isStopping)) return undefined;
  return turn;
}

/** The options that the work in the outbox goes with. */
export function configsOfWork(turns: readonly Turn[]): Config[] {
  const work = turns.flatMap((turn) => [...(isLive(turn) ? [turn.run] : []), ...dueActions(turn)]);
  return work.map(({ config }) => config);
}

/** Whether the work waits for a person or through a long Retry-After, so that nothing is about to happen. */
export function isQuiet(turns: readonly Turn[], phase: Head['phase']): boolean {
  const isPausing = ({ setback }: { setback?: Setback }): boolean => (setback?.pause?.length ?? 0) >= LONG_PAUSE;
  if (!turns.flatMap(dueActions).every(isPausing)) return false;
  const turn = nextTurn(turns);
  if (!turn) return true;
  return phase === 'streaming' ? turn.answer?.status === 'waiting' : phase === 'reconnecting' && isPausing(turn.run);
}

export function summarize(turns: readonly Turn[]): Pick<Head, 'busy' | 'firstOpen' | 'unsent' | 'asks'> {
  const open = turns.filter((turn) => isLive(turn) || turn.actions?.length);
  return {
    busy: !!nextTurn(open) || open.some((turn) => dueActions(turn).length),
    firstOpen: open[0]?.order,
    unsent: open.some(({ actions, run }) => actions?.length || run?.step === 'queued' || run?.step === 'sent'),
    asks: open.some(hasPending) || undefined,
  };
}
