import { html, type TemplateResult } from 'lit';
import { copyText } from '../../dom/clipboard.js';
import { icon, ICONS } from './icons.js';
import type { Ui } from './ui.js';

const CONFIRMATION_MS = 1500;

export function copyButton(ui: Ui, text: () => string): TemplateResult {
  const { copy, copied } = ui.labels;
  const press = async (event: Event): Promise<void> => {
    const button = event.currentTarget as Element;
    if (!(await copyText(text(), button))) return;
    ui.announce(copied);
    button.classList.add('copied');
    setTimeout(() => button.classList.remove('copied'), CONFIRMATION_MS);
  };
  return html`<button type="button" class="icon copy" aria-label=${copy} title=${copy} @click=${press}>${icon(ICONS.copy)}${icon(ICONS.check)}</button>`;
}
