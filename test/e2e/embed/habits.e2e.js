// What other people's pages do around the chat, with the libraries that do it.
import assert from 'node:assert/strict';
import { converse, echo } from '../faults/support.js';
import { test, until } from '../../support/e2e.js';
import { frames, library, openChat, openRun, paragraphs } from '../ui/support.js';

const OPEN = { launcher: true, open: true };

const isOpen = (tab) => tab.evaluate((element) => element.open);

test('a panel that the visitor closed stays closed, though every page says open', async (world) => {
  const { agent, tab } = await openChat(world, OPEN);
  echo(agent);
  await converse(tab, 'Hello');
  await tab.click('Close chat');
  await tab.reload();
  await tab.runsIn();
  await until(async () => !(await isOpen(tab)), 'the panel to stay closed');
  await tab.click('Open chat');
  await tab.reload();
  await tab.untilShown('Re: Hello');
});

test('a launcher that the visitor has not touched does not keep a later page from opening it', async (world) => {
  const { agent, tab } = await openChat(world, { launcher: true });
  await tab.button('Open chat').hover();
  await tab.runsIn();
  await tab.goto(world.site.page({ attributes: { ...agent.attributes, ...OPEN } }));
  await tab.composer.waitFor();
});

test('a Turbo morph leaves the panel open, and its answer running', async (world) => {
  const head = `<meta name="turbo-refresh-method" content="morph">${library(world.site, '@hotwired/turbo/dist/turbo.es2017-umd.js')}`;
  const { agent, tab } = await openChat(world, { launcher: true, id: 'chat' }, { head });
  await tab.click('Open chat');
  await tab.send('Question');
  const run = await agent.run();
  await tab.page.evaluate(
    () =>
      new Promise((resolve) => {
        addEventListener('turbo:morph', () => resolve());
        window.Turbo.visit(location.href, { action: 'replace' });
      }),
  );
  assert.equal(await isOpen(tab), true);
  run.finish('Still here');
  await tab.untilShown('Still here');
});

test("Escape closes the panel, and not the page's dialog around it", async (world) => {
  const { tab } = await openChat(world, OPEN);
  await tab.evaluate((element) => {
    const dialog = document.body.appendChild(document.createElement('dialog'));
    dialog.append(element);
    dialog.showModal();
  });
  await tab.composer.press('Escape');
  assert.deepEqual(await tab.evaluate((element) => [element.open, element.parentNode.open]), [false, true]);
});

for (const [kind, attributes] of [
  ['a launcher', OPEN],
  ['an inline chat', {}],
]) {
  test(`the wheel scrolls ${kind} on a page that Lenis scrolls`, async (world) => {
    const body = `<div style="height: 4000px"></div>${library(world.site, 'lenis/dist/lenis.js')}
      <script>window.lenis = new Lenis({ autoRaf: true })</script>`;
    const { tab, run } = await openRun(world, attributes, { body });
    run.finish(paragraphs(60));
    await tab.untilShown('Paragraph 59');
    const log = tab.chat.locator('.log');
    await log.hover();
    await frames(tab);
    const [top, pageTop] = await log.evaluate((log) => [log.scrollTop, window.lenis.targetScroll]);
    await tab.page.mouse.wheel(0, -300);
    await until(async () => (await log.evaluate((log) => log.scrollTop)) < top - 200, 'the transcript to scroll');
    assert.equal(await tab.page.evaluate(() => window.lenis.targetScroll), pageTop);
  });
}

for (const [when, style] of [
  ['from the start', '<style>body { transform: translateX(10px); height: 3000px }</style>'],
  ['later', '<style>body { height: 3000px }</style>'],
]) {
  test(`a launcher stays in its corner inside an ancestor that is transformed ${when}`, async (world) => {
    const { tab } = await openChat(world, { launcher: true }, { head: style });
    await tab.button('Open chat').waitFor();
    if (when === 'later') await tab.page.evaluate(() => void (document.body.style.filter = 'saturate(0.9)'));
    const { height } = tab.page.viewportSize();
    await until(async () => (await tab.button('Open chat').boundingBox()).y === height - 76, 'the corner');
    await tab.click('Open chat');
    await tab.composer.waitFor();
    const panel = await tab.chat.locator('.panel').boundingBox();
    assert.ok(panel.y >= 0 && panel.y + panel.height < height);
  });
}
