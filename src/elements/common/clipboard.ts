import { html, type TemplateResult } from 'lit';
import { icon, ICONS } from './icons.js';
import type { Ui } from './ui.js';

const CONFIRMATION_MS = 1500;

export async function copyText(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // Plain HTTP has no clipboard API, and a frame may be denied it.
    const supply = (event: ClipboardEvent): void => {
      event.clipboardData?.setData('text/plain', text);
      event.preventDefault();
      event.stopImmediatePropagation();
    };
    addEventListener('copy', supply, true);
    const copied = document.execCommand('copy');
    removeEventListener('copy', supply, true);
    return copied;
  }
}

export function copyButton(ui: Ui, text: () => string): TemplateResult {
  const { copy, copied } = ui.labels;
  const press = async (event: Event): Promise<void> => {
    const { classList } = event.currentTarget as Element;
    if (!(await copyText(text()))) return;
    ui.announce(copied);
    classList.add('copied');
    setTimeout(() => classList.remove('copied'), CONFIRMATION_MS);
  };
  return html`<button type="button" class="icon copy" aria-label=${copy} title=${copy} @click=${press}>${icon(ICONS.copy)}${icon(ICONS.check)}</button>`;
}
