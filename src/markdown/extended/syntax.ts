// The syntax and styles that only some answers need. They are one chunk, which loads when `needs.ts` asks.
import type { Hooks, MarkedOptions, TokenizerStartFunction } from 'marked';
import type { Dialect, PieceLexer } from '../lexer.js';
import type { MarkdownOptions } from '../options.js';
import { relaxBesideCjk } from './cjk-emphasis.js';
import { setDirections } from './direction.js';
import { footnote, footnoteMark, nextFootnote } from './footnotes.js';
import { maskFormulas, nextDisplayFormula } from './formula-search.js';
import { blockFormula, inlineFormula } from './formulas.js';
import { literalText, maskProducts } from './literals.js';
import { adoptStyles } from './sheets.js';
import { styles } from './styles.js';
import { details, inlineTag } from './tags.js';
import { ExtendedTokenizer } from './tokenizer.js';

/** marked reads a list item line by line, and would search the rest of it from each line for nothing. */
function outsideItems(find: (source: string) => number | undefined): TokenizerStartFunction {
  return function (source) {
    return this.lexer.state.top ? find(source) : undefined;
  };
}

const extensions: MarkedOptions['extensions'] = {
  renderers: {},
  childTokens: {},
  block: [blockFormula, footnote, details],
  inline: [inlineFormula, footnoteMark, inlineTag, literalText],
  startBlock: [outsideItems(nextDisplayFormula), outsideItems(nextFootnote)],
  startInline: [(source) => source.indexOf('$')],
};

/** The lexer calls no other hook, and calls this one with itself as `this.lexer`. */
const hooks = {
  emStrongMask(this: { lexer: PieceLexer }, masked: string): string {
    return relaxBesideCjk(maskFormulas(maskProducts(masked), this.lexer.inlineSource));
  },
} as unknown as Hooks;

export function dialect(container: HTMLElement, options: MarkdownOptions): Dialect {
  adoptStyles(container, styles);
  return { settings: { tokenizer: new ExtendedTokenizer(options), extensions, hooks }, finish: setDirections };
}
