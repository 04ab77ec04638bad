import { LONG_LINE, type Cut } from './cut.js';
import type { Lex } from './lexer.js';
import { cutBlock } from './long-blocks.js';

/** The window in which a cut is first looked for. It doubles until it holds one. */
export const FIRST_WINDOW = 512;
/** From these windows on, a single block is cut: a list, table or code block; anything. */
const BLOCK_WINDOW = 2048;
const LAST_WINDOW = 32_768;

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
