import assert from 'node:assert/strict';
import { converse, echo } from '../faults/support.js';
import { chatHtml, test, until } from '../../support/e2e.js';
import { mountPlayer } from '../../support/players.js';
import { warnings, WORKER } from './support.js';

const workerOf = (protocol) => `/agent-chat/agent-chat-sw-${protocol}.js`;

const workersAsked = ({ requests }) => [
  ...new Set(requests.map(({ path }) => path).filter((path) => /-sw[.-]/.test(path))),
];

test("two chats with different protocols each get their protocol's worker", async ({ site, startAgent, open }) => {
  const [one, other] = [echo(await startAgent('replay')), echo(await startAgent('none'))];
  const tab = await open({ attributes: one.attributes, body: chatHtml(other.attributes) });
  for (const chat of [tab, tab.element(1)]) {
    await converse(chat, 'Question');
    assert.equal(await chat.runsIn(), 'service-worker');
  }
  assert.deepEqual(workersAsked(site).sort(), [workerOf('ai-sdk'), workerOf('flowai')]);
});

test("without the protocol's worker, the full one serves", async ({ site, startAgent, open }) => {
  site.missing.add(workerOf('flowai'));
  const tab = await open({ attributes: echo(await startAgent('none')).attributes });
  await converse(tab, 'Question');
  assert.equal(await tab.runsIn(), 'service-worker');
  assert.deepEqual(workersAsked(site), [workerOf('flowai'), WORKER]);
  assert.deepEqual(warnings(tab), []);
});

test("a protocol's worker names the protocol that the server speaks", async ({ site, startAgent, open }) => {
  const agent = echo(await startAgent('none'));
  const chunks = [{ type: 'RUN_STARTED' }, { type: 'TEXT_MESSAGE_CHUNK', delta: 'Hi' }, { type: 'RUN_FINISHED' }];
  const body = chunks.map((chunk) => `data: ${JSON.stringify(chunk)}\n\n`).join('');
  agent.answerNext('send', { headers: { 'content-type': 'text/event-stream' }, body });
  const tab = await open({ attributes: agent.attributes });
  await tab.send('Question');
  assert.match((await tab.untilError()).message, /set protocol="ag-ui"/);
  assert.deepEqual(workersAsked(site), [workerOf('flowai')]);
});

test('with a worker that lacks its built-in protocol, the chat runs in the page', async ({ startAgent, open }) => {
  const agent = echo(await startAgent('replay'));
  const tab = await open({ attributes: { ...agent.attributes, worker: workerOf('agentflow') } });
  await converse(tab, 'Question');
  assert.equal(await tab.runsIn(), 'page');
  assert.match(await until(() => warnings(tab)[0]), /"ai-sdk" is not registered in it/);
  assert.deepEqual(tab.details('error'), []);
});

test('the default worker lists and cancels work itself, so the page loads no engine', async ({ site, open }) => {
  const player = mountPlayer(site, 'agentflow');
  const { page } = await open({ attributes: null, script: null });
  await page.evaluate(
    async (options) => {
      const { Chat } = await import('/agent-chat/esm/client.js');
      const chat = new Chat(options);
      await chat.activeCalls();
      await chat.cancel('all');
    },
    { endpoint: player.attributes.endpoint, worker: workerOf('default') },
  );
  assert.deepEqual(player.paths('POST'), ['/play/agentflow/cancel/all']);
  assert.deepEqual(
    site.requests.filter(({ path }) => path.includes('/chunks/page-')),
    [],
  );
});
