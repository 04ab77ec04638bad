// The three ways to install. The other origin sends no CORS headers.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { test, until, untilEqual, workerPaths } from '../../support/e2e.js';
import { askNext } from '../../support/steps.js';
import { acrossPages, begin, chunkPath, finish, SCRIPT, warnings, WORKER } from './support.js';

const CLI = fileURLToPath(new URL('../../../scripts/package/cli.js', import.meta.url));

test('the files that init copies work from the tag that it prints', async (world, t) => {
  const folder = mkdtempSync(path.join(os.tmpdir(), 'agent-chat-public-'));
  t.after(() => rmSync(folder, { recursive: true }));
  const printed = execFileSync(process.execPath, [CLI, 'init', folder], { encoding: 'utf8' });
  world.site.dist = path.join(folder, 'agent-chat');

  const { tab } = await acrossPages(world, 'service-worker', { script: /<script src="(.+?)">/.exec(printed)[1] });
  assert.deepEqual(tab.console, []);
});

test('a script from another origin uses a one-line worker file at the root', async (world) => {
  const cdn = await world.startSite();
  world.site.file('/agent-chat-sw.js', `importScripts('${cdn.origin}${WORKER}');`);

  const { tab } = await acrossPages(world, 'service-worker', { script: cdn.origin + SCRIPT });
  assert.deepEqual(tab.console, []);
  assert.ok(!world.site.requests.some((request) => request.path.startsWith('/agent-chat/')));
});

test('with no file on the site, a shared worker carries the answer to the next page', async (world) => {
  const cdn = await world.startSite();
  const { tab } = await acrossPages(world, 'shared-worker', { script: cdn.origin + SCRIPT });

  const advice = await until(() => warnings(tab)[0]);
  assert.ok(advice.includes(`importScripts("${cdn.origin}${WORKER}") at /agent-chat-sw.js`), advice);
});

test('with no file on the site, a second tab joins the one stream', async ({ site, startSite, startAgent, open }) => {
  const agent = await startAgent('none');
  const url = site.page({ script: (await startSite()).origin + SCRIPT, attributes: agent.attributes });
  const first = await open(url);
  const run = await begin(first, agent);
  const second = await open(url);
  await second.untilAnswer('One, ', 'streaming');
  await first.close();

  await finish(second, agent, run);
  await askNext(second, agent);
});

test('a shared worker that has ended since the last page is replaced', async (world) => {
  const cdn = await world.startSite();
  await world.context.addInitScript((key) => {
    if (location.protocol !== 'http:' || sessionStorage.getItem(key)) return;
    const gone = URL.createObjectURL(new Blob([]));
    URL.revokeObjectURL(gone);
    sessionStorage.setItem(key, gone);
  }, `agent-chat ${cdn.origin}${WORKER}`);

  await acrossPages(world, 'shared-worker', { script: cdn.origin + SCRIPT });
});

test('where a shared worker would die with its page, the chat runs in the page', async (world) => {
  const cdn = await world.startSite();
  await world.context.addInitScript(() => {
    window.SharedWorker = class extends SharedWorker {
      constructor(url, { name }) {
        super(url, { name });
      }
    };
  });
  await acrossPages(world, 'page', { script: cdn.origin + SCRIPT });
});

test('where the policy forbids blob: workers, the chat runs in the page', async (world) => {
  const cdn = await world.startSite();
  const headers = { 'content-security-policy': `default-src 'self' ${cdn.origin}` };
  await acrossPages(world, 'page', { script: cdn.origin + SCRIPT, headers });
});

test("without the worker's script on the other origin, the chat runs in the page", async (world) => {
  const cdn = await world.startSite({ missing: [WORKER] });
  await acrossPages(world, 'page', { script: cdn.origin + SCRIPT });
});

test('with the page script alone, the error says which files to serve', async ({ site, startAgent, open }) => {
  for (const file of [...workerPaths(), chunkPath('page')]) site.missing.add(file);
  const agent = await startAgent();
  const tab = await open({ attributes: agent.attributes });

  const { code, message } = await tab.untilError();
  assert.equal(code, 'config');
  assert.match(message, /every file of dist\//);

  site.missing.clear();
  await finish(tab, agent, await begin(tab, agent));
});

test('a worker with one protocol is chosen by its URL', async (world) => {
  const attributes = { worker: '/agent-chat/agent-chat-sw-flowai.js' };
  await acrossPages(world, 'service-worker', { attributes });
  assert.ok(!world.site.requests.some((request) => request.path === WORKER));
});

test('a page whose chunks are gone says to reload, and keeps the draft', async ({ site, startAgent, open }) => {
  site.missing.add(chunkPath('page'));
  const agent = await startAgent();
  const tab = await open({ attributes: { ...agent.attributes, worker: 'off' } });
  await tab.send('Question');
  await tab.untilTold(/reload the page/, /Reload the page.*serve every file/);
  await untilEqual(() => tab.composer.inputValue(), 'Question', 'the draft');

  site.missing.clear();
  await tab.reload();
  await untilEqual(() => tab.composer.inputValue(), 'Question', 'the draft');
  await tab.composer.press('Enter');
  assert.equal((await agent.run()).prompt, 'Question');
});

for (const protocol of ['agentflow', 'ai-sdk']) {
  test(`a site's worker can import the one of ${protocol}, and register a protocol of its own`, async (world) => {
    const agent = await world.startAgent('none');
    const register = `AgentChat.registerProtocol({
      name: 'own',
      sendsHistory: true,
      send: ({ endpoint, history }) => ({ url: endpoint, body: { message: \`After \${history.length}\` } }),
      decode: (frame, out) => (out.text('Heard'), out.end()),
    });`;
    const worker = world.site.file(
      '/worker.js',
      `importScripts('/agent-chat/agent-chat-sw-${protocol}.js');${register}`,
    );
    const tab = await world.open({ attributes: { ...agent.attributes, protocol: 'own', worker } });
    for (const index of [0, 1]) {
      await tab.send('Question');
      (await agent.run(index)).finish('Anything');
      await until(() => tab.details('message').length > index, 'the answer');
    }
    assert.deepEqual(
      agent.runs.map(({ prompt }) => prompt),
      ['After 0', 'After 1'],
    );
    assert.ok(!world.site.requests.some(({ path }) => path.endsWith('/agent-chat-sw.js')), 'it needs no other file');
    assert.equal(await tab.runsIn(), 'service-worker');
  });
}
