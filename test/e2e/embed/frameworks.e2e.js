// Apps that bundle the package, which they import by its name.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { bundle } from '../../support/bundle.js';
import { test } from '../../support/e2e.js';
import { askNext } from '../../support/steps.js';
import { Support } from './apps/hydrated.js';
import { acrossNavigation, acrossPages, begin, finish, WORKER } from './support.js';

function bundleApp(app, format) {
  const file = join(import.meta.dirname, 'apps', app);
  return bundle(`import ${JSON.stringify(file)};`, { format });
}

const complaints = (tab) => tab.console.filter(({ type }) => type === 'warning' || type === 'error');

for (const [framework, app] of [
  ['React', 'react.jsx'],
  ['Vue', 'vue.js'],
]) {
  async function openApp({ site, startAgent, open }) {
    const agent = await startAgent('none');
    const settings = JSON.stringify({ ...agent.attributes, worker: WORKER });
    const script = site.file('/app.js', await bundleApp(app));
    const body = `<main></main><script>settings = ${settings}</script><script src="${script}"></script>`;
    const tab = await open({ script: null, attributes: null, body });
    return { agent, tab, press: (name) => tab.page.getByRole('button', { name, exact: true }).click() };
  }

  test(`${framework} sets properties and hears events, across a navigation`, async (world) => {
    const { agent, tab } = await openApp(world);
    await acrossNavigation(tab, agent, 'service-worker', () => tab.reload());

    await tab.page.locator('output', { hasText: /^done$/ }).waitFor();
    const [{ body, headers }] = agent.requestsTo('send');
    assert.deepEqual([body.tone, headers.authorization], ['dry', 'Bearer token-0']);
    assert.deepEqual(complaints(tab), []);
  });

  test(`${framework} can render equal values again without touching answer, draft or stream`, async (world) => {
    const { agent, tab, press } = await openApp(world);
    const run = await begin(tab, agent);
    await tab.composer.fill('A draft');
    const paragraph = await tab.chat.locator('p', { hasText: 'One,' }).elementHandle();
    await tab.evaluate((chat) => void (window.before = chat.messages));
    const statuses = tab.details('status').length;

    for (const count of [0, 1, 2]) await press(`Render ${count}`);
    await tab.button('Halt').waitFor({ state: 'attached' });
    assert.ok(await tab.evaluate((chat) => chat.messages === window.before));
    assert.ok(await paragraph.evaluate((node) => node.isConnected));
    assert.equal(tab.details('status').length, statuses);
    assert.equal(await tab.composer.inputValue(), 'A draft');
    await finish(tab, agent, run);

    agent.token = 'token-3';
    await askNext(tab, agent);
  });

  test(`${framework} can unmount the chat in the middle of an answer`, async (world) => {
    const { agent, tab, press } = await openApp(world);
    const run = await begin(tab, agent);
    await press('Toggle');
    await tab.chat.waitFor({ state: 'detached' });
    await press('Toggle');
    await finish(tab, agent, run);
  });
}

test('React hydrates a chat that was rendered on the server', async ({ site, startAgent, open }) => {
  const agent = await startAgent('none');
  agent.token = 'hydrated';
  const settings = { ...agent.attributes, worker: WORKER };
  const body = `<main>${renderToString(createElement(Support, settings))}</main>
    <script>settings = ${JSON.stringify(settings)}</script>
    <script src="${site.file('/app.js', await bundleApp('hydrated.js'))}"></script>`;
  const tab = await open({ script: null, attributes: null, body });
  await tab.page.waitForFunction(() => document.title === 'Hydrated');

  await acrossNavigation(tab, agent, 'service-worker', () => tab.reload());
  assert.deepEqual(complaints(tab), []);
});

test('a bundled worker and a bundled headless chat share a custom protocol', async ({ site, listen, open }) => {
  let stream;
  const { origin } = await listen((request, response) => {
    response.setHeader('access-control-allow-origin', '*').setHeader('access-control-allow-headers', '*');
    if (request.method !== 'POST') return response.end();
    stream = response.writeHead(200, { 'content-type': 'text/event-stream' });
    stream.write('data: {"word":"One, "}\n\n');
  });
  site.file('/worker.js', await bundleApp('worker.js'));
  const script = site.file('/app.js', await bundleApp('headless.js'));
  const { page } = await open({ script, attributes: null, head: `<script>endpoint = '${origin}'</script>` });
  await page.evaluate(() => window.chat.send('Question'));
  await page.waitForFunction(() => window.chat.messages[1]?.parts[0]?.text === 'One, ');
  await page.reload();

  stream.end('data: {"word":"two.","last":true}\n\n');
  await page.waitForFunction(() => window.chat.messages[1]?.status === 'done');
  assert.deepEqual(await page.evaluate(() => [window.chat.runsIn, window.chat.messages[1].parts]), [
    'service-worker',
    [{ type: 'text', text: 'One, two.' }],
  ]);
});

for (const format of ['iife', 'esm']) {
  test(`a bundle in ${format} format that has no worker files asks for /agent-chat-sw.js alone`, async (world) => {
    const { site } = world;
    site.file('/agent-chat-sw.js', `importScripts('${WORKER}');`);
    const script = site.file('/app.js', await bundleApp('bare.js', format));
    await acrossPages(world, 'service-worker', { script, module: format === 'esm' });
    const asked = site.requests.map(({ path }) => path).filter((path) => path.includes('-sw'));
    assert.deepEqual([...new Set(asked)], ['/agent-chat-sw.js', WORKER]);
  });
}
