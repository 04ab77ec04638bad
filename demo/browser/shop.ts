import type { PartView } from '../../src/index.js';

interface Product {
  sku: string;
  name: string;
  price: number;
  /** An SVG path in a box of 48 by 48. */
  drawing: string;
}

const MOST_AT_ONCE = 10;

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
  const response = await fetch(`/products.json?${query}`, { signal });
  if (!response.ok) throw new Error(`The shop did not answer (${response.status}).`);
  return (await response.json()) as Product[];
}

/** A tool's input comes from a model, so it counts only if the catalogue has it. */
async function findProduct(sku: unknown, signal?: AbortSignal): Promise<Product> {
  const product = (await fetchProducts('', signal)).find((product) => product.sku === sku);
  if (!product) throw new Error('The shop has no such product.');
  return product;
}

async function addToCart(sku: unknown, quantity: unknown = 1, signal?: AbortSignal): Promise<void> {
  const count = Number(quantity);
  if (!Number.isInteger(count) || count < 1 || count > MOST_AT_ONCE) {
    throw new Error(`The quantity must be from 1 to ${MOST_AT_ONCE}.`);
  }
  const product = await findProduct(sku, signal);
  saveCart([...cart(), ...Array<Product>(count).fill(product)]);
}

const BY_SKU = { type: 'object', properties: { sku: { type: 'string' } }, required: ['sku'] };
const QUANTITY = { type: 'integer', minimum: 1, maximum: MOST_AT_ONCE };

const addButton = document.querySelector<HTMLButtonElement>('#add');

/** The name that the visitor approves comes from the shop, and never from the model. */
function nameOf(sku: unknown): string {
  return addButton && addButton.value === sku ? addButton.dataset.name! : `Product "${String(sku)}"`;
}

const chat = document.querySelector('agent-chat')!;

chat.context = () => ({ page: location.pathname, cart: cart().length });

chat.tools = {
  search_products: {
    title: 'Search the shop',
    description: 'Shows the products that match, and gives them, cheapest first',
    inputSchema: { type: 'object', properties: { query: { type: 'string' }, maxPrice: { type: 'number' } } },
    repeatable: true,
    async execute({ query, maxPrice }, call) {
      const q = typeof query === 'string' ? query : '';
      const max = typeof maxPrice === 'number' ? String(maxPrice) : '';
      const search = new URLSearchParams({ q, max }).toString();
      return call.navigate(`/?${search}`, await fetchProducts(search, call.signal));
    },
  },
  show_product: {
    title: 'Open the product',
    description: 'Opens the page of a product',
    inputSchema: BY_SKU,
    repeatable: true,
    async execute({ sku }, call) {
      const product = await findProduct(sku, call.signal);
      return call.navigate(`/products/${product.sku}`, product);
    },
  },
  add_to_cart: {
    title: 'Add to cart',
    description: 'Puts a product in the cart',
    inputSchema: { ...BY_SKU, properties: { ...BY_SKU.properties, quantity: QUANTITY } },
    needsApproval: true,
    describe: ({ sku, quantity = 1 }) => `${Number(quantity)} × ${nameOf(sku)}`,
    execute: ({ sku, quantity }, call) => addToCart(sku, quantity, call.signal),
  },
  show_cart: {
    title: 'Open the cart',
    description: 'Opens the cart',
    repeatable: true,
    execute: (_, call) => call.navigate('/cart', cart()),
  },
};

/** The page's CSS does not reach into the chat, so a card is styled by its properties. */
function styled(tag: string, style: string, ...children: (Node | string)[]): HTMLElement {
  const element = document.createElement(tag);
  element.style.cssText = style;
  element.append(...children);
  return element;
}

function drawingOf({ drawing }: Product): SVGElement {
  const [svg, path] = ['svg', 'path'].map((tag) => document.createElementNS('http://www.w3.org/2000/svg', tag));
  path!.setAttribute('d', drawing);
  svg!.setAttribute('viewBox', '0 0 48 48');
  svg!.style.cssText = 'width: 56px; height: 56px';
  svg!.ariaHidden = 'true';
  svg!.append(path!);
  return svg!;
}

function productCard(product: Product, view: PartView): HTMLElement {
  const { sku, name, price } = product;
  const added = (): string[] => (view.state ?? []) as string[];
  const add = document.createElement('button');
  const showState = (): void => {
    add.textContent = added().includes(sku) ? 'Added' : 'Add to cart';
  };
  add.onclick = async () => {
    if (added().includes(sku)) return;
    try {
      await addToCart(sku);
      void view.setState([...added(), sku]);
      showState();
    } catch {
      add.textContent = 'Not added. Try again';
    }
  };
  showState();
  const ask = Object.assign(document.createElement('button'), { textContent: 'Tell me more' });
  ask.onclick = () => void view.send(`Tell me about the ${name}`, { sku });
  const about = styled('div', '', styled('b', '', name), ` €${price}`, styled('div', '', add, ask));
  const frame =
    'display: flex; align-items: center; gap: 10px; padding: 8px 10px; border: 1px solid #8884; border-radius: 12px';
  return Object.assign(styled('div', frame, drawingOf(product), about), { role: 'group', ariaLabel: name });
}

chat.renderers = {
  products(part, view) {
    if (part.type !== 'data') return undefined;
    const cards = (part.data as unknown as Product[]).map((product) => productCard(product, view));
    return styled('div', 'display: grid; gap: 8px', ...cards);
  },
};

async function addByHand(sku: string): Promise<void> {
  const note = document.querySelector('#added')!;
  try {
    await addToCart(sku);
    note.textContent = 'It is in your cart.';
  } catch (error) {
    note.textContent = `It was not added. ${(error as Error).message}`;
  }
}

addButton?.addEventListener('click', () => void addByHand(addButton.value));
document.querySelector('#empty')?.addEventListener('click', () => saveCart([]));
// Another tab can change the cart, and so can a later page while Back still has this one.
for (const type of ['storage', 'pageshow']) addEventListener(type, showCart);
showCart();
