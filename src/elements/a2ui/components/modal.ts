import { css, html, nothing } from 'lit';
import { iconButton, ICONS } from '../../common/icons.js';
import { ownClicks } from './button.js';
import { spoken, type Spot } from './spot.js';

function close(event: Event): void {
  (event.currentTarget as Element).closest('dialog')!.close();
}

/** Escape would close a launcher's panel too. */
function keepKey(event: Event): void {
  event.stopPropagation();
}

export function renderModal(spot: Spot): unknown {
  const { component, bindings, stage } = spot;
  const label = spoken(spot);
  const opens = (event: Event): void => {
    const button = event.currentTarget as HTMLElement;
    const dialog = button.closest('.a2-modal')!.lastElementChild as HTMLDialogElement;
    dialog.ariaLabel = label ?? button.ariaLabel ?? button.innerText;
    dialog.showModal();
  };
  const isButton = bindings.surface.components.get(component.trigger as string)?.component === 'Button';
  const trigger = isButton
    ? spot.draw(component.trigger, { opens, isInButton: false })
    : html`<button type="button" class="pill" aria-haspopup="dialog" aria-label=${label ?? nothing} @click=${ownClicks(opens)}>${spot.draw(component.trigger, { opens, isInButton: true })}</button>`;
  return html`<div class="a2-modal a2-column">${trigger}<dialog @keydown=${keepKey}>
    ${iconButton(stage.ui.labels.closeDialog, ICONS.close, close)}
    <div class="a2-column">${spot.draw(component.content, { opens: undefined, isInButton: false })}</div>
  </dialog></div>`;
}

export const modalStyles = css`
  .a2-modal > dialog {
    width: 440px;
    max-width: calc(100% - 24px);
    padding: 8px 18px 18px;
    border: 1px solid var(--_edge);
    border-radius: var(--_radius);
    background: var(--_background);
    color: var(--_text);
    overscroll-behavior: contain;
  }
  .a2-modal > dialog::backdrop {
    background: #0007;
  }
  .a2-modal > dialog > .icon {
    margin-inline: auto -10px;
  }
`;
