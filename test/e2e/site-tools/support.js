import assert from 'node:assert/strict';
import { text } from 'node:stream/consumers';
import { click, fill, readPage, startSiteAgent } from '../../support/site-agent.js';

export const RETURNS_FORM = `<main><h1>Return an item</h1>
  <form method="post" action="/send">
    <input type="hidden" name="csrf" value="hidden-token-51">
    <p><label>Order <input name="order" required></label></p>
    <p><label>Reason <select name="reason"><option value="s">Too small<option value="b">Broken</select></label></p>
    <p><label><input type="checkbox" name="pickup"> Collect it</label></p>
    <p id="fee">The fee is €4.</p>
    <button>Send return</button>
  </form></main>`;

/** From the home page to the press that sends the form. */
export const TO_SUBMIT = [
  () => readPage(),
  (page) => click(page.ref('link', 'Returns')),
  (page) =>
    fill(
      [page.ref('textbox', 'Order'), 'A-17'],
      [page.ref('combobox', 'Reason'), 'Broken'],
      [page.ref('checkbox', 'Collect it'), true],
    ),
  (page) => click(page.ref('button', 'Send return')),
];

/**
 * A shop with the chat on each page, and a scripted agent. `pages` adds or replaces bodies by their paths.
 * `posts` has the body of each form that /send was sent, and `shop.beforeReply` holds back its reply.
 */
export async function startShop(world, script, { pages = {}, attributes = {}, icon } = {}) {
  const { site } = world;
  const agent = await startSiteAgent(world, script, { site });
  const shop = { agent, posts: [] };
  const bodies = {
    '/': '<nav><a href="/returns">Returns</a></nav><h1>Shop</h1>',
    '/returns': RETURNS_FORM,
    '/thanks': '<h1>Thank you</h1><p>Your return is R-204.</p>',
    ...pages,
  };
  const all = { ...agent.attributes, launcher: true, open: true, ...attributes };
  for (const [path, body] of Object.entries(bodies)) site.page({ path, body, attributes: all, icon });
  site.mount('/send', async (request, response) => {
    shop.posts.push(await text(request));
    await shop.beforeReply?.();
    response.writeHead(303, { location: shop.next ?? '/thanks' }).end();
  });
  shop.tab = await world.open(`${site.origin}/`);
  /** Waits for the agent's last words, and gives each call's result. */
  shop.end = async (tab = shop.tab) => {
    await tab.untilAnswer('Done.', 'done');
    assert.deepEqual(agent.faults, []);
    return agent.results;
  };
  shop.visits = (path) => site.requests.filter((request) => request.path === path).length;
  return shop;
}

/** The bar that stands in for a chat that is out of reach. */
export const barOf = ({ page }) => page.getByRole('region', { name: 'The assistant is using this page' });

export const marksOf = ({ page }) => page.locator('[data-agent-chat-overlay]:not(:has(.site-bar))');
