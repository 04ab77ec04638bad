// marked ends a cell at every pipe, and drops the cells that a row then has too many.
import type { Tokens } from 'marked';
import { formulasIn } from './formula-search.js';

const CODE_SPAN = /(?<!`)(`+)(?!`).*?[^`]\1(?!`)/g;
/** Stands in for the pipe of TeX's `\|`, whose backslash marked would take away. It is no character of any text. */
const DOUBLE_BAR = '\ufdd0';

/** The offsets of the pipes between a row's cells. */
function dividersOf(row: string): number[] {
  const first = row.search(/\S/);
  const last = row.trimEnd().length - 1;
  return [...row.matchAll(/\\.|\|/g)].flatMap(({ 0: found, index }) =>
    found === '|' && index > first && index < last ? index : [],
  );
}

/** The offsets of the pipes that lie in the row's code spans and formulas. */
function quotedPipes(row: string): Set<number> {
  const spans: [text: string, start: number][] = [...row.matchAll(CODE_SPAN)].map((span) => [span[0], span.index]);
  for (const [{ raw, tex }, start] of formulasIn(row)) if (tex) spans.push([raw, start]);
  return new Set(spans.flatMap(([text, start]) => [...text.matchAll(/\|/g)].map(({ index }) => start + index)));
}

/** The offsets of the pipes that are text. A row that has the right number of cells as it stands has none. */
function textPipes(row: string, columns: number, isHead: boolean): Set<number> {
  const dividers = dividersOf(row);
  if (dividers.length < columns) return new Set();
  const quoted = quotedPipes(row);
  const others = dividers.filter((at) => !quoted.has(at));
  // The last column takes what is still too much, unless that is only empty cells.
  const lastText = row.replace(/[\s|]/g, ' ').trimEnd().length;
  const surplus = isHead ? [] : others.slice(columns - 1).filter((at) => at < lastText);
  return new Set([...dividers.filter((at) => quoted.has(at)), ...surplus]);
}

function withoutDoubleBars(row: string): string {
  let result = '';
  for (const [{ raw, tex }, start] of formulasIn(row)) {
    if (tex) result += row.slice(result.length, start) + raw.replaceAll('\\|', `\\${DOUBLE_BAR}`);
  }
  return result + row.slice(result.length);
}

/** Lexes a table with those pipes escaped that divide no cells. `written` is the table and nothing else. */
export function lexWholeTable(
  written: string,
  lex: (source: string) => Tokens.Table | undefined,
): Tokens.Table | undefined {
  const rows = written.split('\n');
  const columns = dividersOf(rows[1]!).length + 1;
  const escaped = rows.map(withoutDoubleBars).map((row, index) => {
    const pipes = textPipes(row, columns, index === 0);
    return row.replace(/\|/g, (pipe, at: number) => (pipes.has(at) ? '\\|' : pipe));
  });
  const table = lex(escaped.join('\n'));
  if (!table) return undefined;
  for (const cell of [table.header, ...table.rows].flat()) cell.text = cell.text.replaceAll(DOUBLE_BAR, '|');
  return { ...table, raw: rows.slice(0, table.raw.split('\n').length).join('\n') };
}
