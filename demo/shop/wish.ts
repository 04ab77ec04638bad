/** What the scripted agent understands of a message. */
export interface Wish {
  /** The kind of product, in the singular. */
  query: string;
  quantity: number;
  maxPrice?: number;
}

const GOODS = /\b(lamp|chair|stool|vase)s?\b/;
const NUMBER_WORDS = ['one', 'two', 'three', 'four', 'five', 'six', 'seven', 'eight', 'nine', 'ten'];
const AMOUNT = String.raw`(\d+(?:,\d{3})*(?:[.,]\d+)?)`;

/** A number is a price only where a word or a currency says so. */
const PRICES = [
  String.raw`\b(?:under|below|less than|cheaper than|no more than|up to|at most|max|maximum|budget(?: of| is)?)\s*€?\s*${AMOUNT}`,
  String.raw`€\s*${AMOUNT}`,
  String.raw`${AMOUNT}\s*(?:€|euros?\b|eur\b|or less\b)`,
].map((source) => new RegExp(source));

/** A count stands before the goods, with at most two words between, as in "2 small table lamps". */
const COUNT = new RegExp(
  String.raw`\b(\d+|${NUMBER_WORDS.join('|')})\s+(?:[a-z]+\s+){0,2}(?:lamp|chair|stool|vase)s\b`,
);

function toAmount(written: string): number {
  return Number(written.replace(/,(?=\d{3})/g, '').replace(',', '.'));
}

export function readWish(message: string): Wish | undefined {
  const text = message.toLowerCase();
  const query = GOODS.exec(text)?.[1];
  if (!query) return undefined;
  const price = PRICES.map((pattern) => pattern.exec(text)).find(Boolean);
  const count = COUNT.exec(price ? text.replace(price[0], ',') : text)?.[1] ?? '1';
  const quantity = NUMBER_WORDS.indexOf(count) + 1 || Number(count);
  return { query, quantity, maxPrice: price ? toAmount(price[1]!) : undefined };
}
