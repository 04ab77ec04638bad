import { css, html, nothing, type TemplateResult } from 'lit';
import { guard } from 'lit/directives/guard.js';
import { isObject, type Json, type JsonObject } from '../../model/json.js';
import type { ArtifactPart, DataPart } from '../../model/parts.js';
import { breakable } from '../common/breakable.js';
import { download, DOWNLOAD_ICON } from '../common/files.js';
import { icon, iconButton, ICONS } from '../common/icons.js';
import type { Ui } from '../common/ui.js';
import { spinner, type Pace } from './call.js';
import { caption, fold } from './fold.js';
import { formatStep, humanize } from './format.js';
import { renderTable, type Table } from './table.js';
import { joinPieces, renderValue, toText } from './value.js';

const ARTIFACT_ICON = 'm12 3 9 5-9 5-9-5zM3 12.5l9 5 9-5M3 16.5l9 5 9-5';
const MOST_COLUMNS = 12;

/** A list of flat records reads best as a table. */
function asTable(value: Json | undefined): Table | undefined {
  const isFlat = (record: Json): record is JsonObject =>
    isObject(record) && Object.values(record).every((cell) => typeof cell !== 'object' || !cell);
  if (!Array.isArray(value) || !value.every(isFlat)) return undefined;
  const headers = [...new Set(value.flatMap(Object.keys))];
  if (!headers.length || headers.length > MOST_COLUMNS) return undefined;
  const cell = (record: JsonObject, key: string): string =>
    Object.hasOwn(record, key) ? toText(record[key] ?? '') : '';
  return { headers, rows: value.map((record) => headers.map((key) => cell(record, key))) };
}

function renderContent(ui: Ui, value: Json | undefined, name: string): unknown {
  return guard([ui, value], () => {
    const table = asTable(value);
    return table ? renderTable(ui, table, name) : renderValue(ui, value);
  });
}

export function renderArtifact(ui: Ui, part: ArtifactPart, pace: Pace): TemplateResult {
  const { labels } = ui;
  const { status, progress, content } = part;
  const title = part.title || humanize(part.name);
  const isWorking = status === 'loading' || (status === 'running' && pace !== 'over');
  const preview =
    part.preview ?? (content === undefined && part.partial?.length ? joinPieces(part.partial) : undefined);
  const whole = content ?? (status === 'done' ? preview : undefined);
  const note = isWorking
    ? [progress?.label ?? labels.running, formatStep(ui, progress)]
    : [part.description ?? (part.title && humanize(part.name)), status === 'error' && labels.error];
  const save = (): void => download(`${title}.${typeof whole === 'string' ? 'txt' : 'json'}`, toText(whole));
  return html`<div class="card" role="group" aria-label=${title}>
    <div class="card-head">
      <span class="badge">${isWorking ? spinner(labels.running, pace) : icon(status === 'error' ? ICONS.alert : ARTIFACT_ICON)}</span>
      <p><b><bdi>${breakable(title)}</bdi></b><bdi class="aside">${breakable(note.filter(Boolean).join(' · '))}</bdi></p>
      ${whole === undefined ? nothing : iconButton(labels.download, DOWNLOAD_ICON, save)}
    </div>
    ${isWorking && progress?.total ? html`<progress aria-label=${title} max=${progress.total} value=${progress.step ?? 0}></progress>` : nothing}
    ${preview === undefined ? nothing : renderContent(ui, preview, title)}
    ${part.error && ui.operations ? html`<p class="danger" dir="auto">${part.error}</p>` : nothing}
    ${content === undefined ? nothing : fold(caption(labels.fullView), () => renderContent(ui, content, title))}
    ${ui.operations && part.details ? renderValue(ui, part.details) : nothing}
    ${ui.operations ? html`<p class="facts">${part.id}</p>` : nothing}
  </div>`;
}

/** A data component that the host has no renderer for. */
export function renderComponent(ui: Ui, { name, data }: DataPart): TemplateResult {
  return html`<div><p class="label"><bdi>${humanize(name)}</bdi></p>${renderContent(ui, data, name)}</div>`;
}

export const artifactStyles = css`
  progress {
    appearance: none;
    width: 100%;
    height: 4px;
    overflow: hidden;
    border: 0;
    border-radius: 2px;
    background: var(--_border);
  }
  ::-webkit-progress-bar {
    background: none;
  }
  ::-webkit-progress-value {
    background: var(--_link);
  }
  ::-moz-progress-bar {
    background: var(--_link);
  }
  .card > details {
    margin-block: -4px;
  }
  .card > details[open] {
    margin-bottom: 0;
  }
`;
