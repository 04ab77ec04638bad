import { isInPage } from '../page/tree.js';

interface Entry {
  element: WeakRef<Element>;
  /** What the agent was told that the element is. A framework may use one element for one thing after another. */
  identity: string;
}

/** The refs that this page has given out in one conversation. */
export class Refs {
  #last = 0;
  readonly #entries = new Map<string, Entry>();
  readonly #refs = new WeakMap<Element, string>();

  /** Numbers go on from page to page, so that a ref of an earlier page never names a control of this one. */
  continueAfter(number: number): void {
    this.#last = Math.max(this.#last, number);
  }

  refOf(element: Element, identity: string): string {
    const known = this.#refs.get(element);
    if (known && this.#entries.get(known)!.identity === identity) return known;
    const ref = `e${++this.#last}`;
    this.#entries.set(ref, { element: new WeakRef(element), identity });
    this.#refs.set(element, ref);
    return ref;
  }

  /** The element, if it is still in the page as what it was. */
  find(ref: string, identityOf: (element: Element) => string): Element | undefined {
    const entry = this.#entries.get(ref);
    const element = entry?.element.deref();
    return element && isInPage(element) && identityOf(element) === entry!.identity ? element : undefined;
  }
}
