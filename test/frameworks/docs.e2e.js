// Runs the tag and the route of each page of docs/back-ends, as they stand.
import './quiet.js';
import assert from 'node:assert/strict';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { createPlayers } from '../../demo/players/index.ts';
import { test, until } from '../support/e2e.js';
import { listen, reply } from '../support/server.js';
import { toNodeHandler } from './bridge.js';
import { startModel } from './model.js';
import { scene } from './servers/langgraph-agent.js';
import { origin as langgraph } from './servers/langgraph.js';

const DOCS = path.join(import.meta.dirname, '../../docs');

/** The back ends that a scripted server stands in for, and the path under which it has their API. */
const SCRIPTED = {
  agentflow: '',
  inkeep: '',
  flowai: '',
  'zeta-alpha': '/chat',
  'openai-responses': '/v1',
  n8n: '',
};

const blockOf = (page, opening) =>
  new RegExp(`\`\`\`\\w+\\n(${opening}.*?)\`\`\``, 's').exec(readFileSync(path.join(DOCS, page), 'utf8'))[1];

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
  test(`the tag and the route of ${page} give an answer`, async ({ site, open }, t) => {
    const model = await startModel();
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
