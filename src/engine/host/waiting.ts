import type { View } from '../wire/view.js';

/**
 * The tail of each scope's latest conversation that waits for a page's tools. The engine lets go of it between any two
 * calls, and would otherwise read it again for each. It counts only while the store has the same head.
 */
export class WaitingTails {
  readonly #tails = new Map<string, View>();

  keep(tail: View): void {
    this.#tails.set(tail.head.scope, tail);
  }

  /** Without an id, it takes whichever the scope has. */
  take(scope: string, id?: string): View | undefined {
    const tail = this.#tails.get(scope);
    if (id !== undefined && id !== tail?.head.id) return undefined;
    this.#tails.delete(scope);
    return tail;
  }
}
