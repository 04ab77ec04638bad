// Finds what a server's history has and this browser lacks. Nothing that is stored is changed or lost.
import type { PastTurn, Turn } from '../../model/conversation.js';
import { isWithdrawable } from '../../model/turn-state.js';
import { isLocal } from '../turn/history.js';
import { withSeparateReplies, wordsOf } from './replies.js';

function hasSameWords(past: PastTurn, turn: Turn): boolean {
  if (past.user) return !!turn.user && wordsOf(past.user) === wordsOf(turn.user.parts);
  return !turn.user && wordsOf(past.answer) === wordsOf(turn.answer?.parts);
}

const isUnsent = (turn: Turn): boolean => !!turn.run && !turn.run.halted && isWithdrawable(turn);

/** Some servers give the messages ids of their own, or none. Those are known by their words and their order. */
function withStoredIds(history: PastTurn[], turns: readonly Turn[]): PastTurn[] {
  const listed = new Set(history.map(({ id }) => id));
  const places = new Map(turns.map(({ id }, at) => [id, at]));
  const unlisted = turns.filter((turn) => !listed.has(turn.id) && !isUnsent(turn));
  let last = -1;
  return history.map((past) => {
    const isFollowing = (turn: Turn): boolean => places.get(turn.id)! > last && hasSameWords(past, turn);
    const { id } = (places.has(past.id) ? undefined : unlisted.find(isFollowing)) ?? past;
    last = Math.max(last, places.get(id) ?? -1);
    return { ...past, id };
  });
}

/** The history in this browser's terms: under its ids, and with a turn for each message that stands alone. */
export function asStored(history: PastTurn[], turns: readonly Turn[], isListening: boolean): PastTurn[] {
  return withStoredIds(withSeparateReplies(withStoredIds(history, turns), turns, isListening), turns);
}

/** The turns of a stretch that the two copies do not share. */
function merge(stored: Turn[], listed: PastTurn[]): (Turn | PastTurn)[] {
  // The server has taken another course here, as after an edit elsewhere. Two courses in a row would make no sense.
  const diverges = stored.some((turn) => !isLocal(turn));
  if (diverges || !listed.length) return stored;
  return [...stored.filter((turn) => !isUnsent(turn)), ...listed, ...stored.filter(isUnsent)];
}

/** The stored turns, with those that only the history has in their places. With `hasOlder`, none goes first. */
export function withAdditions(turns: readonly Turn[], history: PastTurn[], hasOlder: boolean): (Turn | PastTurn)[] {
  const places = new Map(turns.map(({ id }, at) => [id, at]));
  const stretches: (Turn | PastTurn)[][] = [];
  let listed: PastTurn[] = [];
  let from = 0;
  const closeStretch = (to: number): void => {
    stretches.push(merge(turns.slice(from, to), hasOlder && !from ? [] : listed), turns.slice(to, to + 1));
    listed = [];
    from = to + 1;
  };
  for (const past of new Map(history.map((past) => [past.id, past])).values()) {
    const at = places.get(past.id);
    if (at === undefined) listed.push(past);
    else if (at >= from) closeStretch(at);
  }
  closeStretch(turns.length);
  return stretches.flat();
}
