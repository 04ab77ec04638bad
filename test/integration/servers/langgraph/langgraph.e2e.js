import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test, until, untilEqual } from '../../../support/e2e.js';
import { toNodeHandler } from '../../frameworks/bridge.js';
import { blockOf } from '../../frameworks/docs.js';
import { ask, askForRefund, DECISIONS, PAGE_TOOLS, partsOf, untilToolAnswered } from '../../frameworks/scenarios.js';
import { forwardTo, useServer } from '../harness.js';

const server = useServer(import.meta.dirname);
const graph = (assistant_id, more) => ({ attributes: { protocol: 'langgraph', body: { assistant_id }, ...more } });

const threadOf = ({ site }) => /threads\/([^/]+)/.exec(site.requests.find(({ path }) => /threads/.test(path)).path)[1];
const runsOf = async (world) => (await fetch(`${server.origin}/threads/${threadOf(world)}/runs`)).json();
const textsOf = async (tab) => (await tab.transcript()).map(([, , text]) => text);

function openElsewhere(world, name) {
  const place = { endpoint: '/api/chat', user: 'other', 'conversation-id': threadOf(world) };
  return world.open(graph(name, place));
}

const failure = /^The run failed with OpenAIInvalidRequestError\./;
// Python's ChatOpenAI drops `reasoning_content`, and the protocol has no tools in the client.
const lacks = ['reasoning', 'Stop during reasoning', ...PAGE_TOOLS];
server.testLifeCycle('LangGraph', { ...graph('agent'), resumes: true, failure, lacks });
server.testLifeCycle('LangGraph, per call', { ...graph('per_call'), only: DECISIONS });
server.testLifeCycle('LangGraph, an agent as a node', { ...graph('nested'), only: [...DECISIONS, 'Stop'] });

server.test('the usual approval node pays only after Approve', graph('approval_node'), async ({ tab, refunds }) => {
  const refusals = [
    async () => {
      await tab.chat.locator('.request').getByRole('textbox').fill('no');
      await tab.click('Reply');
    },
    () => tab.click('Deny'),
  ];
  for (const refuse of refusals) {
    await askForRefund(tab);
    await refuse();
    await tab.untilAnswer('Nothing was paid.', 'done');
  }
  await askForRefund(tab);
  await ask(tab, 'Never mind');
  assert.deepEqual(refunds, []);
  await askForRefund(tab);
  await tab.click('Approve');
  await tab.untilAnswer('refunded', 'done');
  assert.equal(refunds.length, 1);
});

for (const name of ['boolean_schema', 'object_schema']) {
  server.test(`an interrupt with the schema of ${name} is an approval`, graph(name), async ({ tab, refunds }) => {
    await askForRefund(tab);
    await tab.click('Deny');
    await tab.untilAnswer('Nothing was paid.', 'done');
    await askForRefund(tab);
    await tab.click('Approve');
    await tab.untilAnswer('refunded', 'done');
    assert.equal(refunds.length, 1);
  });
}

for (const name of ['with_breakpoint', 'no_rejecting']) {
  server.test(`Deny starts no run of ${name}, and Approve does`, graph(name), async ({ tab, refunds, world }) => {
    await askForRefund(tab);
    await tab.click('Deny');
    await tab.untilStatus('idle');
    assert.equal((await runsOf(world)).length, 1);
    await askForRefund(tab);
    assert.deepEqual(refunds, []);
    await tab.click('Approve');
    assert.deepEqual([await untilToolAnswered(tab), refunds.length], [['refund: done'], 1]);
  });
}

server.test('a review that allows only `respond` takes the result', graph('responding'), async ({ tab, refunds }) => {
  await askForRefund(tab);
  await tab.chat.locator('.request', { hasText: 'What did the bank say?' }).getByRole('textbox').fill('Paid');
  await tab.click('Reply');
  await tab.untilAnswer('The tool said: Paid', 'done');
  assert.deepEqual(refunds, []);
});

server.test('the words of an agent inside a tool stay in its card', graph('delegating'), async ({ tab }) => {
  await tab.send('Look it up');
  await tab.untilAnswer('The tool said: shipped', 'done');
  assert.equal((await partsOf(tab, 'tool'))[0].text, 'You said: Where is A-17?');
});

server.test("a router's words and calls are not in the answer", graph('routing'), async ({ tab }) => {
  await ask(tab, 'Hello');
  assert.deepEqual(await partsOf(tab, 'tool'), []);
});

