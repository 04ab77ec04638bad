// Runs the tag and the route of each page of docs/back-ends, and the code of docs/page-tools.md, as they stand.
import './quiet.js';
import assert from 'node:assert/strict';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { createPlayers } from '../../../demo/players/index.ts';
import { test, until, untilEqual } from '../../support/e2e.js';
import { listen, reply } from '../../support/server.js';
import { snippetsOf } from '../../support/snippets.js';
import { toNodeHandler } from './bridge.js';
import { blockOf, DOCS } from './docs.js';
import { startStrictModel } from './model.js';
import { scene } from './servers/langgraph-agent.js';
import { origin as langgraph } from './servers/langgraph.js';

/** The back ends that a scripted server stands in for, and the path under which it has their API. */
const SCRIPTED = {
  agentflow: '',
  inkeep: '',
  flowai: '',
  'zeta-alpha': '/chat',
  'openai-responses': '/v1',
  n8n: '',
};

/** The folder lies where the route's imports resolve. */
async function importRoute(t, page) {
  const folder = mkdtempSync(path.join(import.meta.dirname, 'node_modules/.route-'));
  t.after(() => rmSync(folder, { recursive: true }));
  writeFileSync(path.join(folder, 'package.json'), '{"type":"module"}');
  writeFileSync(path.join(folder, 'forward.js'), blockOf('protocols.md', '// forward.js'));
  writeFileSync(path.join(folder, 'route.js'), blockOf(page, '// route.js'));
  return (await import(pathToFileURL(path.join(folder, 'route.js')))).default;
}

async function startScripted(t, name) {
  const players = createPlayers({ delay: 0 });
  const server = await listen(async (request, response) => {
    if (!request.headers.authorization?.endsWith('secret')) return reply(response, { status: 401 });
    if (!(await players.handle(request, response))) reply(response, { status: 404 });
  });
  t.after(() => server.close());
  return `${server.origin}/play/${name}${SCRIPTED[name]}`;
}

for (const file of readdirSync(path.join(DOCS, 'back-ends'))) {
  const [name, page] = [path.basename(file, '.md'), `back-ends/${file}`];
  // ../servers runs the routes in other languages.
  if (!snippetsOf(`docs/${page}`).some(({ file }) => file === 'route.js')) continue;
  test(`the tag and the route of ${page} give an answer`, async ({ site, open }, t) => {
    const model = await startStrictModel();
    t.after(() => model.close());
    scene.modelUrl = model.url;
    const agent = name in SCRIPTED ? await startScripted(t, name) : langgraph;
    Object.assign(process.env, { MODEL_URL: model.url, MODEL_KEY: 'secret', AGENT_URL: agent, AGENT_KEY: 'secret' });
    site.mount('/api/', toNodeHandler(await importRoute(t, page)));
    const tab = await open({ attributes: null, body: blockOf(page, '<agent-chat') });
    await tab.send('Hello');

    const choice = tab.chat.locator('.request').first();
    const isDone = async () => (await tab.messages())[1]?.status === 'done';
    while ((await until(async () => ((await choice.count()) ? 'asked' : isDone()), 'the answer')) === 'asked') {
      const card = await choice.elementHandle();
      await choice.getByRole('button').first().click();
      await card.waitForElementState('hidden');
    }
    assert.match((await tab.transcript())[1][2], name in SCRIPTED ? /\w+ \w+/ : /^You said: Hello$/);
    assert.deepEqual(tab.details('error'), []);
  });
}

async function openWithTools({ site, open }, t, script, head) {
  const model = await startStrictModel();
  t.after(() => model.close());
  Object.assign(process.env, { MODEL_URL: model.url, MODEL_KEY: 'secret' });
  site.mount('/api/', toNodeHandler(await importRoute(t, 'page-tools.md')));
  site.file('/tools.js', script);
  const content = { attributes: null, head, body: blockOf('page-tools.md', '<agent-chat') };
  site.page({ ...content, path: '/orders/A-17' });
  const tab = await open(content);
  await tab.chat.locator('.launcher').click();
  return { tab, model };
}

test('the page and the route of page-tools.md navigate, and ask before a refund', async (world, t) => {
  world.site.file('/orders/A-17/refund', 'ok');
  const { tab, model } = await openWithTools(world, t, blockOf('page-tools.md', '// tools.js'));
  await tab.send('Show it');
  await tab.untilAnswer('The tool said: {"shown":"A-17"}', 'done');
  assert.match(model.requests[1].messages[0].content, /"page":"\/orders\/A-17"/);
  await tab.send('Refund it');
  await tab.click('Approve');
  await tab.untilAnswer('The tool said: {"refunded":true}', 'done');
  const refunds = world.site.requests.filter(({ path }) => path.endsWith('/refund'));
  assert.deepEqual([refunds.length, model.refusals], [1, []]);
});

const WITH_WEBMCP = { onDisk: true, args: ['--enable-blink-features=WebMCP'] };

test(
  'the recipe of webmcp.md offers the tools that a page has registered with WebMCP',
  WITH_WEBMCP,
  async (world, t) => {
    const { page } = await world.open({ attributes: null });
    if (await page.evaluate(() => !document.modelContext?.executeTool)) return t.skip('This browser has no WebMCP');
    const register = () => {
      const tool = {
        description: 'Acts',
        inputSchema: { type: 'object' },
        execute: ({ order }) => `Done for ${order}`,
      };
      document.modelContext.registerTool({ ...tool, name: 'show_order', annotations: { readOnlyHint: true } });
      document.modelContext.registerTool({ ...tool, name: 'refund' });
    };
    const { tab, model } = await openWithTools(
      world,
      t,
      blockOf('webmcp.md', '// webmcp.js'),
      `<script>(${register})()</script>`,
    );
    await tab.send('Show it');
    await tab.untilAnswer('The tool said: Done for A-17', 'done');
    await tab.send('Refund it');
    await tab.click('Approve');
    await untilEqual(() => model.requests[3]?.messages.at(-1).content, 'Done for A-17');
  },
);
