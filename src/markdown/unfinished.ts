// Decides what to show of syntax that is still being written. Markers are hidden and none are added, so no character
// can show that is not in the source.
import type { MarkedToken, Tokens } from 'marked';
import { literal, type Lex, type PieceLexer } from './lexer.js';

/** A last line that may yet become a marker, a rule, an underline or a delimiter row, or a link definition. */
const UNDECIDED_LINE =
  /(?<=^|\n)(?:[- \t>*+_=#`~|:]|\d{1,9}(?:[.)]|$))*(?:\[[^[\]\n]{0,40}\]?|\[[ xX]\] |\[[^[\]]+\]:(?: *\n)?[^\n]*)?$/;
/** A table's head before its delimiter row. */
const TABLE_HEAD = /(?<=^|\n)[ >]*\|.*\n?$/;
const PARTIAL_FENCE = /(^|\n) *(`+|~+)$/;
/** Half a delimiter, escape, entity, tag or surrogate pair. */
const LOOSE_END = /(?<![\\*_~`])[*_~`]+$|(?<!\\)\\$|&#?\w{0,31}$|<\/?[a-z]{0,7}$|[\ud800-\udbff]$/;
const OPENER =
  /`+|(?<![\p{L}\p{N}*_~](?<![\u2e80-\ud7ff]))(?:(?:\*{2,3}|_{2,3}|~~)(?=[^\s*_~])|[*_](?=[\p{L}`[]))|!?\[|<(?=https?:\S*$)/gu;
const PARTIAL_LINK = /^!?\[((?:[^[\]]|\[[^[\]]*\]){0,300})(?:\](\((?:[^()]|\([^()]*(?:\)|$))*|\[[^\]]*)?|!?\[[^\]]*)?$/;
const MAX_OPEN_SPANS = 8;

/** The block or table cell that the next character would go into. */
export type Leaf = { text: string };

function innermostLast(token?: MarkedToken): MarkedToken | undefined {
  if (token?.type === 'list') return innermostLast(token.items.at(-1));
  const nests = /^(list_item|blockquote|details|footnote)$/.test(token?.type ?? '');
  return nests ? innermostLast((token as Tokens.Blockquote).tokens.at(-1) as MarkedToken) : token;
}

/** Lexes the end of a text that goes on, without a last line whose meaning is still open. */
export function lexUnfinished(source: string, lex: Lex): [PieceLexer, Leaf | undefined] {
  let lexer = lex(source);
  const lastBlock = (): MarkedToken | undefined => innermostLast(lexer.blocks.at(-1)?.[0]);
  const holdBack = (pattern: RegExp): MarkedToken | undefined => {
    const shown = source.replace(pattern, '');
    if (shown !== source) lexer = lex((source = shown));
    return lastBlock();
  };
  let last = lastBlock();
  if (last?.type === 'code') {
    if (/[`~]$/.test(source)) last.text = last.text.replace(PARTIAL_FENCE, '$1');
    return [lexer, undefined];
  }
  last = holdBack(UNDECIDED_LINE);
  if (last?.type === 'paragraph' || last?.type === 'text') last = holdBack(TABLE_HEAD);
  if (source.endsWith('\n\n') || !last) return [lexer, undefined];
  return [lexer, last.type === 'table' ? last.rows.at(-1)?.findLast((cell) => cell.text) : (last as Leaf)];
}

/** Lexes inline source as if its open spans were closed. An unfinished link shows its label alone. */
export function unfinishedSpans(source: string, lexer: PieceLexer, depth = 0): MarkedToken[] {
  if (!depth) source = source.replace(LOOSE_END, '');
  const tokens = lexer.spans(source);
  let start = 0;
  for (const index of tokens.keys()) {
    const { type, raw } = tokens[index]!;
    const end = start + raw.length;
    if (type === 'text' && depth < MAX_OPEN_SPANS) {
      OPENER.lastIndex = start;
      for (let match; /[`*_~[<]/.test(raw) && (match = OPENER.exec(source)) && match.index < end;) {
        const open = openSpan(match[0], source, match.index, lexer, depth + 1);
        if (open) return [...tokens.slice(0, index), plainText(source.slice(start, match.index)), ...open];
      }
    }
    start = end;
  }
  return tokens;
}

function plainText(text: string): MarkedToken {
  return { type: 'text', raw: text, text };
}

function openSpan(
  opener: string,
  source: string,
  at: number,
  lexer: PieceLexer,
  depth: number,
): MarkedToken[] | undefined {
  const text = source.slice(at + opener.length);
  if (opener[0] === '`') return [{ type: 'codespan', raw: text, text }];
  if (opener === '<') return [literal(text)];
  if (opener.endsWith('[')) {
    const [link, label = '', target] = PARTIAL_LINK.exec(source.slice(at)) ?? [];
    // A bracket straight after a word is more likely an index.
    if (!link || (opener === '[' && !target && /[\w\]]/.test(source.charAt(at - 1)))) return undefined;
    return opener === '[' ? unfinishedSpans(label, lexer, depth) : [];
  }
  const type = opener === '~~' ? 'del' : opener.length === 2 ? 'strong' : 'em';
  const tokens = unfinishedSpans(opener.length === 3 ? opener.slice(1) + text : text, lexer, depth);
  return [{ type, raw: text, text, tokens }];
}
