import type { Token, Tokens } from 'marked';
import { Chunk } from '../../chunks/chunk.js';
import type { ChunkWaiter } from '../chunk-waiter.js';
import { Cursor, h, type Shape } from '../dom.js';
import type { Drawable } from '../render.js';
import { blockFormulaAt, formulaAt, MAX_LENGTH, type Formula } from './formula-search.js';
import { textBefore } from './literals.js';

/** A longer formula may be wider than its message, and must then scroll by keyboard too. */
const SHORT_LENGTH = 40;

const typesetter = new Chunk(() => import('./maths.js'));

/** The source shows alone until there is MathML, and is then what a selection copies. */
export function formulaShape({ raw, tex = '', isDisplay }: Formula, tag: string, chunks: ChunkWaiter): Shape {
  const source = h('span', [raw.trim()], { class: 'md-tex' });
  const attributes = { class: isDisplay ? 'md-math md-display' : 'md-math', dir: 'ltr' };
  const maths = tex.trim() && tex.length <= MAX_LENGTH ? chunks.holdFor(typesetter) : undefined;
  if (!maths) return h(tag, [source], attributes);
  const tabindex = tex.length > SHORT_LENGTH ? '0' : undefined;
  return h(tag, undefined, { ...attributes, tabindex, 'data-tex': raw.trim() }, (holder) => {
    new Cursor(holder).write([source]);
    maths.typeset(holder, tex, isDisplay);
  });
}

function formulaToken(formula: Formula, tag: string, indent = ''): Tokens.Generic & Drawable {
  const { raw } = formula;
  return { type: 'formula', raw: indent + raw, text: raw, draw: (_, chunks) => formulaShape(formula, tag, chunks) };
}

export function blockFormula(source: string): Tokens.Generic | undefined {
  const indent = /^ {0,3}(?=[$\\])/.exec(source)?.[0];
  const formula = indent === undefined ? undefined : blockFormulaAt(source.slice(indent.length));
  return formula && formulaToken(formula, 'div', indent);
}

export function inlineFormula(source: string, tokens: Token[]): Tokens.Generic | undefined {
  if (!/^[$\\]/.test(source)) return undefined;
  const formula = formulaAt(source, textBefore(tokens));
  return formula && formulaToken(formula, 'span');
}
