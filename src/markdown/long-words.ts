// Long text and text without spaces, which browsers lay out slowly or badly.
import { h, type Child, type Shape } from './dom.js';

/**
 * In these scripts, laying out one text node can take a browser time that grows with the square of its length: those
 * that are written from right to left, and those of Asia.
 */
const SLOW_SCRIPT = /[\u0590-\u1cff\u2e80-\ud7ff\ufb1d-\ufdff\ufe70-\ufefc]/;
const SHORTEST_PIECE = 250;
const LONGEST_PIECE = 1000;
/** After a space, or else before a character that may start a line and belongs to none before it. */
const PLACES_TO_CUT = [/(?<=\s)\S/, /(?<!\u200d)[\p{L}\p{N}]/u, /[^\p{M}\p{Surrogate}]/u];

/** More Chinese, Japanese or Korean characters in a row than should set the width of a column. */
const LONG_PHRASE = /[\u2e80-\ud7ff]{9}/;

function firstPieceLength(text: string): number {
  const stretch = text.slice(SHORTEST_PIECE, LONGEST_PIECE);
  for (const place of PLACES_TO_CUT) {
    const at = stretch.search(place);
    if (at >= 0) return SHORTEST_PIECE + at;
  }
  return LONGEST_PIECE;
}

/** Cuts a text into pieces that are quick to lay out. A line may break between them. Most texts stay in one. */
export function cutLongRuns(text: string): string[] {
  if (text.length <= LONGEST_PIECE || !SLOW_SCRIPT.test(text)) return [text];
  const pieces: string[] = [];
  let rest = text;
  while (rest.length > LONGEST_PIECE) {
    const length = firstPieceLength(rest);
    pieces.push(rest.slice(0, length));
    rest = rest.slice(length);
  }
  return [...pieces, rest];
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
