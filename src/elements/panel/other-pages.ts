import type { LitElement, ReactiveController } from 'lit';

export interface OtherPagesListener {
  /** Another tab has changed `localStorage`. */
  stored(): void;
  /** This page is back from the back/forward cache, where it has missed what other pages did. */
  returned(): void;
}

/** Tells when other pages may have sent, changed or erased what is typed here. */
export class OtherPages implements ReactiveController {
  #listeners?: AbortController;
  readonly #listener: OtherPagesListener;

  constructor(host: LitElement, listener: OtherPagesListener) {
    this.#listener = listener;
    host.addController(this);
  }

  hostConnected(): void {
    const { signal } = (this.#listeners = new AbortController());
    // To a cached page, what this tab's next page writes would look like another tab's work.
    let isCached = false;
    const shown = ({ persisted }: PageTransitionEvent): void => {
      isCached = false;
      if (persisted) this.#listener.returned();
    };
    addEventListener('pagehide', () => (isCached = true), { signal });
    addEventListener('pageshow', shown, { signal });
    // With no key, the site has emptied the storage, which is no reason to take text from under the visitor's hands.
    addEventListener('storage', ({ key }) => key && !isCached && this.#listener.stored(), { signal });
  }

  hostDisconnected(): void {
    this.#listeners?.abort();
  }
}
