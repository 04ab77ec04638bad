import { css, html, nothing, type TemplateResult } from 'lit';
import { ALERT_ICON, CLOSE_ICON, icon } from '../common/icon.js';
import type { Labels } from '../common/labels.js';

const CHAT_ICON = 'M7 4h10a4 4 0 0 1 4 4v5a4 4 0 0 1-4 4h-5l-5 4v-4a4 4 0 0 1-4-4V8a4 4 0 0 1 4-4';

const ICON_OF = { open: CHAT_ICON, unread: CHAT_ICON, close: CLOSE_ICON, notLoaded: ALERT_ICON };

export interface LauncherButton {
  /** Names the button's label. */
  state: keyof typeof ICON_OF;
  isExpanded: boolean;
  press(event: MouseEvent): void;
  /** The pointer or the focus is on it, so a press may follow. */
  approach(): void;
}

/** It is the same node before and after the chat loads, so that neither the focus nor a click is lost. */
export function renderLauncherButton(labels: Labels, button: LauncherButton): TemplateResult {
  const { state, isExpanded } = button;
  const path = ICON_OF[state];
  return html`<button type="button" class="launcher ${state}" part="launcher" aria-haspopup="dialog"
    aria-expanded=${isExpanded} aria-label=${labels[state]} title=${state === 'notLoaded' ? labels[state] : nothing}
    @click=${(event: MouseEvent) => button.press(event)} @pointerenter=${() => button.approach()} @focus=${() => button.approach()}
    >${path === CHAT_ICON ? html`<slot name="launcher-icon">${icon(path)}</slot>` : icon(path)}</button>`;
}

export const launcherButtonStyles = css`
  .launcher,
  .root > .failure {
    position: fixed;
    z-index: 2147483000;
    inset-inline-end: 20px;
  }
  .launcher {
    bottom: 20px;
    display: grid;
    place-items: center;
    width: 56px;
    height: 56px;
    padding: 0;
    border: 1px solid transparent;
    border-radius: 50%;
    background: var(--_accent);
    color: var(--_on-accent);
    cursor: pointer;
    box-shadow: 0 4px 16px #0003;
    outline-offset: 3px;
  }
  @media (hover: hover) {
    .launcher:hover {
      filter: brightness(0.94);
    }
  }
  @media print {
    .launcher {
      display: none;
    }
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
  .root > .failure {
    bottom: 88px;
    max-width: 280px;
    border-radius: var(--_radius);
    background: var(--_raised);
    box-shadow: 0 4px 16px #0003;
  }
`;
