import type { LitElement, ReactiveController } from 'lit';
import type { ChatCore } from '../../client/core.js';
import { objectIn } from '../../client/kept/text.js';
import { LED_HERE, recall, remember } from '../../client/memory.js';
import { windowOf } from '../../dom/windows.js';
import type { FocusKeeper } from './focus.js';

/** Longer than a page takes to load. */
const LED_LIMIT = 30_000;

type Field = HTMLInputElement | HTMLTextAreaElement;

/** Where the focus was: in the field with this `data-field`, or with no name on a button or the transcript. */
interface Spot {
  name?: string;
  start: number;
  end: number;
}

const isRecent = (time: unknown): boolean => Date.now() - Number(time) < LED_LIMIT;
const isLedAway = (): boolean => isRecent(recall('session', LED_HERE));

/** The visitor did not ask to leave the chat when the agent opens a page, so the focus and the caret go back to it. */
export class FocusReturn implements ReactiveController {
  /** Where the focus is still to go. */
  #spot?: Spot;
  #listeners?: AbortController;
  readonly #host: LitElement;
  readonly #core: ChatCore;
  readonly #keeper: FocusKeeper;

  constructor(host: LitElement, core: ChatCore, keeper: FocusKeeper) {
    this.#host = host;
    this.#core = core;
    this.#keeper = keeper;
    host.addController(this);
  }

  hostConnected(): void {
    const { signal } = (this.#listeners = new AbortController());
    const view = windowOf(this.#host);
    view.addEventListener('pagehide', () => this.#save(), { signal });
    // A router that takes over a navigation keeps the page. It may replace the chat, and the browser resets the focus.
    const { navigation } = view as { navigation?: EventTarget };
    let focused: HTMLElement | undefined;
    const navigating = (): void => {
      focused = isLedAway() ? this.#focused : undefined;
      this.#save();
    };
    navigation?.addEventListener('navigate', navigating, { signal });
    navigation?.addEventListener('navigatesuccess', () => this.#isFree && focused?.focus(), { signal });
  }

  hostDisconnected(): void {
    this.#listeners?.abort();
  }

  hostUpdated(): void {
    const spot = this.#spot;
    if (!spot) return;
    const root = this.#host.renderRoot;
    // On a phone the panel stays closed, so that the page can be seen.
    if (!this.#isFree || root.querySelector('.panel[hidden]')) {
      this.#spot = undefined;
      return;
    }
    const field = [...root.querySelectorAll<Field>('[data-field]')].find(({ dataset }) => dataset.field === spot.name);
    // A card is drawn once its code has loaded.
    if (spot.name && !field) return;
    this.#spot = undefined;
    if (!field) return this.#keeper.focus();
    field.focus({ preventScroll: true });
    field.setSelectionRange(spot.start, spot.end);
  }

  /** Call it once the conversation and its texts are there. */
  takeUp(): void {
    const { name, start, end, at } = objectIn(recall('session', this.#key));
    remember('session', this.#key, undefined);
    if (!isRecent(at)) return;
    this.#spot = { name: typeof name === 'string' ? name : undefined, start: Number(start), end: Number(end) };
  }

  get #key(): string {
    return `${this.#core.scope}focus`;
  }

  get #focused(): HTMLElement | undefined {
    return (this.#host.shadowRoot?.activeElement as HTMLElement | null) ?? undefined;
  }

  /** Whether neither the visitor nor the page has put the focus anywhere. */
  get #isFree(): boolean {
    const { activeElement, body } = this.#host.ownerDocument;
    return activeElement === body;
  }

  #save(): void {
    const focused = this.#focused as Field | undefined;
    if (!this.#core.scope || !isLedAway()) return;
    if (!focused) {
      remember('session', this.#key, undefined);
      return;
    }
    const spot = { name: focused.dataset.field, start: focused.selectionStart, end: focused.selectionEnd };
    remember('session', this.#key, JSON.stringify({ ...spot, at: Date.now() }));
  }
}
