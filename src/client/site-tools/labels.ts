export const labels = {
  readPage: 'Read the page',
  openPage: 'Open a page',
  press: 'Press',
  fillIn: 'Fill in',
  pointAt: 'Point out',
  goesTo: 'Goes to {address}',
  hiddenFields: 'Hidden fields: {count}',
  operating: 'The assistant is using this page',
};

export type SiteLabels = typeof labels;

export function goesTo(words: SiteLabels, address: string): string {
  return words.goesTo.replace('{address}', () => address);
}
