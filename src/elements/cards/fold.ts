import { css, html, nothing, type TemplateResult } from 'lit';
import { icon } from '../common/icons.js';
import { stateful } from '../common/stateful.js';

const CHEVRON = 'm7 10 5 5 5-5';

/** A line that opens. Its body may be huge, so that exists only while it is open. Without a body, it is just a line. */
export function fold(summary: unknown, body?: () => unknown): unknown {
  if (!body) return html`<div class="line">${summary}</div>`;
  return stateful(false, (isOpen, setOpen) => {
    const toggled = (event: Event): void => setOpen((event.target as HTMLDetailsElement).open);
    return html`<details @toggle=${toggled}>
      <summary class="line">${summary}${icon(CHEVRON)}</summary>
      ${isOpen ? html`<div class="unfolded">${body()}</div>` : nothing}
    </details>`;
  });
}

/** The words of a line, with quieter ones after them. */
export function caption(text: string, ...notes: (string | false | undefined)[]): TemplateResult {
  const note = notes.filter(Boolean).join(' · ');
  return html`<span class="caption"><bdi>${text}</bdi> ${note ? html`<bdi class="note">${note}</bdi>` : nothing}</span>`;
}

export function section(title: string, content: unknown): TemplateResult {
  return html`<div><p class="label">${title}</p>${content}</div>`;
}

export const foldStyles = css`
  .line {
    display: flex;
    align-items: start;
    gap: 8px;
    width: fit-content;
    max-width: 100%;
    padding: 4px 0;
    border-radius: 6px;
    color: var(--_muted);
    font-size: 0.92em;
    line-height: 1.45;
  }
  .line > svg,
  .spinner {
    width: 16px;
    height: 1.45em;
  }
  summary {
    list-style: none;
    cursor: pointer;
  }
  summary::-webkit-details-marker {
    display: none;
  }
  summary.line:hover {
    color: var(--_text);
  }
  summary > svg:last-child {
    margin-inline-start: -4px;
  }
  [open] > summary > svg:last-child {
    rotate: 180deg;
  }
  .caption {
    min-width: 0;
    font-weight: 500;
  }
  .note {
    margin-inline-start: 3px;
    font-size: 0.93em;
    font-weight: 400;
  }
  .spinner {
    flex: none;
    display: grid;
    place-items: center;
  }
  .spinner::before {
    content: '';
    padding: 5px;
    border: 1.5px dotted;
    border-radius: 50%;
  }
  .spinning::before {
    border: 1.5px solid var(--_edge);
    border-top-color: var(--_link);
    animation: spin 0.9s linear infinite;
  }
  @keyframes spin {
    to {
      rotate: 1turn;
    }
  }
  .unfolded,
  .card {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 10px;
  }
  .unfolded {
    padding: 2px 0 8px;
    padding-inline-start: 24px;
    font-size: 0.93em;
  }
  .card {
    padding: 12px 14px;
    border: 1px solid var(--_border);
    border-radius: var(--_radius);
  }
  .card .unfolded {
    padding: 4px 0 0;
  }
  .card-head {
    display: flex;
    align-items: center;
    gap: 10px;
    line-height: 1.35;
  }
  .card-head > p {
    flex: 1;
    min-width: 0;
  }
  .card-head b {
    display: block;
  }
  .badge {
    flex: none;
    display: grid;
    place-items: center;
    width: 34px;
    height: 34px;
    border-radius: calc(var(--_radius) * 0.7);
    background: var(--_tint);
    color: var(--_link);
  }
  .label {
    margin-bottom: 4px;
    color: var(--_muted);
    font-size: 0.86em;
    font-weight: 500;
  }
  .danger {
    color: var(--_danger);
  }
  p.danger {
    font-size: 0.93em;
  }
`;
