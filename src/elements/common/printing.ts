// A browser lays out its pages as soon as `beforeprint` returns, so a view that differs on paper must redraw within it.
import { AsyncDirective, directive, type Part } from 'lit/async-directive.js';
import { windowOf } from '../../dom/windows.js';

type View = (isPrinting: boolean) => unknown;

export const PRINT_EVENTS = ['beforeprint', 'afterprint'];

/** With the window that shows each. */
const shown = new Map<ByMedium, Window>();
/** Shared, since a view that is first drawn for paper has missed the event. */
let isOnPaper = false;

export function isPrinting(): boolean {
  return isOnPaper;
}

/** Takes one of the `PRINT_EVENTS`. Whoever needs the views as they are on paper may call it first. */
export function redrawForMedium({ type }: Event): void {
  if (isOnPaper === (type === 'beforeprint')) return;
  isOnPaper = !isOnPaper;
  for (const view of [...shown.keys()]) view.redraw();
}

class ByMedium extends AsyncDirective {
  #view!: View;
  #host?: Node;

  override update({ options }: Part, [view]: [View]): unknown {
    this.#host = options?.host as Node | undefined;
    return this.render(view);
  }

  render(view: View): unknown {
    this.#view = view;
    if (this.isConnected) this.#listen();
    return view(isOnPaper);
  }

  redraw(): void {
    if (this.isConnected) this.setValue(this.#view(isOnPaper));
  }

  protected override reconnected(): void {
    this.#listen();
  }

  protected override disconnected(): void {
    const page = shown.get(this);
    shown.delete(this);
    for (const other of shown.values()) if (other === page) return;
    isOnPaper = false;
    for (const type of PRINT_EVENTS) page?.removeEventListener(type, redrawForMedium);
  }

  #listen(): void {
    const page = windowOf(this.#host ?? document);
    shown.set(this, page);
    for (const type of PRINT_EVENTS) page.addEventListener(type, redrawForMedium);
  }
}

/** A view that is drawn again when printing begins, and when it ends. */
export const byMedium = directive(ByMedium);
