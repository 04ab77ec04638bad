// A page in an old charset, whose server names none for its scripts. A browser reads those in the page's.
import assert from 'node:assert/strict';
import { test, until } from '../../support/e2e.js';
import { chatHtml } from '../../support/site.js';

const ENCODINGS = { 'windows-1252': 'latin1', shift_jis: 'latin1', 'utf-16le': 'utf16le' };

async function openIn(charset, { site, startAgent, open }, attributes) {
  const agent = await startAgent('replay', { site });
  // Nothing in ASCII can be read as UTF-16, so such a page says so for each of its scripts.
  const script = `<script src="/agent-chat/agent-chat.js"${charset === 'utf-16le' ? ' charset="utf-8"' : ''}></script>`;
  const page = `<!doctype html><title>Shop</title>${script}${chatHtml({ ...agent.attributes, ...attributes })}`;
  const headers = { 'content-type': `text/html; charset=${charset}` };
  const tab = await open(site.file('/shop', Buffer.from(page, ENCODINGS[charset]), headers));
  assert.equal((await tab.page.evaluate(() => document.characterSet)).toLowerCase(), charset);
  return { agent, tab };
}

for (const charset of Object.keys(ENCODINGS)) {
  test(`a ${charset} page shows formulas and translated labels`, async (world) => {
    const { agent, tab } = await openIn(charset, world, { locale: 'ja' });
    await tab.button('送信').waitFor();
    await tab.send('Question');
    (await agent.run()).finish('So $$\\sum_i x_i \\le \\int f$$');
    await until(async () => /∑.*≤.*∫/.test(await tab.chat.locator('math').textContent()), 'the formula');
    assert.deepEqual(tab.details('error'), []);
  });
}

test("a link's query is in UTF-8 on a windows-1252 page", async (world) => {
  const { agent, tab } = await openIn('windows-1252', world);
  await tab.send('Question');
  (await agent.run()).finish('See [the results](/search?q=日本é).');
  const search = await tab.chat.getByRole('link', { name: 'the results' }).evaluate((link) => link.search);
  assert.equal(search, `?q=${encodeURIComponent('日本é')}`);
});
