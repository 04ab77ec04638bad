import { css, html, nothing, type TemplateResult } from 'lit';
import type { Reading } from '../../client/kept/file-list.js';
import { FILE_ICON, formatSize } from '../common/files.js';
import { icon, iconButton, ICONS } from '../common/icons.js';
import { fill } from '../common/labels.js';
import type { Ui } from '../common/ui.js';
import { refusalOf, toRefusal } from './prepare.js';
import { Tray, type Entry, type TrayHolder } from './tray.js';

export { labels } from './labels.js';

const CLIP_ICON = 'm20 11.5-8 8a5 5 0 0 1-7-7l8-8a3.4 3.4 0 0 1 4.8 4.8l-8 8a1.7 1.7 0 0 1-2.4-2.4L15 7.5';
const THUMBNAIL_PIXELS = 72;

const thumbnails = new WeakMap<File, HTMLCanvasElement>();

function trayOf(ui: Ui, composer: TrayHolder): Tray {
  const tray = (composer.tray ??= new Tray(ui, composer));
  tray.ui = ui;
  return tray;
}

/** A folder comes as a file too, and only its item tells it from one. */
function addTransferred(ui: Ui, tray: Tray, { items }: DataTransfer): void {
  const files = [];
  const refused = [];
  for (const item of items) {
    const file = item.getAsFile();
    if (!file) continue;
    if (item.webkitGetAsEntry()?.isDirectory) refused.push(toRefusal(ui, refusalOf(ui.labels.folder, file), file.name));
    else files.push(file);
  }
  tray.add(files, refused);
}

/** The listener for pasting, dragging and dropping. */
export function receiver(ui: Ui, composer: TrayHolder): (event: ClipboardEvent | DragEvent) => void {
  return (event) => {
    const isPaste = 'clipboardData' in event;
    const transfer = isPaste ? event.clipboardData : event.dataTransfer;
    if (!transfer?.types.includes('Files')) return;
    // Office programs put a picture of the copied text beside the text.
    if (isPaste && transfer.types.includes('text/html') && transfer.getData('text/plain')) return;
    event.preventDefault();
    event.stopPropagation();
    const panel = event.currentTarget as HTMLElement;
    if (event.type === 'dragover') panel.dataset.drop = ui.labels.drop;
    else delete panel.dataset.drop;
    if (isPaste || event.type === 'drop') addTransferred(ui, trayOf(ui, composer), transfer);
  };
}

/** Drawn on a canvas, which needs no URL that a content security policy could forbid. */
function thumbnailOf(file: File): HTMLCanvasElement | undefined {
  if (!file.type.startsWith('image/') || thumbnails.has(file)) return thumbnails.get(file);
  const canvas = document.createElement('canvas');
  canvas.width = canvas.height = THUMBNAIL_PIXELS;
  thumbnails.set(file, canvas);
  createImageBitmap(file).then(
    (image) => {
      const { width, height } = image;
      const side = Math.min(width, height);
      const square = [(width - side) / 2, (height - side) / 2, side, side] as const;
      canvas.getContext('2d')?.drawImage(image, ...square, 0, 0, THUMBNAIL_PIXELS, THUMBNAIL_PIXELS);
      image.close();
    },
    () => undefined, // The icon behind the canvas stays.
  );
  return canvas;
}

/** A wrong code page is no error, but the visitor can see it in the letters. */
function renderReading({ labels }: Ui, { codePage, sample }: Reading): TemplateResult {
  return html`<span class="aside reading">${fill(labels.readAs, { encoding: codePage })}</span>
    <samp class="reading" dir="auto" title=${sample}>${sample}</samp>`;
}

/** The files that wait in the composer, and the button that picks more. */
export function renderPicker(ui: Ui, composer: TrayHolder): TemplateResult {
  const { labels, locale, chat } = ui;
  const types = chat.capabilities?.attachments;
  // It waits for the protocol to be known, or it would come and go on every page.
  const takesFiles = !!types?.length;
  const tray = trayOf(ui, composer);
  const { entries } = tray;
  // Text is told by its bytes. A picker would hide it where the system gives it another type, or none.
  const accept = types?.some((type) => type === '*/*' || type.startsWith('text/')) ? nothing : types?.join();
  const chip = (entry: Entry): TemplateResult => {
    const { file, reading } = entry;
    const { name } = file ?? entry;
    return html`<li aria-busy=${!file}>
      <span class="thumbnail">${icon(FILE_ICON)}${file && thumbnailOf(file)}</span>
      <p><bdi>${name}</bdi><span class="aside">${file ? formatSize(file.size, locale) : '…'}</span>
        ${reading ? renderReading(ui, reading) : nothing}</p>
      ${iconButton(fill(file ? labels.remove : labels.stopReading, { name }), ICONS.close, () => tray.remove(entry))}
    </li>`;
  };
  const pick = (event: Event): void => ((event.currentTarget as Element).nextElementSibling as HTMLElement).click();
  const picked = (event: Event): void => {
    const input = event.target as HTMLInputElement;
    trayOf(ui, composer).add([...input.files!]);
    input.value = '';
  };
  return html`${entries.length ? html`<ul class="chips">${entries.map(chip)}</ul>` : nothing}
    ${takesFiles ? iconButton(labels.attach, CLIP_ICON, pick, 'attach') : nothing}
    <input type="file" multiple hidden accept=${accept} @change=${picked} />`;
}

export const styles = [
  css`
    .attach {
      margin-inline-end: -10px;
      z-index: 1;
    }
    .chips {
      display: flex;
      flex-wrap: wrap;
      gap: 6px;
      width: 100%;
      margin: 0 0 6px;
      padding: 2px;
      max-height: min(124px, 20vh);
      overflow-y: auto;
      scrollbar-width: thin;
      cursor: auto;
    }
    .chips li {
      flex: none;
      display: flex;
      align-items: center;
      gap: 8px;
      max-width: min(100%, 210px);
      padding: 5px;
      border: 1px solid var(--_border);
      border-radius: calc(var(--_radius) * 1.2);
      font-size: 0.9em;
      line-height: 1.3;
    }
    .chips p {
      min-width: 0;
    }
    .chips li:has(samp) {
      max-width: min(100%, 280px);
    }
    .chips samp {
      font: inherit;
    }
    .chips :is(bdi, .reading) {
      display: block;
      overflow: hidden;
      text-overflow: ellipsis;
      white-space: nowrap;
    }
    .chips .icon {
      width: 26px;
      height: 26px;
      padding: 4px;
    }
    .chips .icon svg {
      width: 16px;
      height: 16px;
    }
    .thumbnail {
      flex: none;
      display: grid;
      place-items: center;
      width: 36px;
      height: 36px;
      overflow: hidden;
      border-radius: calc(var(--_radius) * 0.8);
      background: var(--_tint);
      color: var(--_link);
    }
    .thumbnail > * {
      grid-area: 1 / 1;
    }
    .thumbnail canvas {
      width: 36px;
      z-index: 0;
    }
    [data-drop]::after {
      content: attr(data-drop);
      position: absolute;
      inset: 8px;
      z-index: 2;
      display: grid;
      place-items: center;
      border: 2px dashed var(--_link);
      border-radius: var(--_radius);
      background: var(--_tint);
      font-weight: 500;
      opacity: 0.95;
      pointer-events: none;
    }
  `,
];
