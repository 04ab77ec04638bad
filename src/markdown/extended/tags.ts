// The few HTML tags that are drawn, besides `<br>`. Each is matched by its whole spelling, so none can carry an attribute.
import type { Token, Tokens, TokenizerThis } from 'marked';
import { h } from '../dom.js';
import type { Drawable } from '../render.js';

const PAIR = /^<(sub|sup|kbd)>/i;
const MAX_PAIR_LENGTH = 1000;
const DETAILS = /^ {0,3}<details>\s*(?:<summary>([^]*?)(?:<\/summary>|(?=\n\n|$)))?/i;
/** The tags of details, and the code in which they would be only text. */
const NESTING = /^[ \t]*(`{3,}|~{3,})[^`\n]*\n[^]*?(?:^[ \t]*\1|$(?![^]))|`[^`\n]+`|<(\/?)details\b[^<>\n]*>/gim;

export function startsWithInlineTag(source: string): boolean {
  return /^ {0,3}<(?:sub|sup|kbd)>/i.test(source);
}

/** The offset of the closing tag that belongs to the tag that `source` starts with. */
function closerOf(name: string, source: string): number | undefined {
  let depth = 0;
  for (const { 1: slash, 2: found, index } of source.matchAll(/`[^`]+`|<(\/?)(sub|sup|kbd)>/gi)) {
    if (found?.toLowerCase() !== name) continue;
    depth += slash ? -1 : 1;
    if (!depth) return index;
  }
  return undefined;
}

export function inlineTag(this: TokenizerThis, source: string): (Tokens.Generic & Partial<Drawable>) | undefined {
  if (source[0] !== '<') return undefined;
  const name = PAIR.exec(source)?.[1]?.toLowerCase();
  const end = name && closerOf(name, source.slice(0, MAX_PAIR_LENGTH));
  if (!end) return undefined;
  const tokens = this.lexer.inlineTokens(source.slice(`<${name}>`.length, end));
  const raw = source.slice(0, end + `</${name}>`.length);
  return { type: 'tag', raw, tokens, draw: (renderer) => h(name, renderer.spans(tokens)) };
}

/** Where the content of details ends, and where their closing tag does. Without one, they run on, as a fence does. */
function endOfDetails(content: string): [number, number] {
  let depth = 1;
  for (const { 0: tag, 2: slash, index } of content.matchAll(NESTING)) {
    if (slash === undefined) continue;
    depth += slash ? -1 : 1;
    if (!depth) return [index, index + tag.length];
  }
  return [content.length, content.length];
}

/** HTML is often indented, and that must not make code of it. */
function outdented(content: string): string {
  const indent = /^ *(?=\S)/m.exec(content)?.[0].length ?? 0;
  return content.replace(/^ +/gm, (spaces) => spaces.slice(indent));
}

export function details(this: TokenizerThis, source: string): (Tokens.Generic & Drawable) | undefined {
  const [head, title] = DETAILS.exec(source) ?? [];
  if (!head) return undefined;
  const [contentEnd, end] = endOfDetails(source.slice(head.length));
  const content = source.slice(head.length, head.length + contentEnd);
  const summary = { type: 'text', raw: '', text: title?.trim() ?? '' };
  const { state } = this.lexer;
  const { top } = state;
  state.top = true;
  const blocks: Token[] = this.lexer.blockTokens(outdented(content).trimEnd(), []);
  state.top = top;
  return {
    type: 'details',
    raw: source.slice(0, head.length + end),
    text: '',
    // Nothing in closed details is still being written.
    tokens: end > contentEnd ? [] : [summary, ...blocks],
    draw(renderer, _, attributes) {
      const shown = title === undefined ? [] : [h('summary', renderer.inline(summary))];
      return h('details', [...shown, ...renderer.blocks(blocks)], attributes);
    },
  };
}
