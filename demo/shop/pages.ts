// The shop's pages, which the server renders whole. Only the cart's content is the browser's.
import { escapeUTF8 as escape } from 'entities';
import type { Page, Setup } from '../site/pages.js';
import { PRODUCTS, search, type Product } from './catalog.js';

const CHAT: Setup['attributes'] = {
  endpoint: '/api/shop',
  protocol: 'ai-sdk',
  routes: { cancel: '/api/shop/{conversationId}/stop', history: '/api/shop/{conversationId}' },
  idempotent: true,
  launcher: true,
  'site-tools': true,
  heading: 'Shop assistant',
  suggestions: [
    'Find me a lamp under 50 and put it in my cart',
    'Show me the lamps',
    'Arrange delivery',
    'Return my lamp, it arrived broken',
  ],
};

const SETUP: Setup = { attributes: CHAT, greeting: 'I can shop for you.', source: 'Answers come from a script.' };
export const SHOP_PAGE = { name: 'Shop', scripts: ['shop'], setup: () => SETUP };
export const SHOP_LINKS =
  '<p><a href="/?q=">All products</a> · <a href="/cart">Cart (<span id="count">0</span>)</a> · <a href="/returns">Returns</a></p>';

const picture = ({ drawing }: Product): string =>
  `<svg viewBox="0 0 48 48" aria-hidden="true"><path d="${drawing}"/></svg>`;

function renderProducts(query: URLSearchParams): string {
  const word = query.get('q');
  const products = word || query.get('max') ? search(query) : PRODUCTS;
  const items = products.map(
    (product) =>
      `<li><a href="/products/${product.sku}">${picture(product)}<b>${product.name}</b> €${product.price}</a></li>`,
  );
  const heading = word ? `<h2>Results for “${escape(word)}”</h2>` : '';
  const list = items.length ? `<ul class="products">${items.join('')}</ul>` : '<p>No product matches.</p>';
  return SHOP_LINKS + heading + list;
}

function productPage(product: Product): Page {
  const button = `<button type="button" id="add" value="${product.sku}" data-name="${product.name}">Add to cart</button>`;
  const note = '<output id="added"></output>';
  return {
    ...SHOP_PAGE,
    path: `/products/${product.sku}`,
    isUnlisted: true,
    heading: product.name,
    lead: product.about,
    article: () =>
      `${SHOP_LINKS}<div class="product">${picture(product)}<b>€${product.price}</b>${button}${note}</div>`,
  };
}

export const SHOP_PAGES: Page[] = [
  {
    ...SHOP_PAGE,
    path: '/',
    heading: 'An agent that walks the site',
    lead: 'Ask for a lamp. The agent searches, opens the product, asks you, and opens the cart, all in one answer.',
    article: renderProducts,
    setup: ({ query }) => (query.size ? SETUP : { ...SETUP, attributes: { ...CHAT, open: true } }),
  },
  ...PRODUCTS.map(productPage),
  {
    ...SHOP_PAGE,
    path: '/cart',
    isUnlisted: true,
    heading: 'Your cart',
    lead: 'Nothing is for sale here. The cart lives in this browser.',
    article: () => `${SHOP_LINKS}<ul id="cart"></ul><button type="button" id="empty">Empty the cart</button>`,
  },
];
