// Numbered marks in the text of an answer. Each is a placeholder in the Markdown until its block is drawn.
import { css } from 'lit';
import { safeLink, type Child, type Shape } from '../../markdown/index.js';
import type { Part, SourcePart, TextPart } from '../../model/parts.js';
import type { Ui } from '../common/ui.js';
import { citedLists } from './cited-lists.js';
import { markOf, webUrl } from './links.js';

/** A placeholder is a private-use character in angle brackets, which end a bare URL and let emphasis close before them. */
const FIRST_CHARACTER = 0x10f000;
const MOST_MARKS = 0xff0;
const PLACEHOLDER = /<([\u{10f000}-\u{10ffef}])>/u;

/** Markdown that a placeholder would break: a fence, a code span, a link, a definition and a bare URL. */
const UNBROKEN =
  /(`{3,}|~{3,})[^]*?(?:\1|$(?![^]))|`[^`\n]*`|\[[^[\]\n]*\]\([^)\n]*\)|^ {0,3}\[[^[\]\n]+\]:.*|https?:\/\/[^\s<[]*/;
/** A formula is such Markdown too. Prices have a space before their second dollar, or a digit after it. */
const FORMULA =
  /\$\$[^$`]+\$\$|\$(?!\s)[^$`\n]+(?<!\s)\$(?!\d)|\\\((?:\\[^()]|[^\\])*\\\)|\\\[(?:\\[^[\]]|[^\\])*\\\]|\\begin\{[^]{0,4000}?\\end\{[\w*]+\}/;
const UNBROKEN_OR_FORMULA = new RegExp(`${UNBROKEN.source}|${FORMULA.source}`, 'gm');

interface Mark {
  /** Each gets a number of its own. */
  sources: SourcePart[];
  /** The characters of the text that it stands in for. A mark by position has none. */
  from: number;
  to: number;
}

function* occurrences(text: string, words: string): Generator<number> {
  for (let at = text.indexOf(words); at >= 0; at = text.indexOf(words, at + words.length)) yield at;
}

/** Where a text holds a source's anchor. A label such as `[1]` gives way to the mark, and other words keep it company. */
function anchorsIn(text: string, { anchor }: SourcePart): [from: number, to: number][] {
  if (!anchor) return [];
  const isLabel = /^[[【][^\s\]】]{1,6}[\]】]$/.test(anchor);
  const labels = isLabel ? [`<sup>${anchor}</sup>`, anchor] : [`<sup>${anchor}</sup>`, `[${anchor}]`];
  const found = labels.flatMap((label) =>
    [...occurrences(text, label)].map((at): [number, number] => [at, at + label.length]),
  );
  const wordsAt = found.length || !/\p{L}{2}/u.test(anchor) ? -1 : text.indexOf(anchor);
  return wordsAt < 0 ? found : [[wordsAt + anchor.length, wordsAt + anchor.length]];
}

/** A mark stays with the words before it, and not on a line or in a table cell of its own. */
function afterWords(text: string, position: number): number {
  let at = position;
  while (at > 0 && /[\s|]/.test(text[at - 1]!)) at--;
  return /[\udc00-\udfff]/.test(text[at] ?? '') ? at + 1 : at;
}

/** The mark, moved out of Markdown that it would break. In a block of code it has no place. */
function placed(mark: Mark, text: string, unbroken: RegExpMatchArray[]): Mark[] {
  const isLabel = mark.to > mark.from;
  const at = isLabel ? mark.from : afterWords(text, mark.from);
  const within = unbroken.find(
    ({ 0: { length }, index = 0 }) => index < at + +isLabel && at < index + length + +!isLabel,
  );
  if (isLabel) return within ? [] : [mark];
  if (!at || within?.[1]) return [];
  const end = within ? within.index! + within[0].length : at;
  return [{ ...mark, from: end, to: end }];
}

export class Citations {
  readonly #ui: Ui;
  readonly #sources: SourcePart[];
  /** Where each text part starts in the whole text. */
  readonly #starts = new Map<Part, number>();
  /** By the number of their placeholder, with the text that each replaced. */
  readonly #marks: (Mark & { replaced: string })[] = [];

  constructor(ui: Ui, parts: readonly Part[]) {
    this.#ui = ui;
    this.#sources = parts.filter((part) => part.type === 'source');
    let start = 0;
    for (const part of parts) {
      if (part.type !== 'text') continue;
      this.#starts.set(part, start);
      start += part.text.length;
    }
  }

  /** The part with a placeholder for each of its marks. */
  marked(part: TextPart): TextPart {
    const { text } = part;
    const wanted = this.#marksIn(part);
    if (!wanted.length || PLACEHOLDER.test(text)) return part;
    const unbroken = [...text.matchAll(UNBROKEN_OR_FORMULA)];
    const marks = wanted.flatMap((mark) => placed(mark, text, unbroken)).sort((a, b) => a.from - b.from || b.to - a.to);
    let result = '';
    let copied = 0;
    let citedHere = new Set<SourcePart>();
    for (const mark of marks) {
      if (mark.from > copied) citedHere = new Set();
      const isRepeat = mark.from === mark.to && mark.sources.every((source) => citedHere.has(source));
      if (mark.from < copied || isRepeat || this.#marks.length === MOST_MARKS) continue;
      for (const source of mark.sources) citedHere.add(source);
      result += `${text.slice(copied, mark.from)}<${String.fromCodePoint(FIRST_CHARACTER + this.#marks.length)}>`;
      this.#marks.push({ ...mark, replaced: text.slice(mark.from, mark.to) });
      copied = mark.to;
    }
    return { ...part, text: result + text.slice(copied) };
  }

  /** Puts the marks in the place of a block's placeholders. */
  readonly decorate = (block: Shape): void => {
    if (this.#marks.length) this.#decorate(block, false);
  };

  #marksIn(part: TextPart): Mark[] {
    const start = this.#starts.get(part)!;
    const singles = this.#sources.flatMap((source) => {
      const positions = (source.citedAt ?? []).map((at) => at - start).filter((at) => at > 0 && at <= part.text.length);
      const ranges = [...anchorsIn(part.text, source), ...positions.map((at) => [at, at] as const)];
      return ranges.map(([from, to]) => ({ sources: [source], from, to }));
    });
    return [...singles, ...citedLists(part.text, this.#sources)];
  }

  #decorate(shape: Shape, isInsideLiteral: boolean): void {
    const isLiteral = isInsideLiteral || shape.tag === 'code' || shape.tag === 'a';
    shape.children &&= shape.children.flatMap((child): Child[] => {
      if (typeof child !== 'string') {
        this.#decorate(child, isLiteral);
        return [child];
      }
      // Every other piece is the character of a placeholder.
      return child.split(PLACEHOLDER).flatMap((piece, at) => (at % 2 ? this.#draw(piece, isLiteral) : piece));
    });
  }

  #draw(character: string, isLiteral: boolean): Child | Child[] {
    const mark = this.#marks[character.codePointAt(0)! - FIRST_CHARACTER];
    if (!mark) return `<${character}>`;
    return isLiteral ? mark.replaced : mark.sources.map((source) => this.#drawNumber(source));
  }

  #drawNumber(source: SourcePart): Shape {
    const number = markOf(this.#ui, source, this.#sources.indexOf(source));
    const href = source.url && safeLink(source.url);
    const title = source.title ?? webUrl(href)?.host;
    if (!href) return { tag: 'sup', attributes: { class: 'citation', title }, children: [number] };
    const name = title && `${number}: ${title}`;
    const link = { href, title, 'aria-label': name, target: '_blank', rel: 'noopener noreferrer' };
    return {
      tag: 'sup',
      attributes: { class: 'citation' },
      children: [{ tag: 'a', attributes: link, children: [number] }],
    };
  }
}

export const citationStyles = css`
  .citation {
    margin-inline-start: 2px;
    padding: 1px 5px;
    border-radius: 6px;
    background: var(--_surface);
    color: var(--_muted);
    font-size: 0.75em;
    font-weight: 500;
    line-height: 0;
    vertical-align: 0.2em;
    unicode-bidi: isolate;
  }
  .md .citation a {
    margin: -1px -5px;
    padding: 1px 5px;
    text-decoration: none;
  }
`;
