// Finds integers that JSON can write and JavaScript cannot hold, such as 64-bit ids.
import type { Json } from './json.js';

/** From here on, JavaScript writes a number with an exponent. */
const EXPONENT_FROM = 1e21;
/** The digits of a decimal that a double always keeps. */
const KEPT_DIGITS = 15;

/** The first integer in this JSON text that parsing may change. The text must be valid. */
export function longIntegerIn(text: string): string | undefined {
  if (!/\d{16}/.test(text)) return undefined;
  const outsideStrings = text.replace(/\\./g, '').replace(/"[^"]*"/g, '');
  const numbers = outsideStrings.match(/-?\d[\d.eE+-]*/g) ?? [];
  return numbers.find((number) => /^-?\d+$/.test(number) && !Number.isSafeInteger(Number(number)));
}

/** As `longIntegerIn`, where only the parsed value is at hand. A quantity such as 6.02e23 has lost nothing. */
export function holdsLongInteger(value: Json | undefined): boolean {
  if (typeof value === 'object' && value) return Object.values(value).some(holdsLongInteger);
  if (typeof value !== 'number') return false;
  const size = Math.abs(value);
  if (size < EXPONENT_FROM) return size > Number.MAX_SAFE_INTEGER;
  return Number(size.toPrecision(KEPT_DIGITS)) !== size;
}
