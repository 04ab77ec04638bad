// Finds formulas in text. Dollars are also prices and variables, and `\[` is also an escaped bracket.

export interface Formula {
  /** As it was written, with its delimiters. */
  raw: string;
  /** Left out while the formula is not closed. */
  tex?: string;
  isDisplay: boolean;
}

/** A longer formula shows as its source. */
export const MAX_LENGTH = 4000;

/** Each has the TeX and the closer, if there is one, as its groups. None goes past a blank line. */
const DOUBLE_DOLLARS = /^\$\$(?!\$)((?:\\.|[^$`\n]|\$(?!\$)|\n(?![ \t]*\n))*)(\$\$)?/;
const BRACKETS = /^\\\[((?:\\[^[\]\n]|\\(?=\n)|[^\\`\n]|\n(?![ \t]*\n))*)(\\\])?/;
const PARENTHESES = /^\\\(((?:\\[^()]|[^\\`\n]|\n(?![ \t]*\n))*)(\\\))?/;
const DOLLARS = /^\$((?:\\.|[^\\$`\n])+)(\$)?/;
const ENVIRONMENT = /^\\begin\{((?:equation|align|alignat|gather|multline)\*?|aligned|cases|[pbv]?matrix)\}/;
const BLANK_LINE = /\n[ \t]*\n|$/;

const COMMAND = /\\[a-z]{2}|[_^]\{/i;
const SIGN = /[\\^_{=<>+]/;
const WORD = /(?:^|\s)\p{L}{3,}(?:[\s,.]|$)|[\u2e80-\ud7ff\uff00-\uffef]/u;
const OPENER_ALONE = /^(?:\$\$|\\\[)[ \t]*\n/;

/** Whether the words between two markers are more likely a sentence than a formula. */
function isProse(tex: string): boolean {
  if (COMMAND.test(tex)) return false;
  const hasWords = /\s|\P{ASCII}/u.test(tex) && WORD.test(tex);
  return !/[\p{L}\p{N}\\]/u.test(tex) || tex.includes('**') || (hasWords && !/[=^]/.test(tex));
}

function betweenDollars(source: string, before: string): Formula | undefined {
  const [raw = '', tex = '', closer] = DOLLARS.exec(source) ?? [];
  if (!raw || /[\w$]$/.test(before) || isProse(tex)) return undefined;
  if (!closer)
    return COMMAND.test(tex) && /^[^\s/]*[\s\\_^]/.test(tex) && !/^[A-Z]{2}|^\w+:|^\d+\s/.test(tex)
      ? { raw, isDisplay: false }
      : undefined;
  const after = source.charAt(raw.length);
  // In `$5-$10`, `$HOME/$USER` and `${a}${b}`, the second dollar starts something of its own.
  if (/[\d{]/.test(after) || (/[a-z_]/i.test(after) && !/^\w$|[\\^]/.test(tex))) return undefined;
  // The same, before what follows that dollar has come.
  if (/^\{\w+\}$/.test(tex)) return undefined;
  if (/(?<![\\^_])[-–/,:(]$/.test(tex) && !/[\\=]/.test(tex)) return undefined;
  if (/^\d[\d.,]*\s+\p{L}{2,}\s/u.test(tex) && !SIGN.test(tex)) return undefined;
  if (tex === tex.trim()) return { raw, tex, isDisplay: false };
  // Some models pad a formula on both sides. So does a currency sign, but that follows a number.
  const isPadded = /^ .* $/.test(tex) && !/\d\s$/.test(before) && (SIGN.test(tex) || /^ [a-z] $/i.test(tex));
  return isPadded ? { raw, tex, isDisplay: false } : undefined;
}

function displayed(source: string, pattern: RegExp, isFormula: (tex: string) => boolean): Formula | undefined {
  const [raw, tex = '', closer] = pattern.exec(source) ?? [];
  if (!raw) return undefined;
  const isCertain = OPENER_ALONE.test(source) ? !isProse(tex) || !tex.trim() : COMMAND.test(tex);
  if (!closer) return isCertain ? { raw, isDisplay: true } : undefined;
  return isCertain || isFormula(tex) ? { raw, tex, isDisplay: true } : undefined;
}

function environment(source: string): Formula | undefined {
  const name = ENVIRONMENT.exec(source)?.[1];
  if (!name) return undefined;
  const paragraph = source.slice(0, source.search(BLANK_LINE));
  const closer = `\\end{${name}}`;
  const end = paragraph.indexOf(closer);
  if (end < 0) return { raw: paragraph, isDisplay: true };
  const raw = paragraph.slice(0, end + closer.length);
  return { raw, tex: raw, isDisplay: true };
}

/** The formula that `source` starts with. `before` ends with the characters in front of it. */
export function formulaAt(source: string, before = ''): Formula | undefined {
  if (source.startsWith('$$')) {
    if (before.endsWith('$')) return undefined;
    // A range of prices, as in `$$ to $$$`, has one short word between its dollars.
    return displayed(source, DOUBLE_DOLLARS, (tex) => !isProse(tex) && !/^ \p{Ll}{2} $/u.test(tex));
  }
  if (source.startsWith('$')) return betweenDollars(source, before);
  if (source.startsWith('\\[')) {
    return displayed(source, BRACKETS, (tex) => !isProse(tex) && (SIGN.test(tex) || /^\s[^]*\S[^]*\s$/.test(tex)));
  }
  const [raw, tex, closer] = PARENTHESES.exec(source) ?? [];
  if (raw) return { raw, tex: closer && tex, isDisplay: false };
  return environment(source);
}

/** A formula whose opener has a line of its own may hold blank lines, for as long as no sentence follows one. */
function acrossBlankLines(source: string): Formula | undefined {
  if (!OPENER_ALONE.test(source)) return undefined;
  const closer = source.startsWith('$$') ? '$$' : '\\]';
  const end = source.slice(0, MAX_LENGTH).indexOf(closer, closer.length);
  if (end < 0 && source.length > MAX_LENGTH) return undefined;
  const tex = source.slice(closer.length, end < 0 ? undefined : end);
  const parts = tex.split(/\n[ \t]*\n/).filter((part) => part.trim());
  if (!parts.length || parts.some((part) => isProse(part) || /[`$]|\\\(|^#/.test(part))) return undefined;
  if (end < 0) return { raw: source.trimEnd(), isDisplay: true };
  return { raw: source.slice(0, end + closer.length), tex, isDisplay: true };
}

/** The displayed formula that `source` starts with, if it has lines of its own. */
export function blockFormulaAt(source: string): Formula | undefined {
  const formula = acrossBlankLines(source) ?? formulaAt(source);
  if (!formula?.isDisplay) return undefined;
  const endsLine = /^[ \t]*(?:\n|$)/.test(source.slice(formula.raw.length));
  return endsLine || formula.raw.includes('\n') ? formula : undefined;
}

/** Each formula outside code spans that starts before `limit` and the first blank line, with its offset. */
export function* formulasIn(text: string, limit = Infinity): Generator<[Formula, number]> {
  const marks = /(?<!`)(`+)[^`\n]+\1|\\[^\n]|\$|\n[ \t]*\n/g;
  const searched = text.slice(0, limit);
  for (let mark; (mark = marks.exec(searched)) && !mark[0].startsWith('\n');) {
    const { index } = mark;
    const formula = formulaAt(text.slice(index), text.slice(Math.max(index - 2, 0), index));
    if (!formula) continue;
    yield [formula, index];
    marks.lastIndex = index + formula.raw.length;
  }
}

/** Where a formula that is a block interrupts the paragraph that `source` starts with. */
export function nextDisplayFormula(source: string, limit?: number): number | undefined {
  for (const [{ raw, isDisplay }, at] of formulasIn(source, limit)) {
    if (!isDisplay) continue;
    const startsLine = /\n {0,3}$/.test(source.slice(Math.max(at - 4, 0), at));
    if ((startsLine || raw.trimEnd().includes('\n')) && blockFormulaAt(source.slice(at))) return at;
  }
  return undefined;
}

/** Hides the formulas of `text` in marked's masked copy of it, so that their `*` and `_` close no emphasis. */
export function maskFormulas(masked: string, text: string): string {
  let result = '';
  for (const [{ raw, tex }, at] of formulasIn(text)) {
    if (tex !== undefined) result += `${masked.slice(result.length, at)}[${'a'.repeat(raw.length - 2)}]`;
  }
  return result + masked.slice(result.length);
}
