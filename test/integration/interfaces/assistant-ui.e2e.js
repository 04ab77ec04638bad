import assert from 'node:assert/strict';
import { test, until, untilEqual } from '../../support/e2e.js';
import { serveApp, serveRoute } from './support.js';

test("under assistant-ui, an answer outlives reloads, the app's tool runs once, and Stop stops", async (world) => {
  const route = serveRoute(world.site);
  const tab = await world.open((await serveApp(world.site, 'assistant-ui.jsx'))());
  const { page } = tab;
  const untilShown = (...texts) => untilEqual(() => page.getByRole('article').allTextContents(), texts, 'the messages');
  async function send(text) {
    await page.getByRole('textbox').fill(text);
    await page.getByRole('button', { name: 'Send' }).click();
  }

  await send('Where am I?');
  const first = (await route.post(0)).begin('answer', 'One, ');
  await untilShown('Where am I?', 'One, ');
  await tab.reload();
  first.say('two. ').call('locate', 'call-1').finish();
  const second = (await route.post(1)).begin('answer', 'In ');
  assert.deepEqual(second.body.messages[1].parts.at(-1).output, { city: 'Oslo' });
  await untilShown('Where am I?', 'One, two. In ');
  await tab.reload();
  second.say('Oslo.').finish();
  await untilEqual(() => page.evaluate(() => window.diary().length), 3, 'the answer to end');
  await tab.reload();
  await untilShown('Where am I?', 'One, two. In Oslo.');

  await send('More');
  const third = (await route.post(2)).begin('more', 'Well');
  await tab.reload();
  await untilShown('Where am I?', 'One, two. In Oslo.', 'More', 'Well');
  await page.getByRole('button', { name: 'Stop' }).click();
  await until(() => third.isClosed, 'the stream to be closed');
  const diary = await page.evaluate(() => window.diary());
  assert.deepEqual(diary.flat().sort(), ['locate', 'onFinish', 'onFinish', 'onFinish']);
  assert.equal(route.posts.length, 3);
});
