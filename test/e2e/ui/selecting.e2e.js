// The pointer, while the view follows an answer.
import assert from 'node:assert/strict';
import { test, untilEqual } from '../../support/e2e.js';
import { frames, openRun, paragraphs } from './support.js';

const gapOf = (tab) =>
  tab.chat.locator('.log').evaluate((log) => Math.round(log.scrollHeight - log.scrollTop - log.clientHeight));

/** Presses on a line near the end of an answer that is being followed. */
async function pressOnLine(world) {
  const { tab, run } = await openRun(world);
  run.say(paragraphs(40));
  const line = tab.chat.getByText('Paragraph 37 has');
  await tab.untilShown('Paragraph 39');
  await untilEqual(() => gapOf(tab), 0, 'the gap');
  const box = await line.boundingBox();
  const y = box.y + box.height / 2;
  await tab.page.mouse.move(box.x + 1, y);
  await tab.page.mouse.down();
  async function goOn(word) {
    run.say(paragraphs(5, word));
    await tab.untilShown(`${word} 4`);
    await frames(tab);
  }
  return { tab, line, box, y, goOn };
}

test('the view holds still during a drag to select, and afterwards', async (world) => {
  const { tab, line, box, y, goOn } = await pressOnLine(world);
  await goOn('During');
  assert.deepEqual(await line.boundingBox(), box);
  await tab.page.mouse.move(box.x + box.width - 1, y, { steps: 3 });
  await tab.page.mouse.up();
  await goOn('After');
  assert.deepEqual(await line.boundingBox(), box);
  assert.equal(await tab.page.evaluate(() => String(getSelection()).trim()), 'Paragraph 37 has a few words in it.');
  await tab.click('Jump to latest');
  await goOn('Last');
  assert.equal(await gapOf(tab), 0);
});

test('the view follows again after a press that selects nothing', async (world) => {
  const { tab, goOn } = await pressOnLine(world);
  await goOn('During');
  await tab.page.mouse.up();
  await untilEqual(() => gapOf(tab), 0, 'the gap');
  await goOn('After');
  assert.equal(await gapOf(tab), 0);
});
