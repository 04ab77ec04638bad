import { html, nothing, type TemplateResult } from 'lit';
import { explain } from '../common/explain.js';
import { icon, iconButton, ICONS, textButton } from '../common/icons.js';
import type { Ui } from '../common/ui.js';
import { retryOf } from './connection.js';

export interface Notices {
  /** Why the person's last action failed. */
  refusal?: string;
  /** Why the conversation is not moving. */
  connection?: string;
  /** The chunks that did not load. */
  missing: { request(): void }[];
}

function notice(text: string, button: unknown = nothing, kind = ''): TemplateResult {
  return html`<div class="notice ${kind}">${icon(ICONS.alert)}<p class="lines">${text}</p>${button}</div>`;
}

function renderProblem(ui: Ui, refusal: string | undefined): unknown {
  const { failure } = ui.core;
  if (failure) return notice(explain(ui, failure), nothing, 'failed');
  if (!refusal) return nothing;
  const dismiss = iconButton(ui.labels.dismiss, ICONS.close, () => ui.refuse(undefined));
  return notice(refusal, dismiss, 'failed');
}

function renderConnection(ui: Ui, text: string): TemplateResult {
  const retry = retryOf(ui);
  return notice(text, retry ? textButton(ui.labels.retry, () => ui.attempt(retry())) : nothing);
}

function renderMissing({ labels }: Ui, missing: Notices['missing']): TemplateResult {
  const retry = textButton(labels.retry, () => missing.forEach((chunk) => chunk.request()));
  return notice(labels.notLoaded, retry);
}

/** What stands above the composer while something is amiss. */
export function renderNotices(ui: Ui, { refusal, connection, missing }: Notices): unknown[] {
  return [
    renderProblem(ui, refusal),
    connection ? renderConnection(ui, connection) : nothing,
    missing.length ? renderMissing(ui, missing) : nothing,
    ui.core.head?.unsaved ? notice(ui.labels.unsaved) : nothing,
  ];
}
