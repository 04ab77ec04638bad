// CommonMark wants a space outside a marker that has punctuation inside, as in `**Note:** this`. Chinese, Japanese and
// Thai have no such spaces, and Korean puts a particle there.

const CJK = /[\u0e00-\u0eff\u2e80-\ud7ff\uff00-\uffef]/;
const PUNCTUATION = /[\p{P}\p{S}]/u;
/** A run of markers, with the character on each side of it. */
const RUN = /(?<=([^\s*~]))(?:\*+|~~)(?=([^\s*~]))/gu;

/** In marked's masked copy of a text, makes a letter of the punctuation that keeps a marker from working. */
export function relaxBesideCjk(masked: string): string {
  if (!CJK.test(masked)) return masked;
  const units = masked.split('');
  for (const { 0: run, 1: before = '', 2: after = '', index } of masked.matchAll(RUN)) {
    // In `**价格:**100`, the nearest CJK is in front of the punctuation.
    const neighbours = masked.charAt(index - before.length - 1) + before + after;
    if (!CJK.test(neighbours) || PUNCTUATION.test(before) === PUNCTUATION.test(after)) continue;
    const end = index + run.length;
    if (PUNCTUATION.test(before)) units.fill('a', index - before.length, index);
    else units.fill('a', end, end + after.length);
  }
  return units.join('');
}

/** The character that marked should take to be before an opening marker. It reads this one from the text itself. */
export function asTheCharacterBefore(source: string, before: string): string {
  const after = /^(?:\*+|~~)([^])/.exec(source)?.[1];
  const isRelaxed = after && CJK.test(before + after) && PUNCTUATION.test(after);
  return isRelaxed && !PUNCTUATION.test(before) ? ' ' : before;
}
