import { css, html, type LitElement, type ReactiveController, type TemplateResult } from 'lit';
import type { Chat } from '../../client/chat.js';
import { recall, remember } from '../../client/memory.js';
import { icon, iconButton, ICONS } from '../common/icons.js';
import type { Settings } from '../common/settings.js';
import { isComposing, newsOf, type Ui } from '../common/ui.js';

export { labels } from './labels.js';

const CHAT_ICON = 'M7 4h10a4 4 0 0 1 4 4v5a4 4 0 0 1-4 4h-5l-5 4v-4a4 4 0 0 1-4-4V8a4 4 0 0 1 4-4';

/** The corner button and the state of its panel: open across navigation, unread answers, focus and phone keyboards. */
export class Launcher implements ReactiveController {
  #wasOpen?: boolean;
  #phone?: MediaQueryList;
  #listeners?: AbortController;
  readonly #host: LitElement;
  readonly #chat: Chat;
  readonly #settings: Settings;
  readonly #setOpen: (open: boolean) => void;

  constructor(host: LitElement, chat: Chat, settings: Settings, setOpen: (open: boolean) => void) {
    this.#host = host;
    this.#chat = chat;
    this.#settings = settings;
    this.#setOpen = setOpen;
    if (recall('session', this.#key)) setOpen(true);
    this.save();
    host.addController(this);
  }

  get coversPage(): boolean {
    return this.#settings.launcher && !!this.#phone?.matches;
  }

  get #key(): string {
    return `open ${this.#settings.endpoint}`;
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

  hostUpdated(): void {
    const { launcher, open } = this.#settings;
    const wasOpen = this.#wasOpen;
    this.#wasOpen = open;
    // A panel that was left open does not take the focus from the next page.
    if (!launcher || wasOpen === undefined || wasOpen === open) return;
    this.#fit();
    if (open) this.#focus(this.coversPage ? '.log' : 'textarea');
    else if (this.#host.shadowRoot!.activeElement || document.activeElement === document.body) this.#focus('.launcher');
  }

  /** Call it as soon as `open` changes: the next page may come before the next frame. */
  save(): void {
    if (this.#settings.launcher) remember('session', this.#key, this.#settings.open ? 'yes' : undefined);
  }

  readonly toggle = (): void => {
    this.#setOpen(!this.#settings.open);
  };

  readonly pressed = (event: KeyboardEvent): void => {
    const { launcher, open } = this.#settings;
    if (!launcher || !open || event.key !== 'Escape' || isComposing(event)) return;
    event.stopPropagation();
    this.toggle();
  };

  /** Keeps the focus from going to a page that the panel covers. */
  readonly blurred = ({ relatedTarget }: FocusEvent): void => {
    const next = relatedTarget as Node | null;
    const host = this.#host;
    if (!next || !this.coversPage || !this.#settings.open) return;
    if (host.contains(next) || host.renderRoot.contains(next)) return;
    this.#focus(host.compareDocumentPosition(next) & Node.DOCUMENT_POSITION_PRECEDING ? 'textarea' : '.header button');
  };

  render({ labels }: Ui): TemplateResult {
    const { open } = this.#settings;
    const news = !open && newsOf(this.#chat.turns);
    const isUnread = news && news !== this.#chat.recall('local', 'seen');
    return html`<button type="button" class="launcher icon primary ${isUnread ? 'unread' : ''}" part="launcher"
      aria-haspopup="dialog" aria-expanded=${open} aria-label=${open ? labels.close : isUnread ? labels.unread : labels.open}
      ?hidden=${open && this.coversPage} @click=${this.toggle}>${icon(open ? ICONS.close : CHAT_ICON)}</button>`;
  }

  renderCloser({ labels }: Ui): TemplateResult {
    return iconButton(labels.close, ICONS.close, this.toggle);
  }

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
  .launcher,
  :host([launcher]) .panel {
    position: fixed;
    z-index: 2147483000;
    inset-inline-end: 20px;
  }
  .launcher {
    bottom: 20px;
    width: 56px;
    height: 56px;
    border-radius: 50%;
    box-shadow: 0 4px 16px #0003;
    outline-offset: 3px;
  }
  .launcher svg {
    width: 26px;
    height: 26px;
  }
  .unread::after {
    content: '';
    position: absolute;
    top: -2px;
    inset-inline-end: -2px;
    padding: 6px;
    border: 2px solid var(--_background);
    border-radius: 50%;
    background: #e5342f;
    forced-color-adjust: none;
  }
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
  }
`;

export const styles = [launcherStyles];
