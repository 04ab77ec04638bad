import type { MarkedToken } from 'marked';
import type { Lex, PieceLexer } from './lexer.js';

/** The window in which a cut is first looked for. It doubles until it holds one. */
export const FIRST_WINDOW = 512;
/** From these windows on, a single block is cut: a list, table or code block; a paragraph; anything. */
const BLOCK_WINDOW = 2048;
const PARAGRAPH_WINDOW = 4096;
const LAST_WINDOW = 32_768;
/** A line this long has shown what kind of block it is. */
const LONG_LINE = 1024;

/** Makes the rest of a paragraph lex as one, whatever it starts with. */
export const PARAGRAPH_LEAD = '\0';

/** The end of a piece. */
export interface Cut {
  at: number;
  /** Source that reopens the cut block for the next piece, such as a fence or a table's head. */
  lead?: string;
  /** Whether the next piece's items, rows or lines go into the same element. */
  joins?: boolean;
}

/**
 * Finds where a piece can end. The answer depends on the window alone, and a window is examined only when it is
 * full, so a text is cut in the same places however it arrives.
 */
export function findCut(lead: string, window: string, lex: Lex): Cut | undefined {
  const linesEnd = window.lastIndexOf('\n') + 1;
  const source = lead + (window.length - linesEnd > LONG_LINE ? window : window.slice(0, linesEnd));
  const lexer = lex(source);
  const [token, start = 0] = lexer.blocks.at(-1) ?? [];
  let cut: Cut | undefined;
  if (start || !token) cut = { at: start || linesEnd };
  else if (window.length >= BLOCK_WINDOW) cut = cutBlock(token, lexer, window.length);
  if (cut && cut.at > lead.length) return { ...cut, at: cut.at - lead.length };
  if (window.length >= LAST_WINDOW && linesEnd && !(token?.type === 'code' && !token.codeBlockStyle))
    return { at: linesEnd };
  return undefined;
}

/** The end of the last match, or zero. */
function lastEnd(text: string, pattern: RegExp): number {
  const match = [...text.matchAll(pattern)].at(-1);
  return match ? match.index + match[0].length : 0;
}

function cutBlock(token: MarkedToken, lexer: PieceLexer, size: number): Cut | undefined {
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
