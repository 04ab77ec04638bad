import assert from 'node:assert/strict';
import { fetchedFiles } from '../embed/support.js';
import { test, until, untilEqual } from '../../support/e2e.js';
import { readBody } from '../../support/server.js';

/** A tool that counts its runs for all pages, and ends when the test calls `finish`. */
function setTools() {
  document.querySelector('agent-chat').tools = {
    count_stock: {
      description: 'Counts',
      execute(_, { signal }) {
        localStorage.runs = Number(localStorage.runs ?? 0) + 1;
        signal.onabort = () => (window.isAborted = true);
        return new Promise((resolve) => (window.finish = resolve));
      },
    },
  };
}

/** The agent calls the tool, and then says what came back. */
async function start({ site, open }) {
  const results = [];
  site.mount('/api/', async (request, response) => {
    if (request.method !== 'POST') return response.writeHead(204).end();
    const { role, parts } = (await readBody(request)).messages.at(-1);
    if (role === 'assistant') results.push(parts.at(-1).output ?? parts.at(-1).errorText);
    const call = { type: 'tool-input-available', toolCallId: 'c', toolName: 'count_stock', input: { shelf: 'B-4' } };
    const chunk = role === 'user' ? call : { type: 'text-delta', id: 't', delta: results.at(-1) };
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    response.end(`data: ${JSON.stringify(chunk)}\n\ndata: [DONE]\n\n`);
  });
  const attributes = { protocol: 'ai-sdk', endpoint: '/api/chat' };
  const url = site.page({ attributes, body: `<script>(${setTools})()</script>` });
  const tab = await open(url);
  const runs = (other = tab) => other.page.evaluate(() => Number(localStorage.runs ?? 0));
  const untilRunning = () => until(() => tab.page.evaluate(() => !!window.finish), 'the tool to run');
  return { tab, url, bare: site.page({ attributes }), results, runs, untilRunning };
}

test('a killed worker and a second tab do not run a call again', async (world) => {
  const { tab, url, results, runs, untilRunning } = await start(world);
  await tab.send('Go');
  await untilRunning();
  const other = await world.open(url);
  await other.chat.getByText('Count stock').click();
  await other.untilShown('B-4');
  await tab.killWorker();
  await tab.page.evaluate(() => window.finish('Seven'));
  for (const each of [tab, other]) await each.untilAnswer('Seven', 'done');
  assert.deepEqual([results, await runs()], [['Seven'], 1]);
});

for (const [how, leave] of Object.entries({
  'is reloaded': (tab) => tab.reload().then(() => tab),
  'goes to a page with no tools': (tab, { bare }) => tab.goto(bare).then(() => tab),
  'is closed': async (tab, { url }, world) => {
    const other = await world.open(url);
    return tab.close().then(() => other);
  },
})) {
  test(`a call whose page ${how} does not run again, and the agent hears that its outcome is unknown`, async (world) => {
    const scene = await start(world);
    await scene.tab.send('Go');
    await scene.untilRunning();
    const tab = await leave(scene.tab, scene, world);
    await tab.untilShown(/outcome is unknown\.$/);
    await tab.untilStatus('idle');
    assert.deepEqual([scene.results.length, await scene.runs(tab)], [1, 1]);
  });
}

test('without Web Locks, a second chat in the page does not take a running call for lost', async (world) => {
  const { tab, results, untilRunning } = await start(world);
  await tab.page.evaluate(() => Object.defineProperty(navigator, 'locks', { value: undefined }));
  await tab.send('Go');
  await untilRunning();
  await tab.evaluate((chat) => chat.after(Object.assign(chat.cloneNode(), { tools: chat.tools })));
  await tab.element(1).untilShown('Count stock');
  await tab.page.evaluate(() => window.finish('Seven'));
  await tab.untilStatus('idle');
  assert.deepEqual(results, ['Seven']);
});

test('Stop aborts the tool, also from another tab', async (world) => {
  const { tab, url, results, untilRunning } = await start(world);
  await tab.send('Go');
  await untilRunning();
  await (await world.open(url)).click('Stop');
  await until(() => tab.page.evaluate(() => window.isAborted), 'the abort');
  await tab.untilShown('Cancelled');
  assert.deepEqual(results, []);
});

test('a call that no page offers says that it waits, and runs once the visitor is back', async (world) => {
  const { tab, url, bare, untilRunning } = await start(world);
  // The tool is offered with the message, and gone by the time that it is called.
  await tab.evaluate((chat) => {
    const offers = [chat.tools];
    chat.tools = () => offers.shift() ?? {};
  });
  await tab.send('Go');
  await untilEqual(async () => (await tab.messages())[1]?.parts.length, 1, 'the call');
  await tab.goto(bare);
  await tab.untilShown('Waiting for a page that can do this');
  assert.equal(await tab.status(), 'waiting');
  await tab.goto(url);
  await untilRunning();
  await tab.page.evaluate(() => window.finish('Seven'));
  await tab.untilAnswer('Seven', 'done');
});

test('only a page that sets tools loads their code', async (world) => {
  const isLoaded = () => fetchedFiles(world.site).some((file) => /runner/.test(file));
  const agent = await world.startAgent('replay');
  const tab = await world.open({ attributes: agent.attributes });
  await tab.send('Go');
  (await agent.run()).finish('Hello');
  await tab.untilAnswer('Hello', 'done');
  await tab.button('Regenerate').waitFor();
  assert.equal(isLoaded(), false);
  await tab.evaluate(setTools);
  await until(isLoaded, 'the code');
});
