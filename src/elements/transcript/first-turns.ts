import type { Turn } from '../../model/conversation.js';
import { textOf } from '../../model/parts.js';

/** Pixels, at the default size of type. */
const LINE_HEIGHT = 24;
/** The room that a turn takes besides its text. */
const FRAME_LINES = 4;
/** As much as a line holds in the widest transcript, so that a guess errs towards more turns. */
const LINE_PATTERN = /\S.{0,119}/g;

function linesOf({ user, answer }: Turn): number {
  const text = `${textOf(user?.parts)}\n${textOf(answer?.parts)}`;
  // One line is counted for each message, whatever parts it has.
  return FRAME_LINES + Math.max(2, text.match(LINE_PATTERN)?.length ?? 0);
}

/** The last turns, as many as fill this height. It guesses, since nothing is laid out yet. */
export function turnsInView(turns: readonly Turn[], height: number): readonly Turn[] {
  let start = turns.length;
  for (let lines = 0; start > 0 && lines * LINE_HEIGHT < height; start--) lines += linesOf(turns[start - 1]!);
  return turns.slice(start);
}
