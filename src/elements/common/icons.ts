import { html, type TemplateResult } from 'lit';
import { ALERT_ICON, CLOSE_ICON, icon } from './icon.js';

export { icon };

export const ICONS = {
  up: 'M12 19V5m-6 6 6-6 6 6',
  down: 'M12 5v14m-6-6 6 6 6-6',
  stop: 'M8 8h8v8H8z',
  close: CLOSE_ICON,
  check: 'm5 13 4 4L19 7',
  copy: 'M11 9h7a2 2 0 0 1 2 2v7a2 2 0 0 1-2 2h-7a2 2 0 0 1-2-2v-7a2 2 0 0 1 2-2M5 15a2 2 0 0 1-1-2V6a2 2 0 0 1 2-2h7a2 2 0 0 1 2 1',
  again: 'M20 4v5h-5m4.5 0a8 8 0 1 0 .3 5',
  compose: 'M11 4H7a3 3 0 0 0-3 3v10a3 3 0 0 0 3 3h10a3 3 0 0 0 3-3v-4M10 14l1-4 7-7 3 3-7 7z',
  pencil: 'm4 20 1-5L16 4l4 4L9 19zM13.5 6.5l4 4',
  list: 'M4 7h16M4 12h16M4 17h10',
  alert: ALERT_ICON,
};

export function iconButton(
  label: string,
  path: string,
  press: (event: Event) => unknown,
  classes = '',
): TemplateResult {
  return html`<button type="button" class="icon ${classes}" aria-label=${label} title=${label} @click=${press}>${icon(path)}</button>`;
}

export function textButton(label: string, press: (event: Event) => unknown, classes = 'pill'): TemplateResult {
  return html`<button type="button" class=${classes} @click=${press}>${label}</button>`;
}
