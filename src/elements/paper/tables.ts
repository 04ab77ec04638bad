// Paper cannot scroll. A table's type shrinks until every column fits, and no figure or ordinary word has to break.
import { css } from 'lit';
import { windowOf } from '../../dom/windows.js';

/** These are in em. A longer word, such as an identifier, breaks. */
const LONGEST_WORD = 8;
const LONGEST_FIGURE = 20;
/** A cell's padding, and a little more, since letters do not scale evenly. */
const AROUND_TEXT = 1.2;

/** Digits with their signs and separators, and perhaps a short unit. */
const FIGURE = /^\p{L}{0,3}[^\p{L}\d]*\d\P{L}*\p{L}{0,3}$/u;
/** No word is measured past this many characters. */
const MEASURED_LENGTH = 60;

/** The width that a cell's text needs, in the table's em. */
function leastWidth(cell: Element, em: number, ruler: CanvasRenderingContext2D): number {
  const walker = document.createTreeWalker(cell, NodeFilter.SHOW_TEXT);
  let least = 0;
  while (walker.nextNode()) {
    const { data, parentElement } = walker.currentNode as Text;
    const text = data.trim();
    if (!text) continue;
    const { fontWeight, fontSize, fontFamily } = windowOf(cell).getComputedStyle(parentElement!);
    ruler.font = `${fontWeight} ${fontSize} ${fontFamily}`;
    // Some languages group digits with spaces.
    for (const word of text.length < MEASURED_LENGTH && FIGURE.test(text) ? [text] : text.split(/\s+/)) {
      const start = word.slice(0, MEASURED_LENGTH);
      // A column of figures may set all digits as wide as a zero.
      const width = ruler.measureText(start.replace(/\d/g, '0')).width / em;
      least = Math.max(least, Math.min(width, FIGURE.test(start) ? LONGEST_FIGURE : LONGEST_WORD));
    }
  }
  return least;
}

/** It measures text and not boxes, since the page is still laid out for the screen when printing begins. */
export function fitTables(root: ParentNode): void {
  const ruler = document.createElement('canvas').getContext('2d');
  if (!ruler) return;
  for (const table of root.querySelectorAll<HTMLTableElement>('.md-table > table')) {
    const em = parseFloat(windowOf(table).getComputedStyle(table).fontSize);
    const widths: number[] = [];
    const topCells: HTMLTableCellElement[] = [];
    for (const cell of [...table.rows].flatMap((row) => [...row.cells])) {
      const column = cell.cellIndex;
      widths[column] = Math.max(widths[column] ?? 0, leastWidth(cell, em, ruler) + AROUND_TEXT);
      topCells[column] ??= cell;
    }
    for (const cell of topCells) cell.style.setProperty('--_column', `${widths[cell.cellIndex]}em`);
    table.style.setProperty('--_ems', `${widths.reduce((sum, width) => sum + width, 0)}`);
  }
}

export const paperTableStyles = css`
  @media print {
    .log .md-table {
      container-type: inline-size;
      overflow: visible;
      /* Nothing clips the head's corners now. */
      border-radius: 0;
    }
    .log .md-table > table {
      font-size: min(0.93em, 100cqi / var(--_ems, 1));
    }
    .log .md-table :is(th, td) {
      min-width: var(--_column, 0);
      padding-inline: 0.45em;
      word-break: normal;
      overflow-wrap: anywhere;
    }
  }
`;
