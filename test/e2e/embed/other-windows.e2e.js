// The element in a frame or in a window of its own, while its code stays with the page.
import assert from 'node:assert/strict';
import { test, until, untilEqual } from '../../support/e2e.js';
import { toolCall } from '../../support/tool-call.js';

/** It needs the chunks for cards, for rarer Markdown and for maths, each with its styles. */
const RICH = '> [!NOTE]\n> So $x^2$.\n\n```\ncode\n```';

const WINDOWS = {
  'a frame': async ({ page }) => {
    await page.evaluate(() => {
      const frame = Object.assign(document.createElement('iframe'), { width: 700, height: 700 });
      window.other = document.body.appendChild(frame).contentWindow;
    });
    return page.frames()[1];
  },
  'a picture-in-picture window': async ({ page }) => {
    const opening = page.context().waitForEvent('page');
    await page.evaluate(async () => {
      window.other = await window.documentPictureInPicture.requestWindow({ width: 700, height: 700 });
    });
    return opening;
  },
};

async function openPage({ site, startAgent, open }, attributes) {
  const agent = await startAgent('replay', { site });
  const tab = await open({ attributes: { ...agent.attributes, ...attributes } });
  await tab.evaluate((chat) => void (window.chat = chat));
  return { agent, tab, page: tab.page };
}

const moveOut = (page) => page.evaluate(() => window.other.document.body.append(window.chat));
const rulesOf = (page) =>
  page.evaluate(() => window.chat.shadowRoot.adoptedStyleSheets.map(({ cssRules }) => cssRules[0].cssText).sort());

for (const [name, openWindow] of Object.entries(WINDOWS)) {
  const options = name === 'a frame' ? {} : { needsFullChrome: 'picture-in-picture window' };

  test(`in ${name}, the chat has every sheet, early or late, and has them when it is back`, options, async (world) => {
    const { agent, tab, page } = await openPage(world);
    agent.onRun = (run) => run.emit(...toolCall('c1', 'search', {}, {})).finish(RICH);
    const other = await openWindow(tab);
    await tab.composer.waitFor();
    const early = await rulesOf(page);
    await moveOut(page);
    assert.deepEqual(await rulesOf(page), early);

    await other.getByRole('textbox').fill('Question');
    await other.getByRole('textbox').press('Enter');
    await other.locator('math').waitFor();
    await other.getByText('Search').waitFor();

    const unmoved = await world.open(page.url());
    await unmoved.evaluate((chat) => void (window.chat = chat));
    await unmoved.chat.locator('math').waitFor();
    await unmoved.untilShown('Search');
    const all = await rulesOf(unmoved.page);
    assert.ok(all.length > early.length);
    assert.deepEqual(await rulesOf(page), all);
    await page.evaluate(() => document.body.append(window.chat));
    assert.deepEqual(await rulesOf(page), all);
    assert.deepEqual(tab.console, []);
  });

  test(`in ${name}, the chat draws and follows an answer while its page has no frames`, options, async (world) => {
    const { agent, tab, page } = await openPage(world);
    const other = await openWindow(tab);
    await tab.send('Question');
    const run = await agent.run();
    // As in a tab that is hidden. A frame is being waited for when the element moves.
    await page.evaluate(() => {
      window.requestAnimationFrame = () => 0;
      window.chat.heading = 'Help';
    });
    await moveOut(page);
    run.finish(`${'A line.\n\n'.repeat(80)}The end.`);
    await other.getByText('The end.', { exact: true }).waitFor();
    const gap = (log) => Math.round(log.scrollHeight - log.scrollTop - log.clientHeight);
    await untilEqual(() => other.getByRole('log').evaluate(gap), 0, 'the distance from the end');
  });
}

test('an element that is made in the page and first shown in a frame has its styles', async (world) => {
  const { tab, page } = await openPage(world);
  const other = await WINDOWS['a frame'](tab);
  await tab.composer.waitFor();
  const rules = await rulesOf(page);
  await page.evaluate(() => {
    const { endpoint, protocol } = window.chat;
    window.chat = Object.assign(document.createElement('agent-chat'), { endpoint, protocol });
  });
  await moveOut(page);
  await other.getByRole('textbox').waitFor();
  assert.deepEqual(await rulesOf(page), rules);
});

test("in a frame, Copy uses the frame's clipboard, and a renderer may use the frame's document", async (world) => {
  const { agent, tab, page } = await openPage(world);
  agent.onRun = (run) => run.emit(...toolCall('c1', 'search', {}, {})).finish('```\ncode\n```\n\n```own\nx\n```');
  const other = await WINDOWS['a frame'](tab);
  await moveOut(page);
  await page.evaluate(() => {
    const draw = (text) => () => window.other.document.createTextNode(text);
    Object.assign(window.chat, { renderers: { search: draw('Own card') }, codeRenderers: { own: draw('Own fence') } });
    window.copied = [];
    window.other.navigator.clipboard.writeText = async (text) => void window.copied.push(text);
    return window.chat.send('Question');
  });
  for (const text of ['Own card', 'Own fence']) await other.getByText(text).waitFor();
  await other.locator('.md-code button').click();
  await other.locator('.actions .copy').click();
  await untilEqual(
    () => page.evaluate(() => window.copied),
    ['code', '```\ncode\n```\n\n```own\nx\n```'],
    'the copies',
  );
});

test('in a narrow frame of a wide page, a launcher fills the frame and can be closed', async (world) => {
  const { tab, page } = await openPage(world, { launcher: true, open: true });
  const other = await WINDOWS['a frame'](tab);
  await tab.composer.waitFor();
  await page.evaluate(() => void (window.other.frameElement.width = 360));
  await moveOut(page);
  await other.locator('.panel[aria-modal]').getByRole('button', { name: 'Close chat' }).click();
  await until(() => page.evaluate(() => !window.chat.open), 'the panel to close');
});

test('a frame that is printed has the turns that were not loaded', async (world) => {
  const { agent, tab, page } = await openPage(world);
  agent.onRun = (run) => run.finish('Answer');
  for (let index = 0; index < 22; index++) await tab.evaluate((chat, text) => chat.send(text), `Question ${index}.`);
  await until(() => agent.runs.length === 22, 'every answer', 60_000);
  await tab.untilStatus('idle');
  await tab.reload();
  await tab.untilShown('Question 21.');
  await tab.evaluate((chat) => void (window.chat = chat));
  await WINDOWS['a frame'](tab);
  await moveOut(page);
  const onPaper = () => {
    window.other.dispatchEvent(new Event('beforeprint'));
    const text = window.chat.shadowRoot.textContent;
    window.other.dispatchEvent(new Event('afterprint'));
    return text.includes('Question 0.') && !window.chat.shadowRoot.textContent.includes('Question 0.');
  };
  await until(() => page.evaluate(onPaper), 'the first question on paper');
});
