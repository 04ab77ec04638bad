import type { Links } from 'marked';
import { Chunk } from '../chunks/chunk.js';
import { ChunkWaiter } from './chunk-waiter.js';
import type { Cut } from './cut.js';
import { Cursor, releaseDirections } from './dom.js';
import { PieceLexer, type Lex } from './lexer.js';
import { allowBreaks } from './long-words.js';
import { needsDialect, showsSourceWithoutDialect } from './needs.js';
import type { MarkdownOptions } from './options.js';
import { findCut, FIRST_WINDOW } from './pieces.js';
import { Renderer, type OpenEnd } from './render.js';
import { keepSelection } from './selection.js';
import { lexUnfinished } from './unfinished.js';
import { Writer } from './writer.js';

/** How much source is settled in one task. A longer backlog goes on in the next. */
const TASK_LENGTH = 16_384;
/** An open list, table or uncut block costs more to draw as it grows. Past this length it is drawn less often. */
const HEAVY_LENGTH = 16_384;
const HEAVY_LENGTH_PER_MS = 400;
/** Each level of nesting reads its source again. Ordinary blocks stay within this many reads of a character. */
const USUAL_READS = 4;
/** Nesting alone delays drawing by at most a second. */
const MAX_NESTED_LENGTH = 400_000;

const extendedSyntax = new Chunk(() => import('./extended/syntax.js'));

/**
 * Shows a Markdown text as it grows. The text is cut into pieces: a settled piece is drawn once, and only the short
 * open piece at the end is lexed and patched on each update.
 */
