import type { Reading } from '../kept/file-list.js';
import { codePageOf } from './system-encoding.js';

/** Why bytes gave no text: they are something else, or text in an encoding that could not be told. */
export type Decoded = { text: string; reading?: Reading } | { failure: 'binary' | 'encoding' };

/** Those that text never has. Logs have bells, backspaces and escapes, and DOS ends a file with Ctrl+Z. */
// eslint-disable-next-line no-control-regex -- they are what is looked for
const CONTROLS = /[\0-\x06\x0e-\x19]/;
const SAMPLED_BYTES = 4096;
/** The shares of bytes and of characters by which UTF-16 is told. */
const LEAST_ZEROS = 0.05;
const MOST_ASCII_PAIRS = 0.6;

/** Characters of a line that are shown before and after its first letter beyond ASCII. */
const SAMPLE_BEFORE = 12;
const SAMPLE_AFTER = 40;

const isPrintable = (byte: number): boolean => byte >= 0x20 && byte < 0x7f;

/** In the order to try them, since the mark of UTF-32 starts like that of UTF-16. */
const MARKS: [encoding: string, bytes: number[]][] = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
];

function decodeAs(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    // The bytes are not valid in this encoding. The file is refused if they are valid in none.
    return undefined;
  }
}

/** The part of a line around the first character that depends on the code page. A letter tells more than a sign. */
function sampleOf(text: string): string {
  const letterAt = text.search(/(?!\p{ASCII})\p{L}/u);
  const at = letterAt < 0 ? text.search(/\P{ASCII}/u) : letterAt;
  const lineStart = text.lastIndexOf('\n', at) + 1;
  const start = Math.max(lineStart, at - SAMPLE_BEFORE);
  const sample = text.slice(start, at + SAMPLE_AFTER).replace(/\n.*/s, '');
  return start > lineStart ? `…${sample}` : sample;
}

function markedEncoding(bytes: Uint8Array): string | undefined {
  return MARKS.find(([, mark]) => mark.every((byte, at) => bytes[at] === byte))?.[0];
}

/** UTF-16 with no mark shows in its spaces, digits and line ends, whose zero bytes all lie on one side. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const sample = bytes.subarray(0, SAMPLED_BYTES);
  const zeros = (side: number): number => sample.filter((byte, at) => !byte && at % 2 === side).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) - Math.min(even, odd) < sample.length * LEAST_ZEROS) return undefined;
  // ASCII with a stray zero would read as Chinese, of which far less is made of two such bytes.
  const asciiPairs = sample.filter((byte, at) => at % 2 && isPrintable(byte) && isPrintable(sample[at - 1]!)).length;
  if (asciiPairs > (sample.length / 2) * MOST_ASCII_PAIRS) return undefined;
  const text = decodeAs(odd > even ? 'utf-16le' : 'utf-16be', bytes);
  // Numbers of 16 bits, such as sound, also give characters that are private or not assigned.
  return text === undefined || /[\p{Co}\p{Cn}]/u.test(text) ? undefined : text;
}

/** Without the marks and line endings that depend on the program that saved it. */
function tidy(text: string): string {
  const end = text.endsWith('\x1a') ? -1 : undefined;
  // A program that writes CRLF in text mode on Windows doubles the CR.
  return text
    .slice(0, end)
    .replace(/^\ufeff+/, '')
    .replace(/\r\r\n|\r\n?/g, '\n');
}

/**
 * The text in these bytes. What is not Unicode does not name its encoding, and is read in the code page of `language`.
 * Exports of fixed width pad with NUL, which is dropped if the file `claimsText`, and otherwise shows that it is none.
 */
export function decodeText(bytes: Uint8Array, language: string, claimsText: boolean): Decoded {
  const unpadded = (text: string): string => (claimsText ? text.replaceAll('\0', '') : text);
  const marked = markedEncoding(bytes);
  let text = marked ? decodeAs(marked, bytes) : (unmarkedUtf16(bytes) ?? decodeAs('utf-8', bytes));
  let codePage: string | undefined;
  if (text === undefined && !marked) {
    const start = new TextDecoder().decode(bytes.subarray(0, SAMPLED_BYTES));
    if (CONTROLS.test(unpadded(start))) return { failure: 'binary' };
    codePage = codePageOf(language);
    text = decodeAs(codePage, bytes);
  }
  if (text === undefined) return { failure: 'encoding' };
  text = unpadded(text);
  if (CONTROLS.test(text)) return { failure: 'binary' };
  text = tidy(text);
  return codePage ? { text, reading: { codePage, sample: sampleOf(text) } } : { text };
}
