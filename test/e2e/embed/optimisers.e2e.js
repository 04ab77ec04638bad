// A site's optimiser takes agent-chat.js away from the chat's other files.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { bundle } from '../../support/bundle.js';
import { test, until } from '../../support/e2e.js';
import { DIST } from '../../support/site.js';
import { acrossPages, begin, fetchedFiles, finish, footprintOf, warnings } from './support.js';

const source = () => readFileSync(`${DIST}/agent-chat.js`, 'utf8');
const combined = (site) => site.file('/cache/all-1f3.js', `var before = 1;\n${source()}\nvar after = 2;`);

const PAGES = {
  combined: (site) => ({ script: combined(site) }),
  moved: (site) => ({ script: site.file('/cache/min/agent-chat.js', source()) }),
  inlined: () => ({ script: null, head: `<script>${source().replaceAll('<!--', '\\x3c!--')}</script>` }),
};

for (const [how, pageOf] of Object.entries(PAGES)) {
  test(`with assets, a script that was ${how} finds its chunks, its language and its worker`, async (world) => {
    const attributes = { assets: how === 'moved' ? '/agent-chat' : '/agent-chat/', locale: 'de' };
    const { tab } = await acrossPages(world, 'service-worker', { ...pageOf(world.site), attributes });
    await tab.button('Senden').waitFor();
    assert.deepEqual(tab.console, []);
  });
}

test('without assets, the console says to set it, and setting it then brings the chat', async (world) => {
  const { site, startAgent, open } = world;
  const agent = await startAgent('none', { site });
  const tab = await open({ script: combined(site), attributes: agent.attributes });
  await tab.untilTold('Part of the chat could not be loaded', /\/cache\/agent-chat-.+set the assets attribute/);
  assert.match(warnings(tab).join(), /set the assets attribute/);

  await tab.evaluate((chat) => void (chat.assets = '/agent-chat/'));
  await finish(tab, agent, await begin(tab, agent));
  assert.equal(await tab.runsIn(), 'service-worker');
});

test("a script that was moved to a CDN takes the site's own worker", async (world) => {
  const script = combined(await world.startSite());
  await acrossPages(world, 'service-worker', { script, attributes: { assets: '/agent-chat/' } });
});

test('a script that was copied from a CDN takes its chunks from there', async (world) => {
  const cdn = await world.startSite();
  const attributes = { assets: `${cdn.origin}/agent-chat/`, worker: 'off' };
  const { tab } = await acrossPages(world, 'page', { script: combined(world.site), attributes });
  assert.deepEqual(tab.details('error'), []);
});

test('where the files are beside the script, markup cannot have code loaded from a third origin', async (world) => {
  const other = await world.startSite();
  await acrossPages(world, 'service-worker', { attributes: { assets: `${other.origin}/agent-chat/` } });
  assert.deepEqual(other.requests, []);
});

test('assets that is no URL is reported with its remedy', async ({ open }) => {
  const tab = await open({ attributes: { endpoint: '/api/chat', assets: 'data:,' } });
  const { code, message } = await tab.untilError();
  assert.equal(code, 'config');
  assert.match(message, /^assets is not a usable URL\. Give an http or https URL/);
});

test("a bundled Chat takes its protocol's worker from assets", async ({ site, startAgent, open }) => {
  const { endpoint, protocol } = (await startAgent('replay', { site })).attributes;
  const options = JSON.stringify({ endpoint, protocol, assets: '/agent-chat/' });
  const script = await bundle(`import { Chat } from 'agent-chat/client'; window.chat = new Chat(${options});`);
  const tab = await open({ attributes: null, script: site.file('/app.js', script) });
  assert.equal(await until(() => tab.page.evaluate(() => window.chat.runsIn), 'runsIn'), 'service-worker');
  assert.deepEqual(fetchedFiles(site), ['agent-chat-sw-ai-sdk.js']);
  assert.equal((await footprintOf(tab)).workers.length, 1);
});
