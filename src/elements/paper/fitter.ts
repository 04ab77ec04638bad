import type { LitElement, ReactiveController } from 'lit';
import { windowOf } from '../../dom/windows.js';
import { PRINT_EVENTS, redrawForMedium } from '../common/printing.js';
import { growBoxes, restoreBoxes } from './room.js';
import { fitTables } from './tables.js';

/** A box can be shared, so all of a page's chats are fitted together. */
const hosts = new Set<LitElement>();

function fitAll(isOnPaper: boolean): void {
  restoreBoxes();
  if (!isOnPaper) return;
  for (const host of hosts) {
    const hasShownTurn = !!host.renderRoot.querySelector('.panel:has(.turn)')?.getClientRects().length;
    if (!hasShownTurn) continue;
    growBoxes(host);
    fitTables(host.renderRoot);
  }
}

/** Does for paper what the chat's own styles cannot. */
export class PaperFitter implements ReactiveController {
  #listening?: AbortController;
  readonly #host: LitElement;

  constructor(host: LitElement) {
    this.#host = host;
    host.addController(this);
  }

  hostConnected(): void {
    const page = windowOf(this.#host);
    const { signal } = (this.#listening = new AbortController());
    hosts.add(this.#host);
    for (const type of PRINT_EVENTS) page.addEventListener(type, this.#printed, { signal });
    // Where a browser tells this too, the page's own print styles apply by then, and may hide the chat.
    page.matchMedia('print').addEventListener('change', ({ matches }) => fitAll(matches), { signal });
  }

  hostDisconnected(): void {
    this.#listening?.abort();
    hosts.delete(this.#host);
    restoreBoxes();
  }

  readonly #printed = (event: Event): void => {
    redrawForMedium(event);
    fitAll(event.type === 'beforeprint');
  };
}
