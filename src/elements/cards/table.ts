import { css, html, nothing, type TemplateResult } from 'lit';
import { cellClass } from '../../markdown/index.js';
import { breakable } from '../common/breakable.js';
import { copyButton } from '../common/clipboard.js';
import { download, DOWNLOAD_ICON } from '../common/files.js';
import { iconButton } from '../common/icons.js';
import type { Ui } from '../common/ui.js';
import { growing } from './value.js';

const FIRST_ROWS = 25;

export interface Table {
  headers: string[];
  rows: string[][];
}

/** A spreadsheet runs a cell that starts like a formula. An apostrophe keeps it text, and a negative number needs none. */
function defuse(cell: string): string {
  return /^[\t\r]|^\s*[=+\-@＝＋－＠]/.test(cell) && !/^-\d+([.,]\d+)*$/.test(cell) ? `'${cell}` : cell;
}

export function toDelimited({ headers, rows }: Table, separator: string): string {
  // Some locales split on semicolons, which would start a cell in the middle of one.
  const quote = (cell: string): string => (/[",;\t\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return (headers.length ? [headers, ...rows] : rows)
    .map((row) => row.map(defuse).map(quote).join(separator))
    .join('\r\n');
}

export function renderTable(ui: Ui, table: Table, name = 'table'): TemplateResult {
  const { labels } = ui;
  const { headers, rows } = table;
  const sample = rows.slice(0, FIRST_ROWS);
  const isNumber = (cell = ''): boolean => /^([-+−]?\p{Sc}?\d[\d.,\s]*[%\p{Sc}]?)?$/u.test(cell);
  const aligns = (sample[0] ?? []).map((_, at) => (sample.every((row) => isNumber(row[at])) ? 'right' : undefined));
  const classOf = (text: string, column: number): unknown => cellClass(text, aligns[column]) ?? nothing;
  // Without the byte-order mark, Excel reads UTF-8 as a legacy code page.
  const save = (): void => download(`${name}.csv`, `\ufeff${toDelimited(table, ',')}\r\n`);
  const view = (count: number): TemplateResult =>
    html`<div class="md"><div class="md-table" role="group" aria-label=${labels.table} tabindex="0"><table>
      <thead><tr>${headers.map((header, at) =>
        header
          ? html`<th scope="col" class=${classOf(header, at)}><bdi>${breakable(header)}</bdi></th>`
          : html`<td></td>`,
      )}</tr></thead>
      <tbody>${rows
        .slice(0, count)
        .map(
          (row) =>
            html`<tr>${row.map((cell, at) => html`<td class=${classOf(cell, at)}><bdi>${breakable(cell)}</bdi></td>`)}</tr>`,
        )}</tbody>
    </table></div></div>`;
  return html`<div class="table">
    ${growing(ui, FIRST_ROWS, rows.length, view)}
    <div class="actions">${copyButton(ui, () => toDelimited(table, '\t'))}${iconButton(labels.downloadCsv, DOWNLOAD_ICON, save)}</div>
  </div>`;
}

export const tableStyles = css`
  .table .md .md-table {
    margin: 0;
    font-variant-numeric: tabular-nums;
  }
  .table > .actions {
    display: flex;
    justify-content: end;
    margin-block: 2px -8px;
  }
`;
