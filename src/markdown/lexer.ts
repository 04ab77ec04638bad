import { Lexer, type Links, type MarkedToken, type Token } from 'marked';

/** How many times over nested blocks may read their source. Lazy lines in nested quotes double it at each level. */
const MAX_READS = 100;
/** Inline lexing may scan the whole text from each marker, so their product is limited. */
const MAX_INLINE_WORK = 2e7;

/** A token for source that is shown as it was written. */
export function literal(text: string): MarkedToken {
  return { type: 'html', raw: text, text, pre: false, block: false };
}

/** The blocks of one piece of source. Inline content is lexed on request, and costly input becomes plain text. */
export class PieceLexer extends Lexer {
  /** Top-level blocks with their offsets, which the lengths of marked's `raw` do not add up to. */
  readonly blocks: [token: MarkedToken, start: number][];
  tooDeep = false;
  readonly #maxDepth: number;
  #depth = 0;
  #budget: number;

  constructor(source: string, maxDepth: number) {
    const tokens: Token[] = [];
    const starts: number[] = [];
    const noteStart = (rest: string, into: Token[]): undefined => {
      if (into === tokens) starts[tokens.length] = source.length - rest.length;
    };
    super({ gfm: true, extensions: { renderers: {}, childTokens: {}, block: [noteStart] } });
    this.#maxDepth = maxDepth;
    this.#budget = source.length * MAX_READS;
    this.blocks = this.blockTokens(source, tokens).flatMap((token, index) =>
      token.type === 'space' ? [] : [[token as MarkedToken, starts[index]!]],
    );
  }

  /** Lets inline content use these definitions. They are inherited because marked lists own keys for every span. */
  useLinks(links: Links): void {
    this.tokens.links = Object.create(links) as Links;
  }

  spans(source: string): MarkedToken[] {
    // An <a> tag that is never closed must not affect the next block.
    this.state.inLink = false;
    return this.inlineTokens(source) as MarkedToken[];
  }

  override blockTokens<T extends Token[]>(source: string, tokens: T, clipped?: boolean): T {
    this.#budget -= source.length;
    return this.#nest(source, tokens, this.#budget < 0, () => super.blockTokens(source, tokens, clipped));
  }

  override inlineTokens(source: string, tokens: Token[] = []): Token[] {
    const costly =
      source.length ** 2 > MAX_INLINE_WORK && source.split(/[*_~`[<\\!]/).length * source.length > MAX_INLINE_WORK;
    return this.#nest(source, tokens, costly, () => super.inlineTokens(source, tokens));
  }

  #nest<T extends Token[]>(source: string, tokens: T, costly: boolean, lex: () => void): T {
    const tooDeep = this.#depth > this.#maxDepth;
    this.tooDeep ||= tooDeep;
    if (tooDeep || costly) {
      // Lexing a block would have set this again.
      this.state.top = true;
      tokens.push(literal(source));
    } else {
      this.#depth++;
      lex();
      this.#depth--;
    }
    return tokens;
  }
}