export class MarkdownView {
  readonly #container: HTMLElement;
  readonly #options: MarkdownOptions;
  readonly #chunks: ChunkWaiter;
  #text = '';
  #done = false;
  #writer!: Writer;
  /** Where the open piece starts, and how it goes on from the last settled one. */
  #cut!: Cut;
  #window = FIRST_WINDOW;
  /** Where the open block started, if the browser lays all of it out again when it grows. */
  #heavyStart = 0;
  /** The length of an ordinary block that takes as much lexing as the open piece last did. */
  #nestedLength = 0;
  #links = noLinks();
  /** Whether a settled piece was drawn before a definition that it may use. */
  #linksCameLate = false;
  #reportedDepth = false;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(container: HTMLElement, options: MarkdownOptions) {
    this.#container = container;
    this.#options = options;
    this.#chunks = new ChunkWaiter(options, this.#redraw);
    container.classList.add('md');
    this.#rewind();
  }

  /**
   * Shows the whole text so far. Unless it is `done`, half-written syntax at its end is held back. Drawing is
   * synchronous, except that a backlog of over 16 kB is spread over tasks and a huge open block is drawn less often.
   * A block that would show as source waits briefly for its chunk, and so does all that follows it.
   */
  update(text: string, done: boolean): void {
    if (text.includes('\r')) text = text.replace(/\r\n?/g, '\n');
    if (text === this.#text && done === this.#done) return;
    const isReplaced = text.slice(0, this.#text.length) !== this.#text;
    // A definition taken from the end of a finished text may turn out to have been partial.
    if (isReplaced || (this.#done && Object.keys(this.#links).length)) {
      this.#links = noLinks();
      this.#rewind();
    }
    const weight = Math.max(this.#text.length - this.#heavyStart, this.#nestedLength);
    this.#text = text;
    this.#done = done;
    if (done || weight < HEAVY_LENGTH) this.#draw();
    else this.#drawLater(weight / HEAVY_LENGTH_PER_MS);
    // What the container has beyond the held block is of the old text.
    if (isReplaced && this.#chunks.isHolding) this.#container.replaceChildren();
  }

  /** Stops waiting for chunks, so that a view that has left the page can be collected. */
  pause(): void {
    this.#chunks.pause();
  }

  resume(): void {
    this.#chunks.resume();
  }

  /** Writing the same blocks again changes nothing, so this redraws only what has a new look. */
  readonly #redraw = (): void => {
    this.#rewind();
    this.#draw();
  };

  /** Each piece decides by its own source, so what other views have loaded changes nothing. */
  readonly #lex: Lex = (source) => {
    const options = this.#options;
    const syntax = needsDialect(source, options) ? this.#chunks.get(extendedSyntax) : undefined;
    return new PieceLexer(source, options.maxDepth, syntax?.dialect(this.#container, options));
  };

  #rewind(): void {
    this.#writer = new Writer(new Cursor(this.#container));
    this.#cut = { at: 0 };
    this.#window = FIRST_WINDOW;
    this.#heavyStart = 0;
    this.#nestedLength = 0;
    this.#linksCameLate = false;
    this.#chunks.isHolding = false;
  }

  #drawLater(delay: number): void {
    this.#timer ??= setTimeout(() => this.#draw(), delay);
  }

  #draw(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#chunks.isHolding) return;
    keepSelection(this.#container, () => {
      if (this.#settle()) this.#drawOpenPiece();
      else this.#drawLater(0);
      releaseDirections();
    });
    if (this.#done && this.#linksCameLate && !this.#timer) this.#redraw();
  }

  /** Draws the pieces that can no longer change, and says whether it got through them all. */
  #settle(): boolean {
    const limit = this.#cut.at + TASK_LENGTH;
    while (this.#cut.at + this.#window <= this.#text.length) {
      const { at, lead = '' } = this.#cut;
      if (at > limit) return false;
      const window = this.#text.slice(at, at + this.#window);
      const cut = findCut(lead, window, this.#lex);
      if (!cut) {
        this.#window *= 2;
        continue;
      }
      const lexer = this.#lex(lead + window.slice(0, cut.at));
      this.#write(this.#writer, lexer, cut.joins);
      if (this.#chunks.isHolding) return false;
      this.#cut = { ...cut, at: at + cut.at };
      this.#window = FIRST_WINDOW;
      if (!cut.joins || lexer.blocks[0]?.[0].type === 'code') this.#heavyStart = this.#cut.at;
    }
    return true;
  }

  #drawOpenPiece(): void {
    const source = (this.#cut.lead ?? '') + this.#text.slice(this.#cut.at);
    const writer = this.#writer.fork();
    if (this.#done) {
      this.#write(writer, this.#lex(source));
    } else {
      const [lexer, leaf] = lexUnfinished(source, this.#lex);
      this.#nestedLength = Math.min(lexer.reads / USUAL_READS, MAX_NESTED_LENGTH);
      this.#write(writer, lexer, false, { leaf, word: source.split(/\s/).at(-1)! });
    }
    // The words that a held block had before stay.
    if (!this.#chunks.isHolding) writer.finish();
  }

  #write(writer: Writer, lexer: PieceLexer, joins?: boolean, open?: OpenEnd): void {
    const { at, lead = '' } = this.#cut;
    const links = this.#links;
    const added = Object.entries(lexer.tokens.links).filter(([label]) => !(label in links));
    for (const [label, link] of added) {
      links[label] = link;
      this.#linksCameLate ||= !open && at > 0;
    }
    lexer.useLinks(links);
    const renderer = new Renderer(lexer, this.#options, this.#chunks, open);
    for (const [token, start] of lexer.blocks) {
      if (!lexer.dialect && showsSourceWithoutDialect(token)) this.#chunks.holdFor(extendedSyntax);
      const block = renderer.block(token, { dir: 'auto' });
      if (this.#chunks.isHolding) break;
      if (!block) continue;
      lexer.dialect?.finish(block);
      this.#options.decorate?.(block);
      allowBreaks(block);
      writer.write(block, at + Math.max(start - lead.length, 0), joins && token === lexer.blocks.at(-1)![0]);
    }
    // The open piece's definitions may still change.
    if (open) for (const [label] of added) delete links[label];
    if (lexer.tooDeep && !this.#reportedDepth) {
      this.#reportedDepth = true;
      this.#options.onTooDeep?.();
    }
  }
}

function noLinks(): Links {
  return Object.create(null) as Links;
}
