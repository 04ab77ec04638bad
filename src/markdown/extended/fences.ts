// Fences that are drawn as something other than code: by the host's `codeRenderers`, or as maths.
import type { Tokens } from 'marked';
import { isNode } from '../../dom/windows.js';
import { h, type Shape } from '../dom.js';
import type { MarkdownOptions } from '../options.js';
import type { Drawable } from '../render.js';
import { formulaShape } from './formulas.js';

type Drawing = Node | string | undefined;

/** For each view, by language and source. A fence is described on each update, and must be drawn only once. */
const drawings = new WeakMap<MarkdownOptions, Map<string, Drawing>>();

function isClosed({ raw }: Tokens.Code): boolean {
  const lines = raw.trim().split('\n');
  const fence = /^(?:`+|~+)/.exec(lines[0]!)![0];
  const last = /^ {0,3}(`+|~+)$/.exec(lines.at(-1)!)?.[1];
  return lines.length > 1 && !!last?.startsWith(fence);
}

function callRenderer(language: string, source: string, options: MarkdownOptions): Drawing {
  try {
    const drawing = options.codeRenderers![language]!(source) ?? undefined;
    if (drawing === undefined || typeof drawing === 'string' || isNode(drawing)) return drawing;
    throw new Error('it must return a DOM node, a string or undefined');
  } catch (error) {
    const cause = error instanceof Error ? error.message : String(error);
    const message = `The code renderer for "${language}" failed (${cause}). The code is shown until it is fixed.`;
    // A listener may change the element, which must not happen in the middle of a render.
    queueMicrotask(() => options.onRendererError?.({ code: 'renderer', message }));
    return undefined;
  }
}

function isInUse(drawing: Node | string): boolean {
  if (typeof drawing === 'string') return false;
  return drawing.nodeType === Node.DOCUMENT_FRAGMENT_NODE ? !drawing.firstChild : !!drawing.parentNode;
}

function hostShape(language: string, source: string, options: MarkdownOptions): Shape | undefined {
  const known = drawings.get(options) ?? new Map<string, Drawing>();
  drawings.set(options, known);
  const key = `${language}\n${source}`;
  if (!known.has(key)) known.set(key, callRenderer(language, source, options));
  const drawing = known.get(key);
  if (drawing === undefined) return undefined;
  return h('div', undefined, { class: 'md-drawn', 'data-fence': key }, (holder) => {
    // The same fence may come twice, and a node can be in only one place.
    holder.append((isInUse(drawing) ? callRenderer(language, source, options) : drawing) ?? source);
  });
}

export function asDrawnFence(code: Tokens.Code, options: MarkdownOptions): Tokens.Code & Partial<Drawable> {
  const written = code.lang?.split(/\s/)[0] ?? '';
  const language = [written, written.toLowerCase()].find((name) => Object.hasOwn(options.codeRenderers ?? {}, name));
  const isMaths = written.toLowerCase() === 'math';
  if (!language && !isMaths) return code;
  const source = code.text.replace(/\n$/, '');
  return {
    ...code,
    draw(_, chunks) {
      if (!isClosed(code)) return undefined;
      const drawn = language ? hostShape(language, source, options) : undefined;
      if (drawn || !isMaths) return drawn;
      return formulaShape({ raw: source, tex: source, isDisplay: true }, 'div', chunks);
    },
  };
}
