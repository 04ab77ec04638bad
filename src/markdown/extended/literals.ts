// Markers and escapes that a model means as they stand. CommonMark reads `2*3*4` as 234, and drops a backslash of
// `C:\Users\me\.config`.
import type { Token, Tokens } from 'marked';

/** A product or a power, straight after its left side. */
const OPERATOR = /^(?:\*(?=[a-z\d(])|\*\*(?=\d))/i;
const OPERAND = /[a-z\d)]$/i;
/** A path whose backslashes are doubled has been escaped already, and is left to marked. */
const AFTER_DRIVE = /^(?:\\[^\s\\*`<[\]]+)+/;
const DRIVE = /(?:^|\W)[a-z]:$/i;
/** A network share, and a backslash before a hidden file or an extension. */
const PATH = /^(?:\\(?:\\\w[\w.$-]*){2,}|\\\.(?=[a-z]))/i;
/** Python's special names, as a file or a call. */
const SPECIAL_NAME = /^__[a-z_]{1,30}__(?=\.[a-z]|\()/;

/** The end of the plain text in front of the next token. */
export function textBefore(tokens: Token[]): string {
  const last = tokens.at(-1);
  return last?.type === 'text' ? last.raw.slice(-3) : '';
}

function literalAt(source: string, before: string): string | undefined {
  if (source.startsWith('*')) return OPERAND.test(before) ? OPERATOR.exec(source)?.[0] : undefined;
  if (source.startsWith('_')) return SPECIAL_NAME.exec(source)?.[0];
  return (DRIVE.test(before) ? AFTER_DRIVE : PATH).exec(source)?.[0];
}

export function literalText(source: string, tokens: Token[]): Tokens.Text | undefined {
  const raw = /^[*_\\]/.test(source) ? literalAt(source, textBefore(tokens)) : undefined;
  return raw ? { type: 'text', raw, text: raw } : undefined;
}

/** Hides a star between digits in marked's masked copy of a text, so that it closes no emphasis either. */
export function maskProducts(masked: string): string {
  return masked.replace(/(?<=\d)\*(?=\d)/g, 'x');
}
