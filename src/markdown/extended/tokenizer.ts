import type { Tokens } from 'marked';
import { GuardedTokenizer } from '../lexer.js';
import type { MarkdownOptions } from '../options.js';
import { asAlert } from './alerts.js';
import { asTheCharacterBefore } from './cjk-emphasis.js';
import { asDrawnFence } from './fences.js';
import { nextDisplayFormula } from './formula-search.js';
import { lexLenientList } from './lists.js';
import { lexWholeTable } from './tables.js';
import { startsWithInlineTag } from './tags.js';

/** A bare URL ends at punctuation outside ASCII, at a bracket that it did not open, and where CJK or Thai follows a word. */
const BARE_URL =
  /^(?:https?:|www\.)(?:[([][^\s()[\]]*[)\]]|(?![()[\]>"`])[!-~]|(?<![a-z](?=[\u0e00-\u0eff\u2e80-\ud7ff]))[\p{L}\p{M}\p{N}])*/iu;

/** The places where marked's own syntax is read differently. */
export class ExtendedTokenizer extends GuardedTokenizer {
  readonly #view: MarkdownOptions;

  constructor(view: MarkdownOptions) {
    super();
    this.#view = view;
  }

  override fences(source: string): Tokens.Code | undefined {
    const code = super.fences(source);
    return code && asDrawnFence(code, this.#view);
  }

  override blockquote(source: string): Tokens.Blockquote | undefined {
    const quote = super.blockquote(source);
    return quote && asAlert(quote, this.#view.labels);
  }

  override list(source: string): Tokens.List | undefined {
    return lexLenientList(source, (text) => super.list(text));
  }

  override table(source: string): Tokens.Table | undefined {
    const written = this.rules.block.table.exec(source)?.[0];
    return written ? lexWholeTable(written, (text) => super.table(text)) : undefined;
  }

  /** A line that holds only `<kbd>` would make raw HTML of the lines below it. */
  override html(source: string): Tokens.HTML | undefined {
    return startsWithInlineTag(source) ? undefined : super.html(source);
  }

  /** A line of `=` or `-` in a formula underlines nothing. */
  override lheading(source: string): Tokens.Heading | undefined {
    return super.lheading(source) && super.lheading(source.slice(0, nextDisplayFormula(source)));
  }

  /** A line of a list item ends where a formula of several lines starts. */
  override text(source: string): Tokens.Text | undefined {
    const line = super.text(source);
    const formula = line && nextDisplayFormula(source, line.raw.length);
    return formula ? super.text(source.slice(0, formula)) : line;
  }

  override url(source: string): Tokens.Link | undefined {
    return super.url(BARE_URL.exec(source)?.[0] ?? source);
  }

  override emStrong(source: string, masked: string, before = ''): Tokens.Em | Tokens.Strong | undefined {
    return super.emStrong(source, masked, asTheCharacterBefore(source, before));
  }

  override del(source: string, masked: string, before = ''): Tokens.Del | undefined {
    return super.del(source, masked, asTheCharacterBefore(source, before));
  }
}
