import type { LitElement, ReactiveController } from 'lit';
import type { Chat } from '../../client/chat.js';
import type { ChatCore } from '../../client/core.js';
import { windowOf } from '../../dom/windows.js';
import { parseJson } from '../../model/json.js';
import { toProblem } from '../../model/problem.js';
import { Press } from './press.js';

/** The `order` of a turn, and how far its top is below the top of the view. */
type Place = [order: number, offset: number];

/** Pixels from the end within which scrolling down counts as having arrived. A growing answer moves the end. */
const NEAR_END = 24;
/** Pixels from the start within which older turns are loaded. */
const NEAR_START = 300;

/**
 * Keeps the view at the end of the transcript, or at the place that the reader scrolled to.
 * It reads layout only in scroll and resize callbacks, where the browser has it ready.
 */
export class Scroller implements ReactiveController {
  /** The reader has left the end. */
  isAway = false;
  /** Without one, the view follows the end. */
  #place?: Place;
  /** The last known `scrollTop`, unless the browser may have reset it. */
  #top?: number;
  #log?: HTMLElement | null;
  #observer?: ResizeObserver;
  #isLoading = false;
  readonly #press = new Press((hasSelected) => this.#released(hasSelected));
  readonly #host: LitElement;
  readonly #chat: Chat;
  readonly #core: ChatCore;

  constructor(host: LitElement, chat: Chat, core: ChatCore) {
    this.#host = host;
    this.#chat = chat;
    this.#core = core;
    host.addController(this);
  }

  hostConnected(): void {
    this.#top = undefined;
    if (this.#log) this.#observe(this.#log);
  }

  hostDisconnected(): void {
    this.#observer?.disconnect();
    this.#press.forget();
  }

  hostUpdated(): void {
    if (this.#log) return;
    const log = (this.#log = this.#host.renderRoot.querySelector<HTMLElement>('.log')!);
    for (const type of ['scroll', 'wheel', 'keydown', 'click']) log.addEventListener(type, this, { passive: true });
    // The scroll bar is outside the content.
    log.firstElementChild!.addEventListener('pointerdown', this.#press, { passive: true });
    if (this.#host.isConnected) this.#observe(log);
  }

  handleEvent(event: Event): void {
    if (!this.#log?.clientHeight) return;
    const { deltaX, deltaY, key } = event as WheelEvent & KeyboardEvent;
    const target = event.target as Element;
    const isUpward = deltaY < -Math.abs(deltaX) || (/^(ArrowUp|PageUp|Home)$/.test(key) && !target.matches('input'));
    if (event.type === 'scroll') this.#read();
    else if (key === 'End' && target === this.#log) this.follow();
    // These scroll smoothly, and following would cancel them before they had moved.
    else if (isUpward && this.#log.scrollTop > 0) this.#hold();
    // What opens under the pointer stays under it.
    else if (event.type === 'click' && target.closest('summary, [data-unfolds]')) this.#hold();
  }

  readonly follow = (): void => {
    this.#move(undefined);
    this.#restart();
  };

  /** Goes to where the reader left the conversation that is now shown, and tells whether that is above its end. */
  restore(): boolean {
    const place = parseJson(this.#core.recall('session', 'place') ?? '');
    this.#place = Array.isArray(place) ? (place as Place) : undefined;
    this.#restart();
    return !!this.#place;
  }

  readonly loadOlder = async (): Promise<void> => {
    if (this.#isLoading || !this.#chat.hasOlder) return;
    this.#isLoading = true;
    // The button at the top stays, for another try.
    await this.#chat.loadOlder().catch((error) => this.#core.report(toProblem(error)));
    await this.#host.updateComplete;
    this.#isLoading = false;
  };

  /** A selection stays in view. Any other press only delayed the following. */
  #released(hasSelected: boolean): void {
    if (hasSelected) this.#hold();
    else if (this.#gap <= 1) this.#move(undefined);
    this.#settle();
  }

  #restart(): void {
    this.#top = undefined;
    // Observing anew brings a callback after the next layout, whether or not a size changes.
    if (this.#log && this.#host.isConnected) this.#observe(this.#log);
  }

  #observe(log: HTMLElement): void {
    this.#observer?.disconnect();
    // An observer runs only in the frames of its own window.
    this.#observer = new (windowOf(log).ResizeObserver)(() => this.#settle());
    this.#observer.observe(log);
    this.#observer.observe(log.firstElementChild!);
  }

  get #gap(): number {
    const { scrollHeight, scrollTop, clientHeight } = this.#log!;
    return scrollHeight - scrollTop - clientHeight;
  }

  #offsetOf(turn: Element): number {
    return turn.getBoundingClientRect().top - this.#log!.getBoundingClientRect().top;
  }

  /** Takes note of scrolling that this class did not do. */
  #read(): void {
    const top = this.#log!.scrollTop;
    const moved = top - (this.#top ?? top);
    if (!moved) return;
    this.#top = top;
    if (this.#gap <= (moved > 0 ? NEAR_END : 1)) {
      if (moved > 0 || this.isAway) this.#move(undefined);
    } else if (moved < 0 || this.#place) this.#hold();
    if (top < NEAR_START) void this.loadOlder();
    this.#show();
  }

  #hold(): void {
    const turns = [...this.#log!.querySelectorAll<HTMLElement>('.turn')];
    const turn = turns.findLast((turn) => this.#offsetOf(turn) <= 0) ?? turns[0];
    if (turn) this.#move([Number(turn.dataset.order), this.#offsetOf(turn)]);
  }

  #move(place: Place | undefined): void {
    if (place ?? this.#place) this.#core.remember('session', 'place', JSON.stringify(place));
    this.#place = place;
  }

  #settle(): void {
    const log = this.#log!;
    if (!log.clientHeight) return void (this.#top = undefined);
    this.#read();
    if (this.#place) {
      const [order, offset] = this.#place;
      const turn = log.querySelector(`[data-order="${Number(order)}"]`);
      const drift = turn ? this.#offsetOf(turn) - offset : 0;
      if (Math.abs(drift) >= 1) log.scrollTop += drift;
      if (!turn && this.#chat.hasOlder && order < this.#core.turns[0]!.order) void this.loadOlder();
      else if (!turn && this.#core.turns.length) this.#move(undefined);
    }
    if (!this.#place && !this.#press.isDown) log.scrollTop = log.scrollHeight;
    this.#top = log.scrollTop;
    this.#show();
  }

  #show(): void {
    const isAway = !!this.#place && this.#gap > 1;
    if (isAway !== this.isAway) this.#host.requestUpdate();
    this.isAway = isAway;
  }
}
