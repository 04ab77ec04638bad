import { isEqual } from '../../model/json.js';
import type { HeadersSource } from '../options/index.js';

/** Tells whether the host has given other `headers` than those that a refused history was asked with. */
export class LateHeaders {
  #tried: HeadersSource | undefined;
  #hasTriedOtherFunction = false;

  constructor(first: HeadersSource | undefined) {
    this.#tried = first;
  }

  /** Returns whether these are worth a request, and if so counts them as tried. */
  take(headers: HeadersSource | undefined): boolean {
    const tried = this.#tried;
    if (!headers || headers === tried) return false;
    if (typeof headers === 'function' && typeof tried === 'function') {
      // A host may render a new function after each error, which would never end.
      if (this.#hasTriedOtherFunction) return false;
      this.#hasTriedOtherFunction = true;
    } else if (typeof headers !== 'function' && typeof tried === 'object' && isEqual(headers, tried)) {
      return false;
    }
    this.#tried = headers;
    return true;
  }
}
