// A chunk of Markdown that fails, or that is slow.
import assert from 'node:assert/strict';
import { chunkPath, holdBack } from '../embed/support.js';
import { test, until, untilEqual } from '../../support/e2e.js';
import { openRun } from './support.js';

const CODE = '```python\nimport tea\n```';

for (const [chunk, source, drawn] of [
  ['syntax', 'So $x^2$.', 'math'],
  ['maths', 'So $x^2$.', 'math'],
  ['entity-table', '**&hearts;**', 'strong:text-is("♥")'],
  ['highlighter', CODE, '.md-kwd'],
  ['python', CODE, '.md-kwd'],
]) {
  test(`the host hears once that the ${chunk} chunk failed, and every text is drawn when it loads`, async (world) => {
    const { tab, run } = await openRun(world);
    world.site.missing.add(chunkPath(chunk));
    for (const id of ['a', 'b']) {
      run.emit({ type: 'text-start', id }, { type: 'text-delta', id, delta: source }, { type: 'text-end', id });
    }
    run.finish();
    const { code, message } = await tab.untilError();
    assert.equal(code, 'http');
    assert.ok(message.includes(chunkPath(chunk)), message);
    await tab.untilStatus('idle');
    world.site.missing.clear();
    await untilEqual(() => tab.chat.locator(drawn).count(), 2);
    assert.equal(tab.details('error').length, 1);
  });
}

test('an answer does not wait for a chunk that hangs', async (world) => {
  const release = await holdBack(world, chunkPath('syntax'));
  const { tab, run } = await openRun(world);
  run.finish('Water is H<sub>2</sub>O.');
  await tab.untilShown('Water is H<sub>2</sub>O.');
  release();
  await tab.chat.locator('sub').waitFor();
});

for (const fault of ['is missing', 'hangs']) {
  test(`a text that has left the page is not kept for a grammar that ${fault}`, async (world) => {
    if (fault === 'hangs') await holdBack(world, chunkPath('python'));
    else world.site.missing.add(chunkPath('python'));
    const { tab, run } = await openRun(world);
    run.finish(CODE);
    await tab.untilStatus('idle');
    await tab.untilShown('import tea');
    // A locator's handle would keep the node.
    await tab.evaluate((chat) => {
      window.text = new WeakRef(chat.shadowRoot.querySelector('.md'));
      return chat.newConversation();
    });
    await tab.untilShown('How can I help?');
    await until(async () => {
      await tab.page.requestGC();
      return tab.page.evaluate(() => !window.text.deref());
    }, 'the text to be collected');
  });
}

test('a text that was off the page when its chunk came is drawn on its return', async (world) => {
  const release = await holdBack(world, chunkPath('maths'));
  const { tab, run } = await openRun(world);
  run.finish('So $x^2$.');
  await tab.chat.locator('.md-tex').waitFor();
  await tab.evaluate((chat) => (window.chat = chat).remove());
  const loaded = tab.page.waitForEvent('requestfinished', (request) => request.url().endsWith(chunkPath('maths')));
  release();
  await loaded;
  await tab.page.evaluate(() => document.body.append(window.chat));
  await tab.chat.locator('math').waitFor();
});
