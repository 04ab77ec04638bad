// The demo under failures, second tabs and Back.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { demoApp } from '../../support/demo.js';
import { test, until, untilEqual } from '../../support/e2e.js';
import { untilAsked, WISH } from '../../support/shop-walk.js';

async function openDemo({ listen, open }, path) {
  const app = demoApp();
  const broken = new Set();
  const { origin } = await listen((request, response) => {
    if (broken.has(request.url.split('?')[0])) response.writeHead(503).end('Down');
    else app(request, response);
  });
  return { tab: await open(origin + path), origin, broken };
}

const cartOf = ({ page }) => page.locator('#cart li').allTextContents();
const add = ({ page }) => page.getByRole('button', { name: 'Add to cart', exact: true }).first().click();

/** Playwright turns the back/forward cache off, so this plays a page's return from it. */
const comeBack = ({ page }) =>
  page.evaluate(() => dispatchEvent(new PageTransitionEvent('pageshow', { persisted: true })));

test('an add that fails is told as a failure, and not as a refusal', async (world) => {
  const { tab, broken } = await openDemo(world, '/');
  await tab.click(WISH);
  await untilAsked(tab);
  broken.add('/products.json');
  await tab.click('Approve');
  await tab.untilShown('That did not work. The shop did not answer (503).');
  assert.equal(await tab.chat.getByText('All right').count(), 0);
});

test("the shop's own button says when it has failed", async (world) => {
  const { tab, broken } = await openDemo(world, '/products/oak');
  broken.add('/products.json');
  await add(tab);
  await tab.page.getByText('It was not added. The shop did not answer (503).').waitFor();
});

test('"2 lamps under 50" asks for two lamps by their name, and adds two', async (world) => {
  const { tab } = await openDemo(world, '/');
  await tab.send('2 lamps under 50');
  await tab.untilShown('2 × Linen table lamp');
  await tab.click('Approve');
  await untilEqual(() => cartOf(tab), ['Linen table lamp, €39', 'Linen table lamp, €39'], 'the cart');
});

test('the cart follows another tab, and is fresh after Back', async (world) => {
  const { tab, origin } = await openDemo(world, '/cart');
  await add(await world.open(`${origin}/products/oak`));
  await untilEqual(() => cartOf(tab), ['Oak chair, €89'], 'the cart');
  // A page in the cache hears no storage event, and nor does the page that wrote.
  await tab.page.evaluate(() => localStorage.removeItem('cart'));
  await comeBack(tab);
  assert.deepEqual(await cartOf(tab), []);
});

test('the switches are true after Back, and after a change that failed', async (world) => {
  const { tab, origin, broken } = await openDemo(world, '/protocols');
  const [unreachable, operations] = ['Agent unreachable', 'Show operations'].map((name) =>
    tab.page.getByRole('switch', { name }),
  );
  await fetch(`${origin}/faults/unreachable`, { method: 'POST', body: 'true' });
  await tab.page.evaluate(() => sessionStorage.setItem('operations', 'true'));
  await comeBack(tab);
  await until(async () => (await unreachable.isChecked()) && operations.isChecked(), 'both to be on');

  broken.add('/faults/unreachable');
  await unreachable.click();
  await tab.page.getByText('The demo server has stopped.').waitFor();
  assert.equal(await unreachable.isChecked(), true);
});

test('Themes offers every language, and keeps its choices', async (world) => {
  const { tab } = await openDemo(world, '/themes');
  const files = readdirSync(new URL('../../../src/elements/locales', import.meta.url));
  const languages = ['en', ...files.flatMap((file) => /^([a-z]{2})\.ts$/.exec(file)?.[1] ?? [])];
  const offered = await tab.page.locator('[name=language]').evaluateAll((all) => all.map(({ value }) => value));
  assert.deepEqual(offered.sort(), languages.sort());

  const choices = ['Dark', 'Teal', 'Deutsch'].map((name) => tab.page.getByRole('radio', { name }));
  for (const choice of choices) await choice.check();
  await tab.reload();
  await tab.button('Senden').waitFor();
  for (const choice of choices) assert.equal(await choice.isChecked(), true);
  assert.equal(await tab.chat.getAttribute('theme'), 'dark');
});

test("the OpenAI player's tool runs in the page, and the answer goes on from its result", async (world) => {
  const { tab } = await openDemo(world, '/protocols?protocol=openai');
  await tab.send('Go');
  await tab.untilShown(/The check passed/);
  await tab.untilStatus('idle');
  const calls = (await tab.messages())[1].parts.filter(({ type }) => type === 'tool');
  assert.deepEqual(
    calls.map(({ name, status }) => [name, status]),
    [['explain_query', 'done']],
  );
});
