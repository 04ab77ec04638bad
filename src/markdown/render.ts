import type { MarkedToken, Token, Tokens } from 'marked';
import type { ChunkWaiter } from './chunk-waiter.js';
import { copyButton } from './controls.js';
import { PARAGRAPH_LEAD } from './cut.js';
import { h, type Attributes, type Child, type Shape } from './dom.js';
import { decodeEntities } from './entities.js';
import { highlight } from './highlight/index.js';
import { image } from './image.js';
import { literal, type PieceLexer } from './lexer.js';
import { cellClass } from './long-words.js';
import { isMisreadWithoutDialect } from './needs.js';
import type { MarkdownOptions } from './options.js';
import { unfinishedSpans, type Leaf } from './unfinished.js';
import { parseUrl, safeLink } from './urls.js';

/** Where a text that goes on has got to. */
export interface OpenEnd {
  leaf?: Leaf;
  /** The characters after the last white space. A bare URL among them may still grow. */
  word: string;
}

/** A token of a dialect, which says how it is drawn. */
export interface Drawable<Drawn extends Child = Shape> {
  /** Without a result, a block is drawn as its type says. */
  draw(renderer: Renderer, chunks: ChunkWaiter, attributes?: Attributes): Drawn | undefined;
}

/** Turns the tokens of one piece into shapes. */
export class Renderer {
  readonly #lexer: PieceLexer;
  readonly #options: MarkdownOptions;
  readonly #chunks: ChunkWaiter;
  readonly #open?: OpenEnd;
  #inLink = false;

  constructor(lexer: PieceLexer, options: MarkdownOptions, chunks: ChunkWaiter, open?: OpenEnd) {
    this.#lexer = lexer;
    this.#options = options;
    this.#chunks = chunks;
    this.#open = open;
  }

