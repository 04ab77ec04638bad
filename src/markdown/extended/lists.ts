// Models indent by two spaces under any marker. CommonMark wants three under `1.`, and four under `10.`.
import type { Tokens } from 'marked';

const NUMBERED = /^( *)(\d{1,9})([.)]) {1,4}(?=\S)/;
/** What is nested although it is indented too little: a bullet, a first number and a fence. */
const NESTED = /^ *(?:[-*+] |1[.)] |```|~~~)/;
/** At the margin, these end a list. Other text goes on with the item above it. */
const BLOCK = /^ *[-*+_#>`~<\d]/;
const LEAST_INDENT = 2;

function* linesOf(text: string): Generator<string> {
  for (const [line] of text.matchAll(/[^\n]*\n|[^\n]+/g)) yield line;
}

/** How many spaces each line of a numbered list lacks. The list may end before the last of these lines. */
function missingIndents(source: string, delimiter: string): number[] {
  const missing: number[] = [];
  let margin = Infinity;
  let contentColumn = 0;
  let shift: number | undefined;
  let isAfterBlank = false;
  for (const line of linesOf(source)) {
    const indent = line.search(/[^ ]/);
    const isBlank = !line.trim();
    const isInside = indent >= margin + LEAST_INDENT || line[indent] === '\t';
    const item = NUMBERED.exec(line);
    if (isInside && !isBlank && NESTED.test(line)) shift ??= Math.max(contentColumn - indent, 0);
    if (isBlank || (isInside && (shift || indent >= contentColumn || !item))) {
      missing.push(isBlank ? 0 : (shift ?? 0));
    } else if (item?.[3] === delimiter) {
      margin = indent;
      contentColumn = item[0].length;
      shift = undefined;
      missing.push(0);
    } else if (isAfterBlank || (BLOCK.test(line) && !/^ *\*\*\w/.test(line))) {
      break;
    } else {
      missing.push(0);
    }
    isAfterBlank = isBlank;
  }
  return missing;
}

/** Gives marked's list tokenizer the indents that it wants, and the tokens their source as it was written. */
export function lexLenientList(
  source: string,
  lex: (source: string) => Tokens.List | undefined,
): Tokens.List | undefined {
  const first = NUMBERED.exec(source);
  const missing = first && first[1]!.length < 4 ? missingIndents(source, first[3]!) : [];
  if (!missing.some(Boolean)) return lex(source);
  const written = source.split('\n', missing.length);
  const list = lex(written.map((line, index) => ' '.repeat(missing[index]!) + line).join('\n'));
  if (!list) return undefined;
  let lineNumber = 0;
  for (const item of list.items) {
    const lines = item.raw.split('\n');
    item.raw = lines.map((line, index) => line.slice(missing[lineNumber + index] ?? 0)).join('\n');
    lineNumber += lines.length - 1;
  }
  list.raw = list.items.map(({ raw }) => raw).join('');
  return list;
}
