import { html, type TemplateResult } from 'lit';
import type { Settings } from '../common/settings.js';
import type { Ui } from '../common/ui.js';

/** It has the composer's place until the visitor agrees. */
export function renderConsent({ labels }: Ui, consent: Settings['consent'], agree: () => void): TemplateResult {
  const text = typeof consent === 'string' ? consent : '';
  return html`<div class="consent">
    <div id="consent" dir="auto"><slot name="consent">${text}</slot></div>
    <button type="button" class="pill primary" aria-describedby="consent" @click=${agree}>${labels.agree}</button>
  </div>`;
}
