import type {} from '../../src/elements/agent-chat.js';

interface Product {
  sku: string;
  name: string;
  price: number;
}

const cart = (): Product[] => JSON.parse(localStorage.getItem('cart') ?? '[]') as Product[];

function showCart(): void {
  const line = ({ name, price }: Product): HTMLElement =>
    Object.assign(document.createElement('li'), { textContent: `${name}, €${price}` });
  document.querySelector('#count')!.textContent = `${cart().length}`;
  document.querySelector('#cart')?.replaceChildren(...cart().map(line));
}

function saveCart(products: Product[]): void {
  localStorage.setItem('cart', JSON.stringify(products));
  showCart();
}

async function fetchProducts(query: string, signal?: AbortSignal): Promise<Product[]> {
  return (await (await fetch(`/products.json?${query}`, { signal })).json()) as Product[];
}

/** A tool's input comes from a model, so it counts only if the catalogue has it. */
async function findProduct(sku: unknown, signal?: AbortSignal): Promise<Product> {
  const product = (await fetchProducts('', signal)).find((product) => product.sku === sku);
  if (!product) throw new Error('The shop has no such product.');
  return product;
}

async function addToCart(sku: unknown, signal?: AbortSignal): Promise<void> {
  const product = await findProduct(sku, signal);
  saveCart([...cart(), product]);
}

const BY_SKU = { type: 'object', properties: { sku: { type: 'string' } }, required: ['sku'] };

const chat = document.querySelector('agent-chat')!;

chat.context = () => ({ page: location.pathname, cart: cart().length });

chat.tools = {
  search_products: {
    description: 'Shows the products that match, and gives them, cheapest first',
    inputSchema: { type: 'object', properties: { query: { type: 'string' }, maxPrice: { type: 'number' } } },
    repeatable: true,
    async execute({ query, maxPrice }, call) {
      const search = new URLSearchParams({ q: String(query), max: `${Number(maxPrice) || ''}` }).toString();
      return call.navigate(`/?${search}`, await fetchProducts(search, call.signal));
    },
  },
  show_product: {
    description: 'Opens the page of a product',
    inputSchema: BY_SKU,
    repeatable: true,
    async execute({ sku }, call) {
      const product = await findProduct(sku, call.signal);
      return call.navigate(`/products/${product.sku}`, product);
    },
  },
  add_to_cart: {
    description: 'Puts a product in the cart',
    inputSchema: BY_SKU,
    needsApproval: true,
    execute: ({ sku }, call) => addToCart(sku, call.signal),
  },
  show_cart: {
    description: 'Opens the cart',
    repeatable: true,
    execute: (_, call) => call.navigate('/cart', cart()),
  },
};

const addButton = document.querySelector<HTMLButtonElement>('#add');
addButton?.addEventListener('click', () => void addToCart(addButton.value));
document.querySelector('#empty')?.addEventListener('click', () => saveCart([]));
showCart();
