// A launcher's panel while it is open: the focus, the keys, and phones with their keyboards.
import { css, type LitElement, type ReactiveController } from 'lit';
import { windowOf } from '../../dom/windows.js';
import { isComposing, isTouchScreen } from '../common/keys.js';
import { canScroll } from '../common/scrolling.js';
import { wrapTab } from './tab-order.js';

type Host = LitElement & { launcher: boolean; open: boolean };

/** Whether a click on this link shows another page, or another place, in this tab. */
function leadsHere({ href, target }: HTMLAnchorElement, event: MouseEvent): boolean {
  const isModified = event.ctrlKey || event.metaKey || event.shiftKey;
  return /^https?:/.test(href) && target !== '_blank' && !isModified;
}

export class FloatingPanel implements ReactiveController {
  #wasOpen: boolean;
  #listeners?: AbortController;
  #touch?: Touch;
  /** A host may hide the launcher's button, and open the panel with one of its own. */
  #isButtonHidden = false;
  #layout?: string;
  #phone: MediaQueryList;
  readonly #host: Host;

  /** A panel that was open from the start, or was left open on the last page, does not take the page's focus. */
  constructor(host: Host, wasOpen: boolean, phone: MediaQueryList) {
    this.#phone = phone;
    this.#host = host;
    this.#wasOpen = wasOpen;
    host.addController(this);
  }

  get coversPage(): boolean {
    return this.#host.launcher && this.#phone.matches;
  }

  /** Otherwise the launcher's button closes the panel. */
  get needsCloseButton(): boolean {
    return this.coversPage || this.#isButtonHidden;
  }

  hostConnected(): void {
    const { signal } = (this.#listeners = new AbortController());
    const host = this.#host;
    // The element may have been moved into another window.
    const view = windowOf(host);
    this.#phone = view.matchMedia(this.#phone.media);
    const root = this.#find('.root')!;
    const whileOpen = <Type extends keyof HTMLElementEventMap>(
      type: Type,
      handle: (event: HTMLElementEventMap[Type]) => void,
    ): void => {
      root.addEventListener(type, (event) => host.launcher && host.open && handle(event), { signal, passive: false });
    };
    whileOpen('keydown', this.#pressed);
    whileOpen('click', this.#clicked);
    whileOpen('touchstart', (event) => (this.#touch = event.touches[0]));
    whileOpen('touchmove', this.#swiped);
    whileOpen('wheel', this.#wheeled);
    this.#phone.addEventListener('change', () => this.#host.requestUpdate(), { signal });
    for (const type of ['resize', 'scroll']) view.visualViewport?.addEventListener(type, () => this.#fit(), { signal });
  }

  hostDisconnected(): void {
    this.#listeners?.abort();
  }

  hostUpdated(): void {
    const { launcher, open } = this.#host;
    this.#lookAtButton();
    const wasOpen = this.#wasOpen;
    this.#wasOpen = open;
    if (!launcher || wasOpen === open) return;
    this.#fit();
    const { activeElement, body } = this.#host.ownerDocument;
    if (open) this.#focus(isTouchScreen() || this.coversPage ? '.log' : '.field textarea');
    else if (this.#host.shadowRoot!.activeElement || activeElement === body) this.#focus('.launcher');
  }

  readonly #pressed = (event: KeyboardEvent): void => {
    if (event.key === 'Tab' && this.coversPage) wrapTab(event, this.#find('.panel')!);
    if (event.key !== 'Escape' || isComposing(event)) return;
    event.stopPropagation();
    // The browser would close a dialog around the chat as well.
    event.preventDefault();
    this.#host.open = false;
  };

  /** The page that a link opens would be hidden behind the panel. */
  readonly #clicked = (event: MouseEvent): void => {
    const link = event
      .composedPath()
      .find((target): target is HTMLAnchorElement => (target as Element).localName === 'a');
    if (this.coversPage && link && !link.hasAttribute('download') && leadsHere(link, event)) this.#host.open = false;
  };

  readonly #swiped = (event: TouchEvent): void => {
    const [touch, second] = event.touches;
    const start = this.#touch;
    event.stopPropagation();
    // Two fingers zoom, and one then moves about in the zoomed page.
    const isZoomed = windowOf(this.#host).visualViewport!.scale > 1;
    if (!touch || !start || second || isZoomed || !event.cancelable) return;
    if (!canScroll(event, start.clientX - touch.clientX, start.clientY - touch.clientY)) event.preventDefault();
  };

  readonly #wheeled = (event: WheelEvent): void => {
    event.stopPropagation();
    // With Ctrl, it zooms.
    if (!event.ctrlKey && !canScroll(event, event.deltaX, event.deltaY)) event.preventDefault();
  };

  /** Measuring costs a layout, so it is not done for each piece of an answer. */
  #lookAtButton(): void {
    const layout = `${this.#host.open} ${this.coversPage}`;
    if (layout === this.#layout) return;
    this.#layout = layout;
    const isHidden = !this.#find('.launcher')?.getClientRects().length;
    if (isHidden !== this.#isButtonHidden) this.#host.requestUpdate();
    this.#isButtonHidden = isHidden;
  }

  #find(selector: string): HTMLElement | null {
    return this.#host.renderRoot.querySelector(selector);
  }

  #focus(selector: string): void {
    this.#find(selector)?.focus({ preventScroll: true });
  }

  /** A phone's keyboard covers the page instead of shrinking it, so the panel keeps to what is visible. */
  #fit(): void {
    const { visualViewport } = windowOf(this.#host);
    if (!this.coversPage || !visualViewport) return;
    const { height, offsetTop, scale } = visualViewport;
    const style = this.#find('.panel')?.style;
    // Pinching shrinks the visible part too.
    style?.setProperty('--_height', scale > 1 ? '' : `${height}px`);
    style?.setProperty('--_top', scale > 1 ? '' : `${offsetTop}px`);
  }
}

export const floatingStyles = css`
  @media screen {
    :host([launcher]) .panel {
      position: fixed;
      z-index: 2147483000;
      inset-inline-end: 20px;
      bottom: 88px;
      width: 408px;
      height: min(680px, 100dvh - 108px);
      box-shadow: 0 12px 48px #0003;
      animation: rise 0.16s ease-out;
    }
  }
  :host([launcher]) :is(.log, .threads, .notices, textarea) {
    overscroll-behavior: contain;
  }
  @keyframes rise {
    from {
      translate: 0 10px;
    }
  }
  @media screen and (max-width: 480px), screen and (max-height: 480px) {
    :host([launcher]) .panel {
      inset: var(--_top, 0) 0 auto;
      width: auto;
      height: var(--_height, 100dvh);
      padding: env(safe-area-inset-top) env(safe-area-inset-right) env(safe-area-inset-bottom) env(safe-area-inset-left);
      border: 0;
      border-radius: 0;
    }
    .panel:not([hidden]) ~ .launcher {
      display: none;
    }
  }
`;
