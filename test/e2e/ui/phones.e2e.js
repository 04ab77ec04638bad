// A launcher on a phone, and at the size that 400% zoom leaves.
import assert from 'node:assert/strict';
import { converse, echo } from '../faults/support.js';
import { test, until, untilEqual } from '../../support/e2e.js';
import { assertAccessible, focused, frames, library, openChat, openRun, paragraphs, PIXEL } from './support.js';

const PHONE = { context: { viewport: { width: 320, height: 640 }, hasTouch: true, isMobile: true } };
const ZOOMED = { context: { viewport: { width: 320, height: 256 }, deviceScaleFactor: 4 } };
const OPEN = { launcher: true, open: true };
const VIEWPORT = '<meta name="viewport" content="width=device-width">';
const LONG_PAGE = { head: VIEWPORT, body: '<div style="height: 4000px"></div>' };

const isOpen = (tab) => tab.evaluate((element) => element.open);

/** Moves a finger over the middle of this element. The browser scrolls for it, as for a real one. */
async function swipe(tab, selector, distance) {
  const box = await tab.chat.locator(selector).boundingBox();
  const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
  const devTools = await tab.page.context().newCDPSession(tab.page);
  const touch = (type, moved) =>
    devTools.send('Input.dispatchTouchEvent', { type, touchPoints: type === 'touchEnd' ? [] : [{ x, y: y + moved }] });
  await touch('touchStart', 0);
  for (let step = 1; step <= 8; step++) await touch('touchMove', (distance * step) / 8);
  await touch('touchEnd');
  await frames(tab);
}

test('on a touch screen, Return makes a new line, and Send sends', PHONE, async (world) => {
  const { agent, tab } = await openChat(world, OPEN, { head: VIEWPORT });
  await tab.composer.pressSequentially('One\nTwo');
  assert.equal(await tab.composer.inputValue(), 'One\nTwo');
  assert.equal(await tab.composer.getAttribute('enterkeyhint'), 'enter');
  await tab.button('Send').tap();
  assert.equal((await agent.run()).prompt, 'One\nTwo');
});

test('on a phone, a link to a page of the site shows that page', PHONE, async (world) => {
  const { agent, tab } = await openChat(world, { launcher: true }, { head: VIEWPORT });
  const next = world.site.page({
    attributes: { ...agent.attributes, launcher: true },
    head: VIEWPORT,
    body: '<h1>Returns</h1>',
  });
  await tab.click('Open chat');
  await tab.evaluate((element) => element.send('Question'));
  (await agent.run()).finish(`See [returns](${next}).`);
  await tab.chat.getByRole('link', { name: 'returns' }).tap();
  await tab.page.waitForURL(next);
  await tab.runsIn();
  assert.equal(await isOpen(tab), false);
  await tab.page.getByRole('heading', { name: 'Returns' }).tap();
});

test('a swipe on the panel scrolls the transcript, and never the page behind it', PHONE, async (world) => {
  const { agent, tab } = await openChat(world, OPEN, LONG_PAGE);
  await tab.page.evaluate(() => scrollTo(0, 1000));
  for (const [selector, distance] of [
    ['.log', -150],
    ['.header', 150],
    ['.composer', -150],
  ]) {
    await swipe(tab, selector, distance);
    assert.equal(await tab.page.evaluate(() => scrollY), 1000, selector);
  }
  await tab.evaluate((element) => element.send('Question'));
  (await agent.run()).finish(paragraphs(60));
  await tab.untilStatus('idle');
  const gap = () => tab.chat.locator('.log').evaluate((log) => log.scrollHeight - log.scrollTop - log.clientHeight);
  await tab.untilShown('Paragraph 59');
  await frames(tab);
  await swipe(tab, '.log', 150);
  await until(async () => (await gap()) > 50, 'the transcript to scroll');
  assert.equal(await tab.page.evaluate(() => scrollY), 1000);
});

test("the panel leaves the focus to a page's focus trap, and Tab otherwise stays inside it", PHONE, async (world) => {
  const head =
    VIEWPORT +
    library(world.site, 'tabbable/dist/index.umd.js') +
    library(world.site, 'focus-trap/dist/focus-trap.umd.js');
  const { tab } = await openChat(world, OPEN, { head, body: '<div id="consent"><button>Accept</button></div>' });
  await tab.button('Send').focus();
  await tab.page.keyboard.press('Tab');
  assert.equal(await focused(tab), 'New conversation');
  await tab.page.keyboard.press('Shift+Tab');
  assert.equal(await focused(tab), 'Send');

  const moves = await tab.page.evaluate(async () => {
    let moves = 0;
    // Without an end to it, a fight for the focus would freeze the tab.
    addEventListener('focusin', (event) => ++moves > 20 && event.stopImmediatePropagation(), true);
    await new Promise((onPostActivate) => window.focusTrap.createFocusTrap('#consent', { onPostActivate }).activate());
    await new Promise((resolve) => setTimeout(resolve));
    return [moves, document.activeElement.textContent];
  });
  assert.deepEqual(moves, [1, 'Accept']);
});

test('at 400% zoom, Send stays in reach beside a file and a notice, and no text is clipped', ZOOMED, async (world) => {
  const attributes = { ...OPEN, attachments: true, threads: true, heading: 'The outdoor shop’s assistant' };
  const { tab, run } = await openRun(world, attributes);
  run.finish('An answer.');
  await tab.untilStatus('idle');
  const picture = { name: 'dot.png', mimeType: 'image/png', buffer: Buffer.from(PIXEL, 'base64') };
  await tab.chat
    .locator('[type=file]')
    .setInputFiles([picture, { name: 'empty.txt', mimeType: 'text/plain', buffer: Buffer.alloc(0) }]);
  await tab.chat.locator('.dock .notice').waitFor();
  await tab.composer.fill('One\nTwo\nThree\nFour');
  await frames(tab);
  for (const name of ['Send', 'Close chat']) {
    const { x, y, width, height } = await tab.button(name).boundingBox();
    assert.ok(x >= 0 && y >= 0 && x + width <= 320 && y + height <= 256, `${name} is at ${x}, ${y}`);
  }
  const clipped = await tab.chat
    .locator('h2, p')
    .evaluateAll((all) => all.filter((one) => one.scrollWidth > one.clientWidth + 1).length);
  assert.equal(clipped, 0);
  await assertAccessible(tab, 'the zoomed panel');
  await tab.click('Dismiss');
});

test('there is one close button: in the header on a phone, and in the corner on a desktop', async (world) => {
  const { agent, tab } = await openChat(world, OPEN);
  echo(agent);
  await converse(tab, 'Hello');
  const closers = () =>
    tab.button('Close chat').evaluateAll((buttons) => buttons.map((one) => one.part.value || 'header'));
  await untilEqual(closers, ['launcher'], 'the close buttons');
  await tab.page.setViewportSize({ width: 320, height: 640 });
  await untilEqual(closers, ['header'], 'the close buttons');

  const head = '<style>agent-chat::part(launcher) { display: none }</style>';
  const own = await world.open({ attributes: { ...agent.attributes, ...OPEN }, head });
  await own.click('Close chat');
  assert.equal(await isOpen(own), false);
});
