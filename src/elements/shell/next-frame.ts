import type { LitElement, ReactiveController } from 'lit';
import { windowOf } from '../../dom/windows.js';

/** Waits for a frame of the window that shows an element. Another window may be hidden or closed, and have none. */
export class NextFrame implements ReactiveController {
  #resolve?: () => void;
  readonly #host: LitElement;

  constructor(host: LitElement) {
    this.#host = host;
    host.addController(this);
  }

  wait(): Promise<void> {
    return new Promise((resolve) => {
      this.#resolve = resolve;
      this.#request();
    });
  }

  /** The frame that was asked of the last window may never come. */
  hostConnected(): void {
    this.#request();
  }

  #request(): void {
    const resolve = this.#resolve;
    if (resolve) windowOf(this.#host).requestAnimationFrame(() => resolve());
  }
}
