export interface Product {
  sku: string;
  name: string;
  /** In euros. */
  price: number;
  about: string;
  /** An SVG path in a box of 48 by 48. */
  drawing: string;
}

const LAMP = 'M17 8h14l5 15H12zM24 23v17m-8 0h16';
const CHAIR = 'M15 8h18v18H15zM12 26h24v5H12zM15 31v10m18-10v10';

export const PRODUCTS: Product[] = [
  {
    sku: 'arc',
    name: 'Arc floor lamp',
    price: 129,
    about: 'A tall lamp that leans over a sofa.',
    drawing: 'M12 42V20a12 12 0 0 1 24-4m-6 8a6 6 0 0 1 12 0zM6 42h12',
  },
  {
    sku: 'linen',
    name: 'Linen table lamp',
    price: 39,
    about: 'A warm light for a bedside, with a linen shade.',
    drawing: LAMP,
  },
  {
    sku: 'globe',
    name: 'Globe pendant lamp',
    price: 74,
    about: 'An opal globe on a cloth cable.',
    drawing: 'M24 4v14a11 11 0 1 0 .1 0M20 18h8',
  },
  { sku: 'oak', name: 'Oak chair', price: 89, about: 'A plain chair of oiled oak.', drawing: CHAIR },
  {
    sku: 'stool',
    name: 'Kitchen stool',
    price: 45,
    about: 'Three legs, so it never wobbles.',
    drawing: 'M12 14h24v5H12zM17 19l-5 22m19-22 5 22M24 19v20',
  },
  {
    sku: 'vase',
    name: 'Stoneware vase',
    price: 24,
    about: 'Thrown thick, and glazed inside.',
    drawing: 'M19 8h10v7c8 6 8 18 2 25H17c-6-7-6-19 2-25z',
  },
];

/** The products whose name has the word `q` and that cost at most `max`, cheapest first. */
export function search(query: URLSearchParams): Product[] {
  const word = query.get('q')?.toLowerCase() ?? '';
  const max = Number.parseFloat(query.get('max') ?? '');
  const maxPrice = Number.isNaN(max) ? Infinity : max;
  const matches = PRODUCTS.filter(({ name, price }) => name.toLowerCase().includes(word) && price <= maxPrice);
  return matches.sort((a, b) => a.price - b.price);
}
