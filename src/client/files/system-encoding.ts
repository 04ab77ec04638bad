/** The code page in which Windows saves text, by its language. The first that matches counts. */
const CODE_PAGES: [language: RegExp, codePage: string][] = [
  [/^(pl|cs|sk|hu|ro|hr|sl|bs|sq|sr-Latn)\b/i, 'windows-1250'],
  [/^(ru|uk|be|bg|mk|sr|kk)\b/i, 'windows-1251'],
  [/^el\b/i, 'windows-1253'],
  [/^(tr|az)\b/i, 'windows-1254'],
  [/^he\b/i, 'windows-1255'],
  [/^(ar|fa|ur)\b/i, 'windows-1256'],
  [/^(lt|lv|et)\b/i, 'windows-1257'],
  [/^vi\b/i, 'windows-1258'],
  [/^th\b/i, 'windows-874'],
  [/^ja\b/i, 'shift_jis'],
  [/^ko\b/i, 'euc-kr'],
  [/^zh-(TW|HK|MO|Hant)\b/i, 'big5'],
  [/^zh\b/i, 'gb18030'],
];

export function codePageOf(language: string): string {
  return CODE_PAGES.find(([tags]) => tags.test(language))?.[1] ?? 'windows-1252';
}
