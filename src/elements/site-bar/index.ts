// While the agent operates the page, the visitor can always stop it and decide. Where the chat is out of reach, they do so here.
import { css, html, nothing, render, type LitElement, type ReactiveController, type TemplateResult } from 'lit';
import { copyStyles } from '../../dom/sheets.js';
import { activeTurn, type Turn } from '../../model/conversation.js';
import { isPageCall, nextCall } from '../../model/page-calls.js';
import { isPending, type ApprovalPart } from '../../model/parts.js';
import { textButton } from '../common/icons.js';
import { nameOfApproval } from '../common/names.js';
import type { Ui } from '../common/ui.js';
import { dropSecondClick } from '../panel/double-clicks.js';
import { canReachChat, placeForBar } from './reach.js';

export { labels } from '../../client/site-tools/labels.js';

/** Nothing tells when a page covers the chat. */
const LOOK_INTERVAL = 300;
/** A page closes its menu or dialog at any of these outside it, and with that goes the button to be approved. */
const DISMISSING = ['pointerdown', 'pointerup', 'mousedown', 'mouseup', 'touchstart', 'click', 'focusin'];
const THEME = ['accent', 'background', 'text', 'font', 'font-size', 'radius'].map((name) => `--agent-chat-${name}`);

export interface BarOwner {
  ui(): Ui;
  /** Whether the words of an approval have loaded. */
  hasCards(): boolean;
  /** Closes a panel that hides the page. */
  uncoverPage(): void;
}

function operatingTurn({ core }: Ui): Turn | undefined {
  const turn = activeTurn(core.turns);
  return turn?.answer?.parts.some(isPageCall) ? turn : undefined;
}

function approvalIn(turn: Turn | undefined): ApprovalPart | undefined {
  return turn?.answer?.parts.find(
    (part): part is ApprovalPart => part.type === 'approval' && !!part.ofPage && isPending(part),
  );
}

function renderApproval(ui: Ui, approval: ApprovalPart): TemplateResult {
  const { labels, chat } = ui;
  const words = approval.prompt ?? JSON.stringify(approval.input);
  return html`<p role="alert"><b><bdi>${nameOfApproval(ui, approval)}</bdi></b> · ${labels.pending}</p>
    <p class="lines request-words" dir="auto" tabindex="0">${words}</p>
    <div class="choices">
      ${textButton(labels.approve, () => ui.attempt(chat.approve(approval.id)), 'pill primary')}
      ${textButton(labels.deny, () => ui.attempt(chat.deny(approval.id)))}
    </div>`;
}

export class SiteBar implements ReactiveController {
  #element?: HTMLElement;
  #timer?: ReturnType<typeof setTimeout>;
  /** The call for which the page was last uncovered. */
  #uncoveredFor?: string;
  readonly #host: LitElement;
  readonly #owner: BarOwner;

  constructor(host: LitElement, owner: BarOwner) {
    this.#host = host;
    this.#owner = owner;
    this.#keepPresses(host.shadowRoot!);
    host.addController(this);
    host.requestUpdate();
  }

  hostUpdated(): void {
    clearTimeout(this.#timer);
    const ui = this.#owner.ui();
    const turn = this.#host.isConnected ? operatingTurn(ui) : undefined;
    if (!turn) return this.#element?.remove();
    this.#timer = setTimeout(() => this.hostUpdated(), LOOK_INTERVAL);
    this.#uncoverFor(turn);
    if (canReachChat(this.#host)) this.#element?.remove();
    else this.#show(ui, approvalIn(turn));
  }

  hostDisconnected(): void {
    this.hostUpdated();
  }

  /** Once for each action, so that the visitor can open the panel again. */
  #uncoverFor(turn: Turn): void {
    const call = nextCall(turn);
    if (!call?.page.claimant?.spansPages || call.name === 'read_page' || call.id === this.#uncoveredFor) return;
    this.#uncoveredFor = call.id;
    this.#owner.uncoverPage();
  }

  #show(ui: Ui, approval: ApprovalPart | undefined): void {
    const { labels, chat } = ui;
    const element = (this.#element ??= this.#create());
    const place = placeForBar(this.#host.ownerDocument);
    const { lang, dir } = this.#host.shadowRoot!.querySelector<HTMLElement>('.root')!;
    const asking = approval && this.#owner.hasCards() ? renderApproval(ui, approval) : nothing;
    copyStyles(this.#host.shadowRoot!, element.shadowRoot!);
    render(
      html`<div class="root" lang=${lang || nothing} dir=${dir || nothing}><div class="site-bar" role="region"
        aria-label=${labels.operating} @click=${dropSecondClick}>
        <div class="state"><p role="status">${labels.operating}</p>${textButton(labels.stop, () => ui.attempt(chat.stop()))}</div>
        ${asking}
      </div></div>`,
      element.shadowRoot!,
    );
    if (element.parentNode === place) return;
    this.#takeTheme(element);
    place.append(element);
    // In the top layer, no dialog clips or moves it.
    element.showPopover?.();
  }

  #create(): HTMLElement {
    const element = this.#host.ownerDocument.createElement('div');
    element.style.cssText = 'all: initial; position: fixed; z-index: 2147483001';
    element.popover = 'manual';
    for (const name of ['private', 'overlay']) element.setAttribute(`data-agent-chat-${name}`, '');
    this.#keepPresses(element.attachShadow({ mode: 'open' }));
    // A menu also closes when it loses the focus.
    element.shadowRoot!.addEventListener('mousedown', (event) => event.preventDefault());
    return element;
  }

  #takeTheme(element: HTMLElement): void {
    const style = getComputedStyle(this.#host);
    for (const name of THEME) element.style.setProperty(name, style.getPropertyValue(name));
    element.setAttribute('theme', this.#host.getAttribute('theme') ?? '');
  }

  #keepPresses(root: ShadowRoot): void {
    const keep = (event: Event): void => {
      if (approvalIn(operatingTurn(this.#owner.ui()))) event.stopPropagation();
    };
    for (const type of DISMISSING) root.addEventListener(type, keep, { passive: true });
  }
}

export const styles = [
  css`
    .site-bar {
      position: fixed;
      inset: auto 12px calc(12px + env(safe-area-inset-bottom));
      display: grid;
      gap: 10px;
      width: fit-content;
      max-width: min(440px, 100vw - 24px);
      margin-inline: auto;
      padding: 8px 8px 8px 16px;
      border: 1px solid var(--_edge);
      border-radius: calc(var(--_radius) * 1.4);
      background: var(--_background);
      box-shadow: 0 6px 28px #0004;
      font-size: 0.93em;
    }
    .site-bar:has(.choices) {
      padding: 10px 16px 14px;
    }
    .site-bar .state {
      display: flex;
      align-items: center;
      justify-content: space-between;
      gap: 12px;
    }
    .site-bar .pill {
      flex: none;
    }
    .request-words {
      max-height: 30dvh;
      overflow: auto;
      overflow-wrap: anywhere;
    }
    /* The launcher's button has the corner. */
    @media (max-width: 640px) {
      .site-bar {
        bottom: calc(88px + env(safe-area-inset-bottom));
      }
    }
    @media print {
      .site-bar {
        display: none;
      }
    }
  `,
];
