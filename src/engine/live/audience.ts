import type { Clock } from '../wire/clock.js';

/** A page says every few seconds that it is still there. A hidden tab's timers may fire only once a minute. */
const SILENCE_LIMIT = 90_000;
/** The next page of the same tab comes within this time, and takes the connection over. */
const NAVIGATION_LIMIT = 2000;

/** The pages that have a conversation, for as long as there is one. */
export class Audience {
  readonly #pages = new Map<string, { isVisible: boolean; cancelExpiry(): void }>();
  readonly #clock: Clock;
  readonly #onEmpty: () => void;

  constructor(clock: Clock, onEmpty: () => void) {
    this.#clock = clock;
    this.#onEmpty = onEmpty;
  }

  get isWatching(): boolean {
    return [...this.#pages.values()].some(({ isVisible }) => isVisible);
  }

  join(client: string, isVisible: boolean): void {
    this.#keep(client, isVisible, SILENCE_LIMIT);
  }

  leave(client: string): void {
    if (this.#pages.has(client)) this.#keep(client, false, NAVIGATION_LIMIT);
  }

  dismiss(): void {
    for (const page of this.#pages.values()) page.cancelExpiry();
    this.#pages.clear();
  }

  #keep(client: string, isVisible: boolean, milliseconds: number): void {
    const expire = (): void => {
      this.#pages.delete(client);
      if (!this.#pages.size) this.#onEmpty();
    };
    this.#pages.get(client)?.cancelExpiry();
    this.#pages.set(client, { isVisible, cancelExpiry: this.#clock.after(milliseconds, expire) });
  }
}
