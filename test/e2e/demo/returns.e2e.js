import assert from 'node:assert/strict';
import { demoApp } from '../../support/demo.js';
import { test } from '../../support/e2e.js';
import { assertAccessible } from '../ui/support.js';

async function openShop({ listen, open }, path = '/') {
  const app = demoApp();
  const shop = { posts: 0 };
  const { origin } = await listen((request, response) => {
    if (request.method === 'POST' && request.url === '/returns') shop.posts++;
    app(request, response);
  });
  return Object.assign(shop, { tab: await open(origin + path) });
}

test('the agent finds the returns form, fills it in, asks, sends it and reads the result', async (world) => {
  const shop = await openShop(world);
  const { tab } = shop;
  await tab.click('Return my lamp, it arrived broken');
  await tab.untilShown(/Order number: A-1042\s+Reason: It arrived damaged/);
  assert.equal(shop.posts, 0);
  await assertAccessible(tab, 'the approval of a form');
  await tab.click('Approve');
  await tab.untilShown('Your return is booked. A courier collects the Linen table lamp of order A-1042 tomorrow.');
  assert.deepEqual([shop.posts, new URL(tab.page.url()).pathname], [1, '/returns/booked']);
  assert.deepEqual([tab.console, tab.details('error')], [[], []]);
});

test('the agent passes on what the browser or the shop finds wrong with the form', async (world) => {
  const shop = await openShop(world);
  const { tab } = shop;
  await tab.send('Return order A-1');
  await tab.untilShown(/The form says: .*format/);
  await tab.untilStatus('idle');
  await tab.send('Return my chair');
  await tab.click('Approve');
  await tab.untilShown('The form says: This order is more than 30 days old.');
  assert.equal(shop.posts, 1);
});
