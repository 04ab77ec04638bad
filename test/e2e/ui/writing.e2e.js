import assert from 'node:assert/strict';
import { test, untilEqual } from '../../support/e2e.js';
import { askNext, prompts, turn } from '../../support/steps.js';
import { frames, openChat, openRun } from './support.js';

const untilDraft = (tab, text) => untilEqual(() => tab.composer.inputValue(), text, 'the draft');

test("an input method's Enter sends nothing, and two plain ones send once", async (world) => {
  const { agent, tab } = await openChat(world);
  agent.onRun = (run) => run.finish('はい');
  await tab.composer.fill('にほん');
  await tab.composer.dispatchEvent('keydown', { key: 'Enter', isComposing: true });
  await tab.composer.dispatchEvent('compositionend');
  await tab.composer.dispatchEvent('keydown', { key: 'Enter', keyCode: 229 });
  assert.equal(await tab.composer.inputValue(), 'にほん');
  await tab.composer.evaluate((field) => {
    for (let count = 0; count < 2; count++) field.dispatchEvent(new KeyboardEvent('keydown', { key: 'Enter' }));
  });
  await tab.untilAnswer('はい', 'done');
  await tab.send('Next');
  await tab.untilTranscript([...turn('にほん', 'はい'), ...turn('Next', 'はい')]);
});

test('Shift+Enter adds a line, and the composer grows up to a limit', async (world) => {
  const { agent, tab } = await openChat(world);
  const height = () => frames(tab).then(async () => (await tab.composer.boundingBox()).height);
  const oneLine = await height();
  await tab.composer.fill('One');
  await tab.composer.press('Shift+Enter');
  await tab.composer.pressSequentially('Two');
  assert.equal(await height(), oneLine + 24);
  await tab.click('Send');
  assert.equal((await agent.run()).prompt, 'One\nTwo');
  assert.equal(await height(), oneLine);
  await tab.composer.fill('Line\n'.repeat(100));
  assert.ok((await height()) < 200);
});

test('a draft survives navigation, belongs to its conversation and user, and goes with clear()', async (world) => {
  const { agent, tab } = await openChat(world, { user: 'first' });
  const stored = () => tab.page.evaluate(() => JSON.stringify([{ ...localStorage }, { ...sessionStorage }]));
  await tab.untilShown('How can I help?');
  await tab.composer.fill('Unsent words');
  await tab.reload();
  await untilDraft(tab, 'Unsent words');
  await tab.composer.press('Enter');
  (await agent.run()).finish('Heard.');
  await tab.untilAnswer('Heard.', 'done');
  assert.doesNotMatch(await stored(), /Unsent words/);

  await tab.composer.fill('Private words');
  await tab.evaluate((chat) => (chat.user = 'second'));
  await untilDraft(tab, '');
  await tab.evaluate((chat) => (chat.user = 'first'));
  await untilDraft(tab, 'Private words');
  await tab.evaluate((chat) => chat.clear());
  assert.equal(await tab.composer.inputValue(), '');
  assert.doesNotMatch(await stored(), /Private words/);
  await tab.untilShown('How can I help?');
  assert.equal(await tab.chat.getByText('Heard.').count(), 0);
});

test('a message typed during a run is queued, and withdrawing it gives its text back', async (world) => {
  const { agent, tab, run } = await openRun(world);
  await tab.composer.fill('Second thoughts');
  await tab.click('Send');
  await tab.untilShown('Queued');
  await tab.composer.fill('Newer');
  await tab.click('Withdraw');
  await untilDraft(tab, 'Second thoughts\n\nNewer');
  run.finish('Done.');
  await askNext(tab, agent);
  assert.deepEqual(prompts(agent), ['Question', 'Next']);
});

test('a message that is refused stays in the composer, with the cause and the remedy', async (world) => {
  const { tab } = await openChat(world, { limits: { message: 5 } });
  await tab.send('Far too long');
  await tab.untilTold('more than the chat can take', /raise limits.message/);
  assert.equal(await tab.composer.inputValue(), 'Far too long');
  assert.equal((await tab.untilError()).code, 'limit');
  await tab.reload();
  await untilDraft(tab, 'Far too long');
});

test('a suggestion sends on one click, and only once on two', async (world) => {
  const { agent, tab } = await openChat(world, { suggestions: ['Where is my order?', 'Hello, there'] });
  await tab.button('Hello, there').dblclick();
  (await agent.run()).finish('Hello.');
  await askNext(tab, agent);
  assert.deepEqual(prompts(agent), ['Hello, there', 'Next']);
});

test("typing reaches none of the host's shortcuts", async (world) => {
  const body = `<script>keys = []; for (const type of ['keydown', 'keypress', 'keyup'])
    document.addEventListener(type, (event) => keys.push(event.key));</script>`;
  const { tab } = await openChat(world, {}, { body });
  await tab.composer.pressSequentially('s/f');
  assert.equal(await tab.composer.inputValue(), 's/f');
  assert.deepEqual(await tab.page.evaluate(() => window.keys), []);
});

test("the host's CSS changes nothing inside, and each message has its own direction", async (world) => {
  const { tab, run } = await openRun(world);
  run.finish('שלום עולם\n\nHello world');
  await tab.button('Regenerate').waitFor();
  await tab.send('مرحبا');
  await tab.button('Stop').waitFor();
  await tab.untilStatus('streaming');
  await frames(tab);
  const looks = () =>
    tab.chat.locator('h2, p, textarea, button, [part=user-message]').evaluateAll((nodes) =>
      nodes.map((node) => {
        const { font, color, letterSpacing, textTransform, textAlign } = getComputedStyle(node);
        return [font, color, letterSpacing, textTransform, textAlign, node.offsetWidth, node.offsetHeight];
      }),
    );
  const before = await looks();
  await tab.page.addStyleTag({
    content: `html { font-size: 10px } body * { font: italic 900 31px/3 serif !important; color: red !important;
      letter-spacing: 4px; text-transform: uppercase; text-align: right; white-space: pre }`,
  });
  assert.deepEqual(await looks(), before);
  const style = (locator, name) => locator.evaluate((node, name) => getComputedStyle(node)[name], name);
  const direction = (text) => style(tab.chat.getByRole('log').getByText(text), 'direction');
  const directions = await Promise.all(['Question', 'שלום', 'Hello world', 'مرحبا'].map(direction));
  assert.deepEqual(directions, ['ltr', 'rtl', 'ltr', 'rtl']);
  assert.equal(await style(tab.composer, 'fontSize'), '16px');
});
