// Tells from a piece's source whether it needs the extended syntax, which loads on first use. A wrong yes costs only
// that load, so these patterns are wider than the syntax itself.
import type { MarkedToken } from 'marked';
import type { MarkdownOptions } from './options.js';

/** A formula, a footnote, a path, a product, and emphasis between punctuation and CJK. A price is no formula. */
const MISREAD =
  /\$(?:\D|[^$\n]*(?:\\|\S\$))|\\(?:[([]|begin|[.\\]\w)|:\\|__[.(]|\[\^|[\w)]\*+[\w(]|[^\p{L}\s*]\*+[\u2e80-\ud7ff]/u;
/** A tag and an alert. */
const MARKUP = /<(?:su[bp]|kbd|details)|\[!/i;
/** A task's box, a fence of maths, a bare URL, and right-to-left or CJK text. */
const PLAINER =
  /\[[ x]\]|[`~] *math|(?<!\]\(|\/)(?:https?:|www\.)|[\u0590-\u0eff\u2e80-\ud7ff\ufb1d-\ufdff\ufe70-\uffef]/i;
const NUMBERED_ITEM = /\d[.)] /;
const INDENTED_BLOCK = /\n[ >]* (?:[-*+`~]|1[.)])/;

/** A row with more cells than the one before it, or a whole row with fewer. */
function hasUnevenRows(source: string): boolean {
  const rows = source.split('\n').filter((line) => line.includes('|'));
  const counts = rows.map((row) => row.trim().split(/(?<=[^\\])\|(?=.)/).length);
  return counts.some(
    (count, index) => count > counts[index - 1]! || (index > 1 && counts[index - 1]! < counts[index - 2]!),
  );
}

/** Whether marked alone would lose characters of this source, or change their meaning. */
export function isMisreadWithoutDialect(source: string): boolean {
  return MISREAD.test(source) || hasUnevenRows(source);
}

export function showsSourceWithoutDialect({ type, raw }: MarkedToken): boolean {
  return type !== 'code' && (MARKUP.test(raw) || isMisreadWithoutDialect(raw));
}

export function needsDialect(source: string, options: MarkdownOptions): boolean {
  if (options.codeRenderers && /```|~~~/.test(source)) return true;
  if (NUMBERED_ITEM.test(source) && INDENTED_BLOCK.test(source)) return true;
  return MARKUP.test(source) || PLAINER.test(source) || isMisreadWithoutDialect(source);
}
