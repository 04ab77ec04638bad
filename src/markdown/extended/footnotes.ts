// A note stays where it was written and keeps its label, so nothing that is shown moves or changes its number.
import type { Tokens, TokenizerThis } from 'marked';
import { h, type Shape } from '../dom.js';
import type { Drawable } from '../render.js';

const MARK = /^\[\^([^\s[\]]{1,40})\]/;
/** The label, the rest of its line, and the indented lines below. */
const NOTE = /^ {0,3}\[\^([^\s[\]]{1,40})\]:[ \t]*(.*(?:\n+(?: {2}|\t).*)*)/;

/** Notes are listed with the link definitions, which a view carries between pieces. No link's label has brackets. */
function keyOf(label: string): string {
  return `[^${label.toLowerCase()}]`;
}

export function footnote(this: TokenizerThis, source: string): (Tokens.Generic & Drawable) | undefined {
  const [raw, label, body = ''] = NOTE.exec(source) ?? [];
  if (!raw || !label) return undefined;
  const { lexer } = this;
  const key = keyOf(label);
  lexer.tokens.links[key] = { href: '' };
  const tokens = lexer.blockTokens(body.replace(/^(?: {2,4}|\t)/gm, ''), []);
  return {
    type: 'footnote',
    raw,
    text: '',
    tokens,
    draw(renderer, _, attributes) {
      const children = [h('bdi', [label]), h('div', renderer.blocks(tokens))];
      return h('div', children, {
        ...attributes,
        class: 'md-footnote',
        role: 'note',
        'data-note': key,
        tabindex: '-1',
      });
    },
  };
}

/** Where a note interrupts the paragraph that `source` starts with. */
export function nextFootnote(source: string): number | undefined {
  const match = /\n(?:[ \t]*\n|( {0,3}\[\^[^\s[\]]{1,40}\]:))/.exec(source);
  return match?.[1] ? match.index + 1 : undefined;
}

/** A link would change the address of the host's page. */
function jumpButton(label: string): Shape {
  return h('button', [label], { type: 'button', class: 'printed', 'data-mark': keyOf(label) }, (button) => {
    button.onclick = (event) => {
      // The mark may be inside a link or a summary.
      event.preventDefault();
      const notes = button.closest('.md')!.querySelectorAll<HTMLElement>('.md-footnote');
      [...notes].find((note) => note.dataset.note === button.dataset.mark)?.focus();
    };
  });
}

export function footnoteMark(this: TokenizerThis, source: string): (Tokens.Generic & Drawable) | undefined {
  const [raw, label] = MARK.exec(source) ?? [];
  if (!raw || !label || source[raw.length] === '(') return undefined;
  const isDefined = keyOf(label) in this.lexer.tokens.links;
  // A number is a mark before its note has come. Anything else may be a regular expression, such as `[^a-z]`.
  if (!isDefined && !/^[1-9]\d{0,2}$/.test(label)) return undefined;
  const draw = (): Shape => h('sup', [isDefined ? jumpButton(label) : label], { class: 'md-mark' });
  return { type: 'mark', raw, text: raw, draw };
}
