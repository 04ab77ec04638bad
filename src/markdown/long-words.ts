// Text that has no spaces, which browsers lay out slowly or badly.
import { h, type Child, type Shape } from './dom.js';

/** Wrapping a run of shaped letters takes a browser time that grows with the square of the run's length. */
const LONGEST_RUN = 1000;
const LONG_RUN = new RegExp(`(?<!\\S)\\S{${LONGEST_RUN},}`, 'g');
/** It ends after the marks of its last letter. */
const PIECE_OF_RUN = new RegExp(`[^]{${LONGEST_RUN}}\\p{M}{0,30}(?=[^])`, 'guy');
/** The scripts that are written from right to left, and those of South and Southeast Asia. */
const SHAPED_LETTER = /[\u0590-\u1cff\ua800-\uabff\ufb1d-\ufdff\ufe70-\ufefc]/;

/** More Chinese, Japanese or Korean characters in a row than should set the width of a column. */
const LONG_PHRASE = /[\u2e80-\ud7ff]{9}/;

/** Cuts a text where a line must be allowed to break. An ordinary text stays in one piece. */
export function cutLongRuns(text: string): string[] {
  if (text.length <= LONGEST_RUN) return [text];
  const pieces: string[] = [];
  let start = 0;
  for (const run of text.matchAll(LONG_RUN)) {
    if (!SHAPED_LETTER.test(run[0])) continue;
    for (const piece of run[0].matchAll(PIECE_OF_RUN)) {
      const end = run.index + piece.index + piece[0].length;
      pieces.push(text.slice(start, end));
      start = end;
    }
  }
  return [...pieces, text.slice(start)];
}

/** Puts `<wbr>`, which is neither seen nor copied, into a block's long runs. Lines of code do not wrap. */
export function allowBreaks(shape: Shape): void {
  if (shape.tag === 'pre') return;
  shape.children &&= shape.children.flatMap((child): Child[] => {
    if (typeof child === 'string') return cutLongRuns(child).flatMap((piece, at) => (at ? [h('wbr'), piece] : piece));
    allowBreaks(child);
    return [child];
  });
}

/** The classes of a table's cell. A short phrase stays on one line, and a long one wraps in a wide column. */
export function cellClass(text: string, align?: string | null): string | undefined {
  const classes = [align && `md-${align}`, LONG_PHRASE.test(text) && 'md-phrase'];
  return classes.filter(Boolean).join(' ') || undefined;
}
