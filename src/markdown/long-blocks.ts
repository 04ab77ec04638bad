// Where a single block can be cut.
import type { MarkedToken } from 'marked';
import { LONG_LINE, PARAGRAPH_LEAD, type Cut } from './cut.js';
import type { PieceLexer } from './lexer.js';

/** From this window on, a paragraph is cut too. */
const PARAGRAPH_WINDOW = 4096;

/** The end of the last match, or zero. */
function lastEnd(text: string, pattern: RegExp): number {
  const match = [...text.matchAll(pattern)].at(-1);
  return match ? match.index + match[0].length : 0;
}

export function cutBlock(token: MarkedToken, lexer: PieceLexer, size: number): Cut | undefined {
  const raw = token.raw.trimEnd();
  const lastLine = raw.lastIndexOf('\n') + 1;
  switch (token.type) {
    case 'list': {
      // marked goes on with a list at an empty item, but does not always start one there.
      const last = token.items.findLastIndex((item) => /^ *\S+[ \t]+\S/.test(item.raw));
      const at = token.items.slice(0, Math.max(last, 0)).reduce((length, item) => length + item.raw.length, 0);
      return { at, joins: true };
    }
    case 'table': {
      const lead = raw.split('\n', 2).join('\n') + '\n';
      return lastLine > lead.length ? { at: lastLine, lead, joins: true } : undefined;
    }
    case 'code': {
      // A formula or a diagram is drawn from all of its source.
      if ('draw' in token) return undefined;
      const lead = token.codeBlockStyle ? '' : raw.slice(0, raw.indexOf('\n') + 1);
      // Pieces are highlighted apart. A line at the margin after a blank one is seldom inside a string or comment.
      const lines = raw.slice(0, lastLine);
      const at = lastEnd(lines, /\n\n(?=\S)/g) || lastEnd(lines, lead ? /\n/g : /\S\n(?=.*\S)/g);
      return at > lead.length ? { at, lead, joins: true } : undefined;
    }
    case 'paragraph':
      return size < PARAGRAPH_WINDOW ? undefined : { at: paragraphBreak(raw, lexer), lead: PARAGRAPH_LEAD };
    default:
      return undefined;
  }
}

/** After a line or a sentence if possible, outside any span, and well before the end, where a span may be unfinished. */
function paragraphBreak(text: string, lexer: PieceLexer): number {
  let plain = '';
  for (const { type, raw } of lexer.spans(text))
    plain += type === 'text' || type === 'br' || raw === text ? raw : 'x'.repeat(raw.length);
  // An image of inline data is longer than any margin.
  plain = plain.slice(0, Math.max(0, Math.min(plain.length - LONG_LINE, plain.search(/\[[^[\]]*\]\([^\s)]*$|$/))));
  const places = [/\n(?=\S)/g, /[.!?]\s(?=\S)|。(?=\S)/g].map((pattern) => lastEnd(plain, pattern));
  return places.find((at) => at > LONG_LINE) ?? lastEnd(plain, /\s(?=\S)/g);
}
