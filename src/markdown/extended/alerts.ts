import type { MarkedToken, Tokens } from 'marked';
import { h } from '../dom.js';
import type { MarkdownOptions } from '../options.js';
import type { Drawable } from '../render.js';
import { labels as english } from './labels.js';

const MARKER = /^\[!(note|tip|important|warning|caution)\](?![([:])\s*/i;
const LABELS = {
  note: 'alertNote',
  tip: 'alertTip',
  important: 'alertImportant',
  warning: 'alertWarning',
  caution: 'alertCaution',
} as const;

/** A quote that starts with a marker such as `[!WARNING]` gets a title and a colour. */
export function asAlert(
  quote: Tokens.Blockquote,
  labels: MarkdownOptions['labels'],
): Tokens.Blockquote & Partial<Drawable> {
  const first = quote.tokens[0] as MarkedToken | undefined;
  if (first?.type !== 'paragraph') return quote;
  const [marker, word] = MARKER.exec(first.text) ?? [];
  if (!marker || !word) return quote;
  const kind = word.toLowerCase() as keyof typeof LABELS;
  const label = LABELS[kind];
  first.text = first.text.slice(marker.length);
  if (!first.text) quote.tokens.shift();
  return {
    ...quote,
    draw(renderer, _, attributes) {
      // With a direction of its own, the title does not decide that of the alert.
      const title = h('div', [h('bdi', [labels[label] ?? english[label]])], { class: 'md-title' });
      const look = { ...attributes, class: `md-alert md-${kind}`, role: 'note' };
      return h('blockquote', [title, ...renderer.blocks(quote.tokens)], look);
    },
  };
}
