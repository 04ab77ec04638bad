// A browser lays out its pages as soon as `beforeprint` returns, so a view that differs on paper must redraw within it.
import { AsyncDirective, directive } from 'lit/async-directive.js';

type View = (isPrinting: boolean) => unknown;

const PRINT_EVENTS = ['beforeprint', 'afterprint'];

const shown = new Set<ByMedium>();
/** Shared, since a view that is first drawn for paper has missed the event. */
let isPrinting = false;

function redrawAll({ type }: Event): void {
  isPrinting = type === 'beforeprint';
  for (const view of [...shown]) view.redraw();
}

class ByMedium extends AsyncDirective {
  #view!: View;

  render(view: View): unknown {
    this.#view = view;
    if (this.isConnected) this.#listen();
    return view(isPrinting);
  }

  redraw(): void {
    if (this.isConnected) this.setValue(this.#view(isPrinting));
  }

  protected override reconnected(): void {
    this.#listen();
  }

  protected override disconnected(): void {
    shown.delete(this);
    if (shown.size) return;
    isPrinting = false;
    for (const type of PRINT_EVENTS) removeEventListener(type, redrawAll);
  }

  #listen(): void {
    shown.add(this);
    for (const type of PRINT_EVENTS) addEventListener(type, redrawAll);
  }
}

/** A view that is drawn again when printing begins, and when it ends. */
export const byMedium = directive(ByMedium);
