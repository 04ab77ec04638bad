// Sites with workers, paths and routing of their own.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test, until, workerPaths } from '../../support/e2e.js';
import { acrossNavigation, acrossPages, SCRIPT, warnings, WORKER } from './support.js';

const SITE_WORKER = `
  addEventListener('activate', (event) => event.waitUntil(clients.claim()));
  addEventListener('fetch', (event) => {
    if (event.request.url.endsWith('/who')) event.respondWith(new Response('the site'));
  });`;

for (const place of ['the site', 'another origin']) {
  test(`a site's root worker stays in control, with the script on ${place}`, async (world) => {
    const { site } = world;
    const { origin } = place === 'the site' ? site : await world.startSite();
    site.file('/agent-chat-sw.js', `importScripts('${origin}${WORKER}');`);
    const siteWorker = site.file('/sw.js', SITE_WORKER);
    const earlier = await world.open({ script: null, attributes: null });
    await earlier.page.evaluate(async () => void (await navigator.serviceWorker.register('/sw.js')));
    await until(() => earlier.page.evaluate(() => !!navigator.serviceWorker.controller));

    const { tab } = await acrossPages(world, 'service-worker', { script: origin + SCRIPT });
    for (const { page } of [earlier, tab]) {
      assert.equal(await page.evaluate(() => navigator.serviceWorker.controller.scriptURL), siteWorker);
      assert.equal(await page.evaluate(async () => (await fetch('/who')).text()), 'the site');
    }
  });
}

test('a site under a sub-path needs no setting, and relative URLs work', async ({ site, startAgent, open }) => {
  site.mount('/shop/agent-chat/', (request, response) => {
    const file = new URL(request.url.replace('/shop/agent-chat/', '../../../dist/'), import.meta.url);
    response.writeHead(200, { 'content-type': 'text/javascript' }).end(readFileSync(file));
  });
  const agent = await startAgent('none', { site });
  const page = (path, up) =>
    site.page({
      path,
      script: `${up}agent-chat/agent-chat.js`,
      attributes: { ...agent.attributes, endpoint: `${up}..${new URL(agent.attributes.endpoint).pathname}` },
    });
  const tab = await open(page('/shop/', ''));

  await acrossNavigation(tab, agent, 'service-worker', () => tab.goto(page('/shop/items/lamp', '../')));
  assert.deepEqual(
    site.requests.map(({ path }) => path).filter((path) => !/^\/(shop|api)\//.test(path)),
    [],
  );
});

test('a site under a sub-path names its one-line worker file', async (world) => {
  const cdn = await world.startSite();
  world.site.file('/shop/chat-worker.js', `importScripts('${cdn.origin}${WORKER}');`);
  const attributes = { worker: '/shop/chat-worker.js' };
  await acrossPages(world, 'service-worker', { script: cdn.origin + SCRIPT, attributes });
});

for (const [place, home] of [
  ['the site', 'page'],
  ['another origin', 'shared-worker'],
]) {
  test(`an app that answers the worker's URL with HTML still chats, with the script on ${place}`, async (world) => {
    const { site } = world;
    const { origin } = place === 'the site' ? site : await world.startSite();
    for (const path of [...workerPaths(), '/agent-chat-sw.js']) site.page({ path, script: null, attributes: null });

    const { tab } = await acrossPages(world, home, { script: origin + SCRIPT });
    assert.match(await until(() => warnings(tab)[0]), /text\/html/);
    assert.deepEqual(tab.details('error'), []);
  });
}

test("a page's own module loader, globals and base URL are left alone", async (world) => {
  const head = `<base href="http://127.0.0.1:1/"><script>
    var defined = 0, exports = {}, module = { exports }, origin = 'Lisbon';
    function define() { defined++ }
    define.amd = {};
  </script>`;
  const { origin } = await world.startSite();
  const { tab } = await acrossPages(world, 'page', { head, script: origin + SCRIPT, attributes: { worker: 'off' } });
  assert.deepEqual(await tab.page.evaluate(() => [window.defined, window.exports]), [0, {}]);
});
