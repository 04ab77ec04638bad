import assert from 'node:assert/strict';
import { demoApp } from '../../support/demo.js';
import { test, until } from '../../support/e2e.js';
import { assertAccessible } from '../ui/support.js';
import { untilAsked, untilInCart, WISH } from '../../support/shop-walk.js';

async function openShop({ listen, open }) {
  const app = demoApp();
  const asked = [];
  const { origin } = await listen((request, response) => {
    if (request.method === 'POST' || request.headers.accept?.includes('html')) asked.push(request.url);
    app(request, response);
  });
  return { tab: await open(origin), origin, asked };
}

test('the shop’s walk is one answer across three page loads, beside a second tab', async (world) => {
  const { tab, origin, asked } = await openShop(world);
  const other = await world.open(`${origin}/?q=`);
  await tab.click(WISH);
  await untilAsked(tab);
  await assertAccessible(tab, 'the approval of a page tool');
  await tab.click('Approve');
  await untilInCart(tab);
  await tab.untilShown(/one answer, across three page loads/);
  const post = '/api/shop';
  assert.deepEqual(asked.slice(2), [post, '/?q=lamp&max=50', post, '/products/linen', post, post, '/cart', post]);
  assert.deepEqual([other.page.url(), tab.console, tab.details('error')], [`${origin}/?q=`, [], []]);
});

test('a refusal leaves the cart empty, and the agent says so', async (world) => {
  const { tab } = await openShop(world);
  await tab.click(WISH);
  await untilAsked(tab);
  await tab.click('Deny');
  await tab.untilShown('All right, your cart stays as it is.');
  assert.equal(await tab.page.locator('#count').textContent(), '0');
});

const ON_A_PHONE = { context: { viewport: { width: 360, height: 640 } } };

test('on a phone, the panel does not hide the page that the agent opened', ON_A_PHONE, async (world) => {
  const { tab } = await openShop(world);
  const isOpen = () => tab.evaluate((chat) => chat.open);
  await tab.click(WISH);
  await untilAsked(tab);
  assert.equal(await isOpen(), false);
  await tab.chat.locator('.launcher.unread').click();
  await tab.reload();
  await until(isOpen, 'the panel to stay open where the visitor navigates');
  await tab.click('Approve');
  await untilInCart(tab);
  assert.equal(await isOpen(), false);
});

test('the shop has cards, suggested replies, and a delivery form that survives a page change', async (world) => {
  const { tab } = await openShop(world);
  const card = tab.chat.getByRole('group', { name: 'Globe pendant lamp' });
  await tab.click('Show me the lamps');
  await card.getByRole('button', { name: 'Add to cart' }).click();
  await card.getByRole('button', { name: 'Added' }).waitFor();
  await card.getByRole('button', { name: 'Tell me more' }).click();
  await tab.untilAnswer('An opal globe on a cloth cable. It costs €74.', 'done');
  await tab.click('Arrange delivery');
  await tab.chat.getByLabel('Name', { exact: true }).fill('Ana');
  await tab.chat.getByLabel('Street and number').fill('Mill Lane 4');

  await tab.page.getByRole('link', { name: 'Cart (1)' }).click();
  await tab.page.getByText('Globe pendant lamp, €74').waitFor();
  await card.getByRole('button', { name: 'Added' }).waitFor();
  await tab.chat.getByLabel('Postcode').fill('1');
  // The message that appears above it must not move the choice from under the pointer.
  await tab.chat.getByLabel('Tomorrow').click({ delay: 50 });
  await tab.untilShown('A postcode has four or five digits.');
  await assertAccessible(tab, 'the cards and the form');
  await tab.chat.getByLabel('Postcode').fill('1011');
  await tab.click('Deliver here');
  await tab.untilShown('it would reach Ana at Mill Lane 4, 1011, tomorrow.');
  assert.deepEqual([tab.console, tab.details('error')], [[], []]);
});
