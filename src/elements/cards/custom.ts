import { html } from 'lit';
import { Directive, directive } from 'lit/directive.js';
import { isNode } from '../../dom/windows.js';
import { toProblem } from '../../model/problem.js';
import type { Renderer, Ui } from '../common/ui.js';

type Drawable = Parameters<Renderer>[0];

class Custom extends Directive {
  #part?: Drawable;
  #source?: string;
  #drawn?: Node | string;

  render(ui: Ui, part: Drawable, fallback: () => unknown): unknown {
    const renderer = ui.renderers && Object.hasOwn(ui.renderers, part.name) ? ui.renderers[part.name] : undefined;
    // A framework makes the same function anew on each of its renders, and what was drawn must outlast that.
    const source = String(renderer);
    if (part !== this.#part || source !== this.#source) {
      this.#part = part;
      this.#source = source;
      this.#drawn = renderer && draw(ui, renderer, part);
    }
    return this.#drawn === undefined ? fallback() : html`<div class="drawn">${this.#drawn}</div>`;
  }
}

function draw(ui: Ui, renderer: Renderer, part: Drawable): Node | string | undefined {
  try {
    const drawn = renderer(part) ?? undefined;
    if (drawn === undefined || typeof drawn === 'string' || isNode(drawn)) return drawn;
    throw new Error('it must return a DOM node, a string or undefined');
  } catch (error) {
    const message = `The renderer for "${part.name}" failed (${toProblem(error).message}). The default view is shown until it is fixed.`;
    // A listener may change the element, which must not happen in the middle of a render.
    queueMicrotask(() => ui.report({ code: 'renderer', message }));
    return undefined;
  }
}

/** The host's own view of a part if it has one that works, or else the fallback. */
export const custom = directive(Custom);