  /** Only top-level blocks get `dir`: an element that has it no longer counts towards its parent's direction. */
  block(token: MarkedToken & Partial<Drawable>, attributes?: Attributes): Shape | undefined {
    const drawn = token.draw?.(this, this.#chunks, attributes);
    if (drawn) return drawn;
    const isProse = /^(text|paragraph|heading|table)$/.test(token.type);
    if (isProse && !this.#lexer.dialect && isMisreadWithoutDialect(token.raw)) {
      return this.block(literal(token.raw.replace(PARAGRAPH_LEAD, '')), attributes);
    }
    switch (token.type) {
      case 'text':
      case 'paragraph':
        return h(
          'p',
          this.inline(token),
          token.text.startsWith(PARAGRAPH_LEAD) ? { ...attributes, class: 'md-more' } : attributes,
        );
      case 'heading':
        return h(`h${token.depth}`, this.inline(token), attributes);
      case 'html':
        return h('p', [token.text.trimEnd()], { ...attributes, class: 'md-raw' });
      case 'hr':
        return h('hr');
      case 'blockquote':
        return h('blockquote', this.blocks(token.tokens), attributes);
      case 'list': {
        const items = token.items.map((item, index) => this.#item(item, token.items[index - 1]));
        const start = token.ordered && token.start !== 1 ? `${token.start}` : undefined;
        return h(token.ordered ? 'ol' : 'ul', items, { ...attributes, start });
      }
      case 'table':
        return this.#table(token, attributes);
      case 'code':
        return this.#code(token);
      default:
        return undefined;
    }
  }

  blocks(tokens: Token[]): Shape[] {
    return tokens.flatMap((token) => this.block(token as MarkedToken) ?? []);
  }

  /** Tight items have paragraphs too, so nothing is redrawn when a later item makes the list loose. */
  #item({ raw, tokens, task, checked }: Tokens.ListItem, previous?: Tokens.ListItem): Shape {
    // An item keeps its number, as in a countdown. A list of nothing but ones is counted on.
    const number = parseInt(raw);
    const value = number > 1 || parseInt(previous?.raw ?? '') > 1 ? `${number}` : undefined;
    if (!task) return h('li', this.blocks(tokens), { value });
    // In a loose list, marked puts the marker back into the text.
    const first = tokens[0] as MarkedToken | undefined;
    if (first?.type === 'paragraph') first.text = first.text.replace(/^\[[ xX]\] /, '');
    const { taskDone, taskOpen } = this.#options.labels;
    const box = { type: 'checkbox', disabled: '', checked: checked ? '' : undefined };
    const input = h('input', [], box, named(checked ? taskDone : taskOpen));
    return h('li', [input, ...this.blocks(tokens)], { class: 'md-task' });
  }

  #table({ header, rows }: Tokens.Table, attributes?: Attributes): Shape {
    const cell = (leaf: Tokens.TableCell): Shape =>
      h(leaf.header && leaf.text ? 'th' : 'td', this.inline(leaf), { class: cellClass(leaf.text, leaf.align) });
    const row = (cells: Tokens.TableCell[]): Shape => h('tr', cells.map(cell));
    const table = h('table', [h('thead', [row(header)]), h('tbody', rows.map(row))]);
    return h('div', [table], { ...attributes, ...SCROLLER, class: 'md-table' }, named(this.#options.labels.table));
  }

  #code({ text, lang = '' }: Tokens.Code): Shape {
    const language = this.#decode(lang.split(/\s/)[0]!);
    const head = h('div', [h('span', [language]), copyButton(this.#options)]);
    // marked leaves a last line break on indented code, and on fenced code that ends in a blank line.
    const code = text.replace(/\n$/, '');
    const lines = h('span', highlight(code, language, this.#chunks));
    // Copy reads this text, so a page translator must leave it alone.
    const body = h('pre', [h('code', [lines])], { ...SCROLLER, translate: 'no' }, named(this.#options.labels.code));
    return h('div', [head, body], { class: 'md-code', dir: 'ltr' });
  }

  inline(leaf: Leaf): Child[] {
    const text = leaf.text.replace(PARAGRAPH_LEAD, '');
    return this.spans(leaf === this.#open?.leaf ? unfinishedSpans(text, this.#lexer) : this.#lexer.spans(text));
  }

  spans(tokens: Token[]): Child[] {
    return (tokens as (MarkedToken & Partial<Drawable<Child>>)[]).flatMap((token) => {
      switch (token.type) {
        case 'em':
        case 'strong':
        case 'del':
          return h(token.type, this.spans(token.tokens));
        case 'codespan':
          return h('code', [token.text], { dir: 'ltr' });
        case 'br':
          return h('br');
        case 'link':
          return this.#link(token);
        case 'image':
          return this.#image(token);
        case 'text':
          return this.#decode(token.text);
        default:
          return token.draw?.(this, this.#chunks) ?? plain(token);
      }
    });
  }

  #link(token: Tokens.Link): Child | Child[] {
    // Entities mean nothing in an autolink.
    const auto = token.raw[0] !== '[';
    const href = safeLink(auto ? token.href : this.#decode(token.href));
    const growing = token.raw === token.text && this.#open?.word.includes(token.raw);
    const nested = this.#inLink;
    this.#inLink = true;
    const label = auto ? [token.text] : this.spans(token.tokens);
    this.#inLink = nested;
    if (href === undefined || growing || nested || !label.length) return label;
    const url = parseUrl(href, document.baseURI);
    const external = url?.host && url.origin !== location.origin;
    return h('a', label, {
      href,
      title: this.#title(token),
      ...(external && { target: '_blank', rel: 'noopener noreferrer' }),
    });
  }

  #image(token: Tokens.Image): Child {
    const alt = this.#decode(plain(token));
    return image(this.#decode(token.href), alt, this.#title(token), this.#options);
  }

  #title({ title }: Tokens.Link | Tokens.Image): string | undefined {
    return title ? this.#decode(title) : undefined;
  }

  #decode(text: string): string {
    return decodeEntities(text, this.#chunks);
  }
}

/** A group, because regions would crowd the page's landmarks. */
const SCROLLER = { tabindex: '0', role: 'group' };

function named(label: string): Shape['setUp'] {
  return (element) => element.setAttribute('aria-label', label);
}

function plain(token: Token): string {
  const { tokens, text = '' } = token as { tokens?: Token[]; text?: string };
  return tokens ? tokens.map(plain).join('') : text;
}
