import { Lexer, Tokenizer, type Links, type MarkedOptions, type MarkedToken, type Token, type Tokens } from 'marked';
import type { Shape } from './dom.js';

/** How many times over nested blocks may read their source. Quotes that close one by one double it at each level. */
const MAX_READS = 100;
/** Inline lexing may scan the whole text from each marker, so their product is limited. */
const MAX_INLINE_WORK = 2e7;

/** How much of a piece may be searched in vain for the ends of spans. */
const MAX_FAILED_SEARCH = 50_000;
const MAX_HEADING = 512;
/** marked trims the end of a bare URL one character at a time, and reads all of the URL for each. */
const LONG_RUN = /[\s!-*,.:;?]{500}/;
/** Real lists have far fewer bullets in a row. */
const MAX_FREE_BULLETS = 100;
/** A quote or list marker. After more spaces than these, it could be indented code. */
const MARKER = / {0,3}(?:>|(?:[-*+]|\d{1,9}[.)])[ \t])|\t>/gy;
/** Nesting that is at most this far past the limit keeps its levels up to the limit. */
const MAX_EXCESS_DEPTH = 32;
/** It is the only way to break a line in a table's cell, and too common to wait for the extended syntax. */
const LINE_BREAK = /^<br ?\/?>(?: *\n)?/i;

function lineBreak(source: string): Tokens.Br | undefined {
  const raw = LINE_BREAK.exec(source)?.[0];
  return raw ? { type: 'br', raw } : undefined;
}

/** Gives up on emphasis after many openers that stay open, as each of them is a search to the block's last closer. */
export class GuardedTokenizer extends Tokenizer {
  #budget = MAX_FAILED_SEARCH;

  override emStrong(source: string, masked: string, before = ''): Tokens.Em | Tokens.Strong | undefined {
    if (source[0] === '_' && /[\p{L}\p{N}]/u.test(before)) return undefined;
    return this.#search(/^(\*+[^\s*]|_+[^\s_])/, source, () => super.emStrong(source, masked, before));
  }

  /** A single tilde means a range or "about". */
  override del(source: string, masked: string, before?: string): Tokens.Del | undefined {
    return this.#search(/^~~[^\s~]/, source, () => super.del(source, masked, before));
  }

  /** A footnote defines no link, and neither does a line such as `[1]: Wikipedia`, whose target is only a word. */
  override def(source: string): Tokens.Def | undefined {
    const token = super.def(source);
    return token && token.tag[0] !== '^' && /[/:#]|\.\w/.test(token.href) ? token : undefined;
  }

  /** A line that holds only `<br>` would make raw HTML of the lines below it. */
  override html(source: string): Tokens.HTML | undefined {
    return /^ {0,3}<br ?\/?>/i.test(source) ? undefined : super.html(source);
  }

  /** In a list item, marked looks for an underline from every line to the last. */
  override lheading(source: string): Tokens.Heading | undefined {
    return /\n {0,3}[=-]/.test(source.slice(0, MAX_HEADING)) ? super.lheading(source) : undefined;
  }

  #search<T>(opener: RegExp, source: string, find: () => T): T | undefined {
    if (this.#budget < 0 || !opener.test(source)) return undefined;
    const token = find();
    if (!token) this.#budget -= source.length;
    return token;
  }
}

/** The characters that lexing these blocks may read. From each bullet in a row, marked reads on to look for a rule. */
function blockCost(source: string): number {
  let cost = source.length;
  for (const [row] of source.matchAll(/(?:[-*] +){2,}/g)) {
    const bullets = row.length / 2;
    if (bullets > MAX_FREE_BULLETS) cost += bullets ** 2 / 2;
  }
  return cost;
}

function leadingMarkers(source: string): number {
  return source.match(MARKER)?.length ?? 0;
}

/** A token for source that is shown as it was written. */
export function literal(text: string): MarkedToken {
  return { type: 'html', raw: text, text, pre: false, block: false };
}

/** Syntax that is added to marked's own, for one piece. */
export interface Dialect {
  readonly settings: MarkedOptions;
  /** May change a top-level block before it is drawn. */
  finish(block: Shape): void;
}

export type Lex = (source: string) => PieceLexer;

/** The blocks of one piece of source. Inline content is lexed on request, and costly input becomes plain text. */
export class PieceLexer extends Lexer {
  /** Top-level blocks with their offsets, which the lengths of marked's `raw` do not add up to. */
  readonly blocks: [token: MarkedToken, start: number][];
  readonly dialect?: Dialect;
  /** The text whose spans are being lexed. marked's hooks get only a masked copy. */
  inlineSource = '';
  tooDeep = false;
  /** The characters read for blocks, at all levels. */
  reads = 0;
  readonly #maxDepth: number;
  readonly #budget: number;
  #depth = 0;

  constructor(source: string, maxDepth: number, dialect?: Dialect) {
    const tokens: Token[] = [];
    // Source that is too costly to lex is one block, whose start marked never notes.
    const starts = [0];
    const noteStart = (rest: string, into: Token[]): undefined => {
      if (into === tokens) starts[tokens.length] = source.length - rest.length;
    };
    const settings = dialect?.settings ?? { tokenizer: new GuardedTokenizer() };
    const block = [noteStart, ...(settings.extensions?.block ?? [])];
    const inline = [lineBreak, ...(settings.extensions?.inline ?? [])];
    super({
      ...settings,
      gfm: true,
      breaks: true,
      extensions: { renderers: {}, childTokens: {}, ...settings.extensions, block, inline },
    });
    this.dialect = dialect;
    this.#maxDepth = maxDepth;
    this.#budget = source.length * MAX_READS;
    this.blocks = this.blockTokens(source, tokens).flatMap((token, index) =>
      token.type === 'space' ? [] : [[token as MarkedToken, starts[index]!]],
    );
  }

  /** Lets inline content use these definitions. */
  useLinks(links: Links): void {
    this.tokens.links = links;
  }

  spans(source: string): MarkedToken[] {
    // An <a> tag that is never closed must not affect the next block.
    this.state.inLink = false;
    return this.inlineTokens(source) as MarkedToken[];
  }

  override blockTokens<T extends Token[]>(source: string, tokens: T, clipped?: boolean): T {
    // Each level on the way to the limit would read all of the source again. The top level holds other blocks too.
    const farTooDeep = this.#depth > 0 && leadingMarkers(source) > this.#maxDepth + MAX_EXCESS_DEPTH;
    this.tooDeep ||= farTooDeep;
    this.reads += blockCost(source);
    const costly = farTooDeep || this.reads > this.#budget;
    return this.#nest(source, tokens, costly, () => super.blockTokens(source, tokens, clipped));
  }

  override inlineTokens(source: string, tokens: Token[] = []): Token[] {
    const costly =
      source.length ** 2 > MAX_INLINE_WORK &&
      (source.split(/[*_~`[<\\!]/).length * source.length > MAX_INLINE_WORK || LONG_RUN.test(source));
    this.inlineSource = source;
    return this.#nest(source, tokens, costly, () => super.inlineTokens(source, tokens));
  }

  #nest<T extends Token[]>(source: string, tokens: T, costly: boolean, lex: () => void): T {
    const tooDeep = this.#depth > this.#maxDepth;
    this.tooDeep ||= tooDeep;
    if (tooDeep || costly) {
      tokens.push(literal(source));
    } else {
      this.#depth++;
      lex();
      this.#depth--;
    }
    return tokens;
  }
}
