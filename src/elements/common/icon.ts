import { html, type TemplateResult } from 'lit';

export const CLOSE_ICON = 'm6 6 12 12M18 6 6 18';
export const ALERT_ICON = 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18m0 5v4.5m0 3.5v.1';

/** `path` has strokes on a grid of 24 by 24. */
export function icon(path: string): TemplateResult {
  return html`<svg viewBox="0 0 24 24" aria-hidden="true"><path d=${path} /></svg>`;
}