server.test('a message that a guard removes is not in the answer', graph('guarded'), async ({ tab }) => {
  await tab.send('A secret');
  await tab.untilAnswer('I cannot say.', 'done');
});

server.test('a run that the server tries again shows once', graph('faltering'), async ({ tab, model }) => {
  await ask(tab, 'Falter');
  assert.equal(model.requests.length, 2);
});

const oneMore = async (tab) => {
  await tab.send('One more');
  await tab.untilAnswer('You said: One more Noted.', 'done');
};

server.test("a critic's note is not the visitor's", { ...graph('criticising'), oneMore }, async ({ tab }) => {
  await tab.send('Hello');
  await tab.untilAnswer('You said: Hello Noted.', 'done');
  // The first message of a page waits for a look at the thread.
  await tab.reload();
  await oneMore(tab);
  assert.deepEqual(await textsOf(tab), ['Hello', 'You said: Hello Noted.', 'One more', 'You said: One more Noted.']);
});

server.test('a summary shows on no device', graph('summarising'), async ({ tab, model, world }) => {
  for (const text of ['One', 'Two', 'Three']) await ask(tab, text);
  assert.match(model.requests.at(-1).messages[0].content, /summary of the conversation/);
  const other = await openElsewhere(world, 'summarising');
  await untilEqual(() => textsOf(other), ['You said: Two', 'Three', 'You said: Three']);
});

server.test('another device decides at a breakpoint', graph('with_breakpoint'), async ({ tab, refunds, world }) => {
  await askForRefund(tab);
  const other = await openElsewhere(world, 'with_breakpoint');
  await other.click('Approve');
  assert.deepEqual([await untilToolAnswered(other), refunds.length], [['refund: done'], 1]);
});

server.test('an edit forks the thread', graph('agent'), async ({ tab, model }) => {
  for (const text of ['One', 'Two']) await ask(tab, text);
  await tab.evaluate((chat) => chat.edit(chat.messages[2].id, 'Zwei'));
  await tab.untilAnswer('You said: Zwei', 'done');
  assert.deepEqual(
    model.requests.at(-1).messages.map(({ content }) => content),
    ['One', 'You said: One', 'Zwei'],
  );
});

const LISTENING = graph('agent', { routes: { live: '/api/chat/threads/{conversationId}/stream' } });

async function startRun(world, assistant_id, messages) {
  const body = JSON.stringify({
    assistant_id,
    input: { messages },
    stream_mode: 'messages-tuple',
    stream_resumable: true,
  });
  const headers = { 'content-type': 'application/json' };
  const response = await fetch(`${server.origin}/threads/${threadOf(world)}/runs`, { method: 'POST', headers, body });
  assert.equal(response.status, 200);
}

server.test('runs that something else began show up', LISTENING, async ({ tab, model, world }) => {
  await ask(tab, 'Hello');
  await startRun(world, 'agent', [{ type: 'human', content: 'Count slowly' }]);
  await tab.untilAnswer('One, ', 'streaming');
  model.release();
  await tab.untilAnswer('One, two.', 'done');
  await startRun(world, 'reporting', []);
  const expected = ['Hello', 'You said: Hello', 'Count slowly', 'One, two.', 'The report is ready.'];
  await untilEqual(() => textsOf(tab), expected);
});

test('the tag and the Python route of the docs give an answer, also after Stop', async ({ site, open }) => {
  const page = 'back-ends/langgraph.md';
  const { launch, python, source, freePort } = server.stage;
  assert.equal(blockOf(page, '# route.py'), readFileSync(`${source}/route.py`, 'utf8'));
  const port = await freePort();
  const env = { AGENT_URL: server.origin, AGENT_KEY: 'secret', PYTHONPATH: source, PYTHONDONTWRITEBYTECODE: '1' };
  await launch(python, ['-m', 'uvicorn', 'route:app', '--host=127.0.0.1', `--port=${port}`], { env, port });
  site.mount('/api/', toNodeHandler(forwardTo(`http://127.0.0.1:${port}`)));
  server.model.reset();
  const tab = await open({ attributes: null, body: blockOf(page, '<agent-chat') });
  await tab.send('Count slowly');
  await tab.untilAnswer('One, ', 'streaming');
  await tab.click('Stop');
  await until(() => server.model.aborted, 'the end of the run');
  await ask(tab, 'Hello');
  assert.deepEqual(tab.details('error'), []);
});
