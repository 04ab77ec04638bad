// Some forms send themselves when a field changes. No form goes that the visitor has not approved.
import { isChat } from '../page/privacy.js';
import { rootsAround, windowOf } from '../page/tree.js';
import { replaceMethod } from './replace.js';

/** A page may wait for a pause in the typing, so the guard outlasts the action. */
const LINGER = 5000;

/** A page has one guard at a time. */
let current: AbortController | undefined;
/** Whether the visitor has used the page since the agent last did. A form that goes then is theirs. */
let isVisitorsTurn = false;

export function liftGuard(): void {
  current?.abort();
}

/** Call it before each step of an action. */
export function takeTurn(): void {
  isVisitorsTurn = false;
}

export function hasVisitorTakenOver(): boolean {
  return isVisitorsTurn;
}

function noteVisitor(event: Event): void {
  if (event.isTrusted && !(event.composedPath() as Element[]).some(isChat)) isVisitorsTurn = true;
}

/** Holds back the forms of the page until its time is up or the next action begins, unless the visitor sends them. */
export class SubmitGuard {
  /** The form that tried to send itself. */
  heldBack?: HTMLFormElement;
  readonly #lifetime = new AbortController();

  constructor(elements: Element[]) {
    current = this.#lifetime;
    takeTurn();
    const { signal } = this.#lifetime;
    const views = new Set([window, ...elements.map(windowOf)]);
    for (const target of [...views, ...rootsAround(elements)]) {
      target.addEventListener('submit', this.#holdBack, { capture: true, signal });
    }
    for (const view of views) {
      // This method fires no event.
      replaceMethod(view.HTMLFormElement.prototype, 'submit', signal, (submit, form) => {
        if (isVisitorsTurn) submit();
        else this.heldBack = form;
      });
      for (const type of ['pointerdown', 'keydown', 'click'])
        view.addEventListener(type, noteVisitor, { capture: true, signal });
    }
  }

  linger(): void {
    setTimeout(() => this.#lifetime.abort(), LINGER);
  }

  readonly #holdBack = (event: Event): void => {
    if (isVisitorsTurn) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    this.heldBack = event.target as HTMLFormElement;
  };
}
