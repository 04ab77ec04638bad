import { html } from 'lit';
import { directive } from 'lit/directive.js';
import { isNode } from '../../dom/windows.js';
import { isEqual } from '../../model/json.js';
import { toProblem } from '../../model/problem.js';
import { rendererOf, type PartView, type Renderer, type Ui } from '../common/ui.js';
import { Drawing, type Drawable } from '../interactive/drawing.js';
import { DrawingDirective } from '../interactive/lasting.js';
import type { Seat } from '../interactive/seat.js';

class Custom extends DrawingDirective {
  #part?: Drawable;
  #source?: string;
  #drawn?: Node | string;

  render(ui: Ui, seat: Seat, part: Drawable, fallback: () => unknown): unknown {
    const renderer = rendererOf(ui, part.name);
    // A framework makes the same function anew on each of its renders, and what was drawn must outlast that.
    const source = String(renderer);
    // A conversation that is read again has equal parts in new objects.
    const isSame = source === this.#source && this.drawing?.isOf(seat, part) && isEqual(part, this.#part);
    if (!isSame || this.drawing?.follow(ui, seat)) this.#redraw(ui, seat, part, renderer);
    this.#part = part;
    this.#source = source;
    return this.#drawn === undefined
      ? fallback()
      : html`<div class="drawn" @keydown=${this.drawing?.keyDown}>${this.#drawn}</div>`;
  }

  #redraw(ui: Ui, seat: Seat, part: Drawable, renderer: Renderer | undefined): void {
    this.drawing?.end();
    this.drawing = this.#drawn = undefined;
    if (!renderer) return;
    const drawing = (this.drawing = new Drawing(ui, seat, part));
    this.#drawn = drawing.watch(() => draw(ui, renderer, part, drawing.view));
  }
}

function draw(ui: Ui, renderer: Renderer, part: Drawable, view: PartView): Node | string | undefined {
  try {
    const drawn = renderer(part, view) ?? undefined;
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
