// The demo as a person meets it, with its scripted model.
import assert from 'node:assert/strict';
import { PROTOCOL_NAMES } from '../../../src/protocols/names.ts';
import { answerTo } from '../../../demo/server/script.ts';
import { PAGES } from '../../../demo/site/pages.ts';
import { demoApp } from '../../support/demo.js';
import { test, until } from '../../support/e2e.js';
import { startDemo } from '../../support/processes.js';
import { turn } from '../../support/steps.js';

const links = (tab, name) => tab.page.getByRole('navigation', { name }).getByRole('link');
const answerSoFar = async (tab) => (await tab.transcript())[1]?.[2] ?? '';

async function openDemo({ listen, open }, path) {
  return open((await listen(demoApp())).origin + path);
}

/** A policy violation, a missing file and a fallback from the worker all show in the console. */
function assertQuiet(tab) {
  assert.deepEqual(tab.console, []);
  assert.deepEqual(tab.details('error'), []);
}

test('the long answer is whole after a click through every page that shares it', async ({ open, context }, t) => {
  const posts = [];
  context.on('request', (request) => request.method() === 'POST' && posts.push(new URL(request.url()).pathname));
  const tab = await open(new URL('/overview', await startDemo(t)).href);
  await tab.page.getByText('Answers come from a scripted model.').waitFor();
  await tab.send('Hello');
  await until(() => answerSoFar(tab));
  assert.equal(await tab.status(), 'streaming');

  const way = { 'How it works': 'How it works', Embed: 'embed it', Launcher: 'a corner button' };
  for (const [name, link] of Object.entries({ ...way, Themes: 'Themes', Overview: 'Overview' })) {
    const before = await answerSoFar(tab);
    await tab.page.getByRole('link', { name: link, exact: true }).click();
    await until(async () => (await tab.page.title()).startsWith(name) && (await answerSoFar(tab)).startsWith(before));
  }

  await until(async () => (await tab.status()) === 'idle', 'the answer to end', 60_000);
  assert.deepEqual(await tab.transcript(), turn('Hello', answerTo('Hello', [])));
  for (const role of ['list', 'table', 'code']) await tab.chat.getByRole(role).first().waitFor();
  assert.equal(await tab.runsIn(), 'service-worker');
  assert.deepEqual(posts, ['/api/v1/agent/demo/chat']);
  assertQuiet(tab);
});

const ON_A_PHONE = { context: { viewport: { width: 320, height: 640 } } };

test('on a phone the composer is in view at once, and no page scrolls sideways', ON_A_PHONE, async (world) => {
  const tab = await openDemo(world, '/overview');
  const { y, height } = await tab.composer.boundingBox();
  assert.ok(y + height <= 640, `The composer ends at ${y + height} px`);

  for (const url of PAGES.map(({ path }) => new URL(path, tab.page.url()).href)) {
    await tab.goto(url);
    if (await tab.chat.getAttribute('consent')) await tab.click('Agree');
    // A closed launcher loads its chat only when it is asked to.
    await tab.evaluate((chat) => chat.stop());
    assert.equal(await tab.page.evaluate(() => document.documentElement.scrollWidth), 320, url);
  }
  assertQuiet(tab);
});

test('the protocols page plays every protocol, with operations switched on throughout', async (world) => {
  const tab = await openDemo(world, '/protocols');
  await tab.page.getByRole('switch', { name: 'Show operations' }).check();
  const played = [];
  for (const url of await links(tab, 'Protocol').evaluateAll((all) => all.map(({ href }) => href))) {
    await tab.goto(url);
    const [protocol, operations] = await tab.evaluate((chat) => [chat.protocol, chat.operations]);
    assert.equal(operations, true);
    await tab.click(JSON.parse(await tab.chat.getAttribute('suggestions'))[0]);
    await until(async () => (await tab.messages())[1].parts.length > 0, `${protocol} to answer`);
    played.push(protocol);
  }
  assert.deepEqual(played.sort(), [...PROTOCOL_NAMES].sort());
  assertQuiet(tab);
});

