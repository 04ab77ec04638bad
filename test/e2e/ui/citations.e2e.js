import assert from 'node:assert/strict';
import { chunk, cited, PRICES, RETURNS, SCENES, writeBlocks } from '../../support/citations.js';
import { test, untilEqual } from '../../support/e2e.js';
import { assertAccessible } from './support.js';

/** Shows the answer that a server gives in these frames. */
async function openAnswer({ site, open }, protocol, frames, attributes) {
  site.mount('/api/', (request, response) => {
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    const event = protocol === 'zeta-alpha' ? 'event: new_message\n' : '';
    response.end(
      frames.map((frame) => `${event}data: ${frame === '[DONE]' ? frame : JSON.stringify(frame)}\n\n`).join(''),
    );
  });
  const tab = await open({ attributes: { protocol, endpoint: '/api/chat', ...attributes } });
  await tab.send('Go');
  await tab.untilShown('Sources');
  return tab;
}

const blocksIn = (tab) => tab.chat.locator('.answer > .md :is(p, td, pre)').evaluateAll(writeBlocks);

const SENTENCE = 'You have 30 days{1 → returns} to send it back.';

for (const [protocol, frames] of Object.entries(SCENES)) {
  test(`${protocol}: a citation is a numbered link inside its sentence, also after a reload`, async (world) => {
    const tab = await openAnswer(world, protocol, frames);
    await untilEqual(() => blocksIn(tab), [SENTENCE]);
    await tab.reload();
    await untilEqual(() => blocksIn(tab), [SENTENCE]);
    assert.doesNotMatch(await tab.chat.getByRole('log').innerText(), /<|Processing/);
  });
}

test('a mark breaks no Markdown, and takes the place of no code', async (world) => {
  const content = [
    '🧵 **It is free.** Use `a[1]` here[1][2], see [the list](https://docs.test/list) or https://docs.test/a today.',
    '| Plan |\n|---|\n| Free |',
    '```\nb[2]\n```',
  ].join('\n\n');
  const after = (words) => [...content.slice(0, content.indexOf(words) + words.length)].length;
  const annotations = ['free.**', '`a[', '[the', 'docs.test/a', 'Free |\n', 'b[2]\n```'].map((words) =>
    cited(PRICES, after(words)),
  );
  const frames = [chunk({ content }, { citations: [RETURNS.url, PRICES.url] }), chunk({ annotations }), '[DONE]'];
  const tab = await openAnswer(world, 'openai', frames);
  const mark = '{2 → prices}';
  await untilEqual(
    () => blocksIn(tab),
    [
      `🧵 **It is free.**${mark} Use \`a[1]\`${mark} here{1 → returns}${mark}, see the list${mark} or https://docs.test/a${mark} today.`,
      `Free${mark}`,
      '`b[2]`',
    ],
  );
  await tab.chat.getByRole('link', { name: '2: Prices' }).first().waitFor();
  await assertAccessible(tab, 'citations');
});
