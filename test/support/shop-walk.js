import { untilEqual } from './until-equal.js';

export const WISH = 'Find me a lamp under 50 and put it in my cart';

const stateOf = (chat) => ({
  path: location.pathname,
  cart: [...document.querySelectorAll('#cart li')].map(({ textContent }) => textContent),
  messages: chat.messages.map(({ status, parts }) => [
    status,
    ...parts.flatMap(({ type, name, status }) => (type === 'tool' ? `${name}: ${status}` : [])),
  ]),
});

const CALLS = ['search_products: done', 'show_product: done'];

export function untilAsked(tab) {
  const messages = [['done'], ['waiting', ...CALLS, 'add_to_cart: running']];
  return untilEqual(() => tab.evaluate(stateOf), { path: '/products/linen', cart: [], messages }, 'the product page');
}

/** The whole walk is one answer, and the cart has the lamp once. */
export function untilInCart(tab) {
  const messages = [['done'], ['done', ...CALLS, 'add_to_cart: done', 'show_cart: done']];
  return untilEqual(
    () => tab.evaluate(stateOf),
    { path: '/cart', cart: ['Linen table lamp, €39'], messages },
    'the cart',
  );
}

/** Serves the demo with `worker="off"` on its chats. */
export function withoutWorker(app) {
  return (request, response) => {
    const end = response.end.bind(response);
    const isPage = request.headers.accept?.includes('text/html');
    if (isPage) response.end = (body) => end(String(body).replace('<agent-chat ', '<agent-chat worker="off" '));
    app(request, response);
  };
}
