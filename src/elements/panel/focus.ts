import type { LitElement, ReactiveController } from 'lit';
import { isTouchScreen } from '../common/keys.js';

/** A button that has done its job is gone, and the focus would fall back to the start of the page. This keeps it. */
export class FocusKeeper implements ReactiveController {
  #focused?: Element | null;
  readonly #host: LitElement;

  constructor(host: LitElement) {
    this.#host = host;
    host.addController(this);
  }

  hostUpdate(): void {
    this.#focused = this.#host.shadowRoot?.activeElement;
  }

  hostUpdated(): void {
    if (this.#focused?.isConnected === false && !this.#host.shadowRoot!.activeElement) this.focus();
    this.#focused = undefined;
  }

  /** On a touch screen, focus in the composer would bring up the keyboard. */
  focus(): void {
    const selector = isTouchScreen() ? '.log' : '.field textarea';
    this.#host.renderRoot.querySelector<HTMLElement>(selector)?.focus({ preventScroll: true });
  }
}
