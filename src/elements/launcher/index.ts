import { css, type LitElement, type ReactiveController } from 'lit';
import { LED_HERE, recall, remember } from '../../client/memory.js';
import { isComposing } from '../common/keys.js';
import type { Settings } from '../common/settings.js';

export { watchForConversation } from '../../client/presence.js';

type Host = LitElement & Settings & { open: boolean };

/** Longer than a page takes to load. */
const LED_LIMIT = 30_000;

/** Whether the agent has just opened this page, for the visitor to see. */
function wasLedHere(): boolean {
  const ledAt = Number(recall('session', LED_HERE));
  remember('session', LED_HERE, undefined);
  return Date.now() - ledAt < LED_LIMIT;
}

/** The state of a launcher's panel: open across navigation, the focus, and phones with their keyboards. */
export class Launcher implements ReactiveController {
  #wasOpen: boolean;
  #isRestored = false;
  #phone?: MediaQueryList;
  #listeners?: AbortController;
  readonly #host: Host;

  /** A panel that was open from the start, or was left open on the last page, does not take the page's focus. */
  constructor(host: Host, wasOpen: boolean) {
    this.#host = host;
    this.#wasOpen = wasOpen;
    host.addController(this);
  }

  get coversPage(): boolean {
    return this.#host.launcher && !!this.#phone?.matches;
  }

  get #key(): string {
    return `open ${this.#host.endpoint}`;
  }

  hostConnected(): void {
    const { signal } = (this.#listeners = new AbortController());
    this.#phone = matchMedia('(max-width: 480px), (max-height: 480px)');
    this.#phone.addEventListener('change', () => this.#host.requestUpdate(), { signal });
    for (const type of ['resize', 'scroll']) visualViewport?.addEventListener(type, () => this.#fit(), { signal });
  }

  hostDisconnected(): void {
    this.#listeners?.abort();
  }

  hostUpdate(): void {
    // A script can give the endpoint late.
    if (this.#isRestored || !this.#host.endpoint) return;
    this.#isRestored = true;
    const hidesOpenedPage = wasLedHere() && this.coversPage;
    if (recall('session', this.#key) && !hidesOpenedPage) this.#host.open = this.#wasOpen = true;
    this.save();
  }

  hostUpdated(): void {
    const { launcher, open, renderRoot } = this.#host;
    // The chat itself may still be loading.
    if (!renderRoot.querySelector('.log')) return;
    const wasOpen = this.#wasOpen;
    this.#wasOpen = open;
    if (!launcher || wasOpen === open) return;
    this.#fit();
    if (open) this.#focus(this.coversPage ? '.log' : '.field textarea');
    else if (this.#host.shadowRoot!.activeElement || document.activeElement === document.body) this.#focus('.launcher');
  }

  /** Call it as soon as `open` changes: the next page may come before the next frame. */
  save(): void {
    if (this.#host.launcher) remember('session', this.#key, this.#host.open ? 'yes' : undefined);
  }

  readonly pressed = (event: KeyboardEvent): void => {
    const { launcher, open } = this.#host;
    if (!launcher || !open || event.key !== 'Escape' || isComposing(event)) return;
    event.stopPropagation();
    this.#host.open = false;
  };

  /** Keeps the focus from going to a page that the panel covers. */
  readonly blurred = ({ relatedTarget }: FocusEvent): void => {
    const next = relatedTarget as Node | null;
    const host = this.#host;
    if (!next || !this.coversPage || !this.#host.open) return;
    if (host.contains(next) || host.renderRoot.contains(next)) return;
    this.#focus(
      host.compareDocumentPosition(next) & Node.DOCUMENT_POSITION_PRECEDING ? '.field textarea' : '.header button',
    );
  };

  #focus(selector: string): void {
    this.#host.renderRoot.querySelector<HTMLElement>(selector)?.focus({ preventScroll: true });
  }

  /** A phone's keyboard covers the page instead of shrinking it, so the panel keeps to what is visible. */
  #fit(): void {
    if (!this.coversPage || !visualViewport) return;
    const { height, offsetTop, scale } = visualViewport;
    const style = this.#host.shadowRoot?.querySelector<HTMLElement>('.panel')?.style;
    // Pinching shrinks the visible part too.
    style?.setProperty('--_height', scale > 1 ? '' : `${height}px`);
    style?.setProperty('--_top', scale > 1 ? '' : `${offsetTop}px`);
  }
}

const launcherStyles = css`
  :host([launcher]) .panel {
    bottom: 88px;
    width: 408px;
    height: min(680px, 100dvh - 108px);
    box-shadow: 0 12px 48px #0003;
    animation: rise 0.16s ease-out;
  }
  :host([launcher]) .log {
    overscroll-behavior: contain;
  }
  @keyframes rise {
    from {
      translate: 0 10px;
    }
  }
  @media (max-width: 480px), (max-height: 480px) {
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

export const styles = [launcherStyles];
