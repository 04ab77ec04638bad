import { css, html, render } from 'lit';
import { windowOf } from '../../dom/windows.js';
import { iconButton, ICONS } from '../common/icons.js';
import { fill } from '../common/labels.js';
import type { Ui } from '../common/ui.js';

/** A modal dialog lies above the panel and the page, keeps the focus, and gives it back. */
function showLarge({ labels }: Ui, picture: HTMLImageElement): void {
  const dialog = document.createElement('dialog');
  const name = picture.alt || labels.picture;
  const close = (): void => dialog.close();
  // The picture leaves the view when its conversation is erased, or when the panel closes.
  const watch = new (windowOf(picture).ResizeObserver)(() => picture.getClientRects().length || close());
  dialog.className = 'enlarged';
  dialog.ariaLabel = name;
  dialog.onclick = close;
  // Escape would close a launcher's panel too.
  dialog.onkeydown = (event) => event.stopPropagation();
  dialog.onclose = () => {
    watch.disconnect();
    dialog.remove();
  };
  render(
    html`${iconButton(labels.closePicture, ICONS.close, close)}
      <img referrerpolicy="no-referrer" alt=${name} src=${picture.src} />`,
    dialog,
  );
  // The theme's colours are set there.
  picture.closest('.root')!.append(dialog);
  dialog.showModal();
  watch.observe(picture);
}

/** Makes a picture that has loaded a button that shows it large. It stays in place, since Markdown owns its nodes. */
export function offerEnlarging(ui: Ui, picture: HTMLImageElement): void {
  // A link keeps its click, and so does a card that the host has drawn.
  if (!picture.matches('.picture, .md img') || picture.closest('a')) return;
  picture.role = 'button';
  picture.tabIndex = 0;
  picture.ariaHasPopup = 'dialog';
  picture.ariaLabel = fill(ui.labels.enlarge, { name: picture.alt || ui.labels.picture });
  picture.onclick = () => showLarge(ui, picture);
  picture.onkeydown = (event) => {
    if (event.key !== 'Enter' && event.key !== ' ') return;
    event.preventDefault();
    event.stopPropagation();
    showLarge(ui, picture);
  };
}

export const enlargeStyles = css`
  img[role='button'] {
    cursor: zoom-in;
  }
  .enlarged[open] {
    display: grid;
    grid-template: minmax(0, 1fr) / minmax(0, 1fr);
    place-items: center;
    width: 100%;
    height: 100%;
    max-width: none;
    max-height: none;
    padding: 56px 12px;
    border: 0;
    overflow: hidden auto;
    overscroll-behavior: contain;
    background: #000d;
    cursor: zoom-out;
  }
  .enlarged img {
    max-width: 100%;
    max-height: 100%;
    /* Dark lines on a transparent ground would vanish. */
    background: var(--_raised);
  }
  .enlarged button.icon {
    position: absolute;
    top: 8px;
    inset-inline-end: 8px;
    width: 40px;
    height: 40px;
    background: var(--_raised);
    color: var(--_text);
  }
  .enlarged button.icon:focus-visible {
    outline-color: #fff;
  }
`;
