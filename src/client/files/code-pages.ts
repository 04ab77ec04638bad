// Text that is not Unicode does not name its encoding, and nearly any bytes decode in nearly any code page.
// So a code page is believed only if it gives words that are spelled as its languages spell them.

interface CodePage {
  encoding: string;
  /** Whether a word with characters beyond ASCII looks right. */
  spells(word: string): boolean;
}

/** Room for a few foreign names. */
const MOST_ODD_SHARE = 0.05;
const SAMPLED_WORDS = 2000;

/** Anything between ASCII's non-letters and the punctuation that also stands inside of words. */
const WORD = /(?:[a-zA-Z]|[^\p{ASCII}\s’´–—…·\xad])+/gu;
/** Marks that stand before and after words, as in ¿Qué, °C, £m, m² and Acme™. */
const MARKS = /^[«»‹›“”„‘‚¿¡•°µ©§]+|^[£€¥±¼½¾](?=[a-zA-Z]{1,2}$)|[«»‹›“”‘°ºª²³™®©€]+$/gu;
const LONE_SIGN = /^[^\p{L}\p{C}]{1,3}$/u;
/** A small letter before a capital, unless both are ASCII as in "McRae". German has ß among capitals. */
const ODD_CAPITAL = /\p{Ll}(?![A-Z])\p{Lu}|(?![a-zß])\p{Ll}\p{Lu}/u;

/** Each alphabet is a pattern for one letter that a language has beside a to z. A word keeps to one alphabet. */
function latin(encoding: string, ...alphabets: string[]): CodePage {
  const patterns = alphabets.map((letter) => new RegExp(`^(?:[a-z]|${letter})+$`, 'iu'));
  return {
    encoding,
    spells: (word) => !ODD_CAPITAL.test(word) && patterns.some((pattern) => pattern.test(word)),
  };
}

function script(encoding: string, name: string): CodePage {
  const pattern = new RegExp(`^[\\p{scx=${name}}\\p{M}]+$`, 'u');
  return { encoding, spells: (word) => !ODD_CAPITAL.test(word) && pattern.test(word) };
}

/** These have no spaces, so a word may hold Latin letters. Half-width kana alone is what other code pages turn into. */
function eastAsian(encoding: string): CodePage {
  return { encoding, spells: (word) => /[\u3000-\u9fff\uac00-\ud7af\uff01-\uff5e]/.test(word) };
}

const GERMAN = '[äöüßé]';
const WESTERN_ALPHABETS = [
  GERMAN,
  '[âçéèêëîïôûüœæ]|[àù]$', // French and Dutch
  '[áéíóúñü]', // Spanish and Irish
  '[áâçéêíóôúà]|ã(?=[eos]|$)|õ(?=e)', // Portuguese
  '[àèéìòù]$', // Italian
  '[àçèéíïóú]|ò(?=[a-z]{2})', // Catalan
  '[åæøé]', // Danish and Norwegian
  '[åäöé]|^š', // Swedish and Finnish, and names such as Škoda
];
const westernLetters = latin('windows-1252', ...WESTERN_ALPHABETS);
const WESTERN: CodePage = {
  ...westernLetters,
  // Other scripts turn into runs of accented letters.
  spells: (word) => westernLetters.spells(word) && !/\P{ASCII}{4}|^\P{ASCII}{3}$/u.test(word),
};

/** What Windows saves in, by its language. */
const LATIN_PAGES: [RegExp, CodePage][] = [
  [/^pl\b/, latin('windows-1250', '[ąćęłńóśźż]', GERMAN)],
  [/^(cs|sk)\b/, latin('windows-1250', '[áäčďéěíĺľňóôŕřšťúůýž]', GERMAN)],
  [/^hu\b/, latin('windows-1250', '[áéíóöőúüű]', GERMAN)],
  [/^ro\b/, latin('windows-1250', '[ăâîşţ]', GERMAN)],
  [/^(hr|sl|bs|sr)\b/, latin('windows-1250', '[čćđšž]', GERMAN)],
  [/^tr\b/, latin('windows-1254', '[âçğıİîöşûü]', GERMAN)],
  [/^(lt|lv|et)\b/, latin('windows-1257', '[ąčęėįšųūž]', '[āčēģīķļņšūž]', '[äöõüšž]', GERMAN)],
  [/^(is|fo)\b/, latin('windows-1252', '[áðéíóúýþæöø]', GERMAN)],
];
const OTHER_PAGES: [RegExp, CodePage][] = [
  [/^(ru|uk|be|bg|mk|sr)\b/, script('windows-1251', 'Cyrillic')],
  [/^el\b/, script('windows-1253', 'Greek')],
  [/^he\b/, script('windows-1255', 'Hebrew')],
  [/^(ar|fa|ur)\b/, script('windows-1256', 'Arabic')],
  [/^th\b/, script('windows-874', 'Thai')],
  [/^ja\b/, eastAsian('shift_jis')],
  [/^ko\b/, eastAsian('euc-kr')],
  [/^zh-(TW|HK|MO|Hant)\b/i, eastAsian('big5')],
  [/^zh\b(?!-(TW|HK|MO|Hant))/i, eastAsian('gb18030')],
];

/** Nothing if the bytes are not valid in this encoding. */
export function decodeAs(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function looksRight(text: string, page: CodePage): boolean {
  const words = new Set<string>();
  for (const [found] of text.matchAll(WORD)) {
    if (/\P{ASCII}/u.test(found)) words.add(found.replace(MARKS, ''));
    if (words.size === SAMPLED_WORDS) break;
  }
  const odd = [...words].filter((word) => /\P{ASCII}/u.test(word) && !LONE_SIGN.test(word) && !page.spells(word));
  return odd.length <= words.size * MOST_ODD_SHARE;
}

/** Text in Windows-1252, or in the code page of one of these languages. Nothing if it looks right in none of them. */
export function decodeCodePage(bytes: Uint8Array, languages: readonly string[]): string | undefined {
  const own = (pages: [RegExp, CodePage][]): CodePage[] =>
    languages.flatMap((language) => pages.flatMap(([tags, page]) => (tags.test(language) ? page : [])));
  // Czech can pass for French, and French for Chinese, but hardly the other way round.
  for (const page of new Set([...own(LATIN_PAGES), WESTERN, ...own(OTHER_PAGES)])) {
    const text = decodeAs(page.encoding, bytes);
    if (text !== undefined && looksRight(text, page)) return text;
  }
  return undefined;
}
