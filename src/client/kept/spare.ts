import { unscopedDraftKey } from '../../compat/drafts.js';
import { recall, remember } from '../memory.js';

const scopedKey = (scope: string): string => `${scope}draft`;

/** Where a tab's draft waits while it is not known whose it is: before the conversation is read, or if it cannot be. */
export class SpareText {
  /** Where this page last wrote. */
  #key?: string;

  write(scope: string | undefined, user: string | undefined, text: string): void {
    this.clear();
    this.#key = scope ? scopedKey(scope) : unscopedDraftKey(user);
    remember('session', this.#key, text);
  }

  /** Removes and returns what earlier pages have left. */
  takeOthers(scope: string | undefined, user: string | undefined): string[] {
    const keys = scope ? [unscopedDraftKey(user), scopedKey(scope)] : [unscopedDraftKey(user)];
    return keys.flatMap((key) => {
      if (key === this.#key) return [];
      const text = recall('session', key);
      remember('session', key, undefined);
      return text ?? [];
    });
  }

  clear(): void {
    if (this.#key) remember('session', this.#key, undefined);
    this.leave();
  }

  /** Leaves the text where it is, for its user to find. */
  leave(): void {
    this.#key = undefined;
  }
}