test('the threads page delivers an attachment, and is told of a rating', async (world) => {
  const tab = await openDemo(world, '/threads');
  const choosing = tab.page.waitForEvent('filechooser');
  await tab.click('Attach files');
  await (await choosing).setFiles({ name: 'notes.txt', mimeType: 'text/plain', buffer: Buffer.from('Milk') });
  await tab.button('Remove notes.txt').waitFor();
  await tab.send('What is this?');
  await tab.untilAnswer(answerTo('What is this?', ['notes.txt']), 'done');

  await tab.click('Good answer');
  await tab.page.getByText('This page was told: thumbs up.').waitFor();
  assertQuiet(tab);
});

test('the page on going live asks first, counts an answer, and asks again once consent is withdrawn', async (world) => {
  const tab = await openDemo(world, '/going-live');
  await tab.click('Agree');
  await tab.click('How do I embed it?');
  await tab.page.getByText(/The last answer: done, after [\d.]+ s/).waitFor();

  await tab.page.getByRole('button', { name: 'Withdraw consent' }).click();
  await tab.button('Agree').waitFor();
  assert.deepEqual(await tab.transcript(), []);
  assertQuiet(tab);
});

const ON_A_LAPTOP = { context: { viewport: { width: 1024, height: 700 } } };

test("the shop's open panel covers no link of the navigation", ON_A_LAPTOP, async (world) => {
  const tab = await openDemo(world, '/');
  await tab.composer.waitFor();
  const panel = await tab.chat.locator('[part~=panel]').boundingBox();
  const ends = await links(tab, 'Pages').evaluateAll((all) => all.map((link) => link.getBoundingClientRect().right));
  assert.ok(Math.max(...ends) <= panel.x, `The links end at ${ends} px, and the panel begins at ${panel.x} px`);
});

test('the themes page changes the accent, the labels and the direction', async (world) => {
  const tab = await openDemo(world, '/themes');
  for (const name of ['Dark', 'Teal', 'العربية']) await tab.page.getByRole('radio', { name }).check();
  await tab.composer.fill('مرحبا');

  const look = (button) => {
    const { backgroundColor, direction, colorScheme } = getComputedStyle(button);
    return `${backgroundColor} ${direction} ${colorScheme}`;
  };
  await until(async () => (await tab.button('إرسال').evaluate(look)) === 'rgb(15, 118, 110) rtl dark');
  assertQuiet(tab);
});

for (const width of [320, 390, 700, 900]) {
  const screen = { context: { viewport: { width, height: 640 } } };
  test(`at ${width} px every link of the navigation is in view, and large enough to tap`, screen, async (world) => {
    const tab = await openDemo(world, '/protocols');
    const misfits = await tab.page.locator('nav a').evaluateAll((all) =>
      all.flatMap((link) => {
        const { left, right, bottom, height } = link.getBoundingClientRect();
        const room = link.closest('header, .intro').getBoundingClientRect();
        return left >= 0 && right <= room.right + 4 && bottom <= room.bottom && height >= 24 ? [] : link.textContent;
      }),
    );
    assert.deepEqual(misfits, []);
    assert.deepEqual(
      await tab.page.locator('nav').evaluateAll((all) => all.map((nav) => nav.scrollWidth - nav.clientWidth)),
      [0, 0],
    );
  });
}

for (const colorScheme of ['light', 'dark']) {
  test(
    `a switch is hollow when off and filled when on, in the ${colorScheme} theme`,
    { context: { colorScheme } },
    async (world) => {
      const tab = await openDemo(world, '/protocols');
      const fillOf = (node) => getComputedStyle(node).backgroundColor;
      const hollow = await tab.page.getByRole('button', { name: 'Drop the connection' }).evaluate(fillOf);
      for (const name of ['Show operations', 'Agent unreachable']) {
        const control = tab.page.getByRole('switch', { name });
        assert.equal(await control.evaluate(fillOf), hollow, name);
        await control.check();
        assert.notEqual(await control.evaluate(fillOf), hollow, name);
      }
    },
  );
}
