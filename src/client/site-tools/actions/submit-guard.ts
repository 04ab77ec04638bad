// Some forms send themselves when a field changes. No form goes that the visitor has not approved.
import { isChat } from '../page/privacy.js';
import { rootOf, windowOf } from '../page/tree.js';
import { replaceMethod } from './replace.js';

/** A page may wait for a pause in the typing, so the guard outlasts the action. */
const LINGER = 5000;

/** A page has one guard at a time. */
let current: AbortController | undefined;

export function liftGuard(): void {
  current?.abort();
}

/** Holds back the forms of the page until its time is up, the visitor uses the page, or the next action begins. */
export class SubmitGuard {
  /** The form that tried to send itself. */
  heldBack?: HTMLFormElement;
  readonly #lifetime = new AbortController();

  constructor(elements: Element[]) {
    current = this.#lifetime;
    const { signal } = this.#lifetime;
    const views = new Set([window, ...elements.map(windowOf)]);
    // `submit` does not leave a shadow root.
    for (const target of new Set<EventTarget>([...views, ...elements.map(rootOf)])) {
      target.addEventListener('submit', this.#holdBack, { capture: true, signal });
    }
    for (const view of views) {
      // This method fires no event.
      replaceMethod(view.HTMLFormElement.prototype, 'submit', signal, (_, form) => void (this.heldBack = form));
      for (const type of ['pointerdown', 'keydown', 'click'])
        view.addEventListener(type, this.#yield, { capture: true, signal });
    }
  }

  linger(): void {
    setTimeout(() => this.#lifetime.abort(), LINGER);
  }

  readonly #holdBack = (event: Event): void => {
    event.preventDefault();
    event.stopImmediatePropagation();
    this.heldBack = event.target as HTMLFormElement;
  };

  readonly #yield = (event: Event): void => {
    if (event.isTrusted && !(event.composedPath() as Element[]).some(isChat)) this.#lifetime.abort();
  };
}
