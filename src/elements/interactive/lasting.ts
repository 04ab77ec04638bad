import { nothing } from 'lit';
import { AsyncDirective, directive } from 'lit/async-directive.js';
import type { PartView, Ui } from '../common/ui.js';
import { Drawing, type Drawable } from './drawing.js';
import type { Seat } from './seat.js';

/** A view of the chat's own that keeps its node while its part changes. */
export interface Lasting<Drawn extends Drawable> {
  readonly node: Node;
  /** It is called at first, and whenever the settings, the part or anything of `view` may have changed. */
  update(ui: Ui, part: Drawn): void;
}

export type MakeLasting<Drawn extends Drawable> = (ui: Ui, view: PartView) => Lasting<Drawn>;

/** A directive whose node has a `Drawing`, which ends when the node leaves the page and begins anew if it returns. */
export abstract class DrawingDirective extends AsyncDirective {
  protected drawing?: Drawing;
  #inputs?: unknown[];

  override update(_: unknown, inputs: unknown[]): unknown {
    this.#inputs = inputs;
    return this.isConnected ? this.render(...inputs) : nothing;
  }

  protected override disconnected(): void {
    this.drawing?.end();
  }

  protected override reconnected(): void {
    this.setValue(this.render(...this.#inputs!));
  }
}

class LastingNode extends DrawingDirective {
  #made?: Lasting<Drawable>;

  render(ui: Ui, seat: Seat, part: Drawable, make: MakeLasting<Drawable>): Node {
    if (!this.#made || !this.drawing?.isOf(seat, part)) {
      this.drawing?.end();
      this.drawing = new Drawing(ui, seat, part);
      this.#made = make(ui, this.drawing.view);
    }
    this.drawing.follow(ui, seat);
    this.#made.update(ui, part);
    return this.#made.node;
  }
}

/** The node that `make` gives. It is made once for a part. */
export const lasting = directive(LastingNode) as <Drawn extends Drawable>(
  ui: Ui,
  seat: Seat,
  part: Drawn,
  make: MakeLasting<Drawn>,
) => unknown;
