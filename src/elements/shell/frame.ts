import { css, html, nothing, type TemplateResult } from 'lit';
import type { Labels } from '../common/labels.js';

/** Holds the place of an inline chat until that has loaded. With `retry`, the load has failed. */
export function renderFrame(labels: Labels, retry?: () => void): TemplateResult {
  return html`<div class="panel frame" part="panel" aria-busy=${!retry}>${retry ? renderFailure(labels, retry) : nothing}</div>`;
}

export function renderFailure(labels: Labels, retry: () => void): TemplateResult {
  return html`<p class="failure" role="alert">${labels.notLoaded} <button type="button" @click=${retry}>${labels.retry}</button></p>`;
}

export const frameStyles = css`
  :host {
    display: grid;
    grid-template: minmax(0, 1fr) / minmax(0, 1fr);
    height: min(640px, 100dvh);
    min-width: 0;
  }
  :host([launcher]) {
    display: contents;
  }
  :host([hidden]) {
    display: none !important;
  }
  .panel {
    position: relative;
    isolation: isolate;
    display: flex;
    flex-direction: column;
    height: 100%;
    overflow: clip;
    border: 1px solid var(--_border);
    border-radius: calc(var(--_radius) * 1.33);
    background: var(--_background);
  }
  .frame {
    /* The size of the loaded panel, for a host that leaves the size to the content. */
    contain: size;
    contain-intrinsic-size: 480px 595px;
  }
  .failure {
    margin: auto;
    padding: 12px 16px;
  }
  .failure button {
    font: inherit;
  }
`;
