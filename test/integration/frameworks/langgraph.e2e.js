import './quiet.js';
import assert from 'node:assert/strict';
import { test, until, untilEqual } from '../../support/e2e.js';
import { ask, askForRefund, openFramework, PAGE_TOOLS, testFramework } from './scenarios.js';
import { createProxy, origin } from './servers/langgraph.js';

const attributes = { protocol: 'langgraph' };
const framework = { attributes, createRoute: createProxy, resumes: true };

// The server's events do not carry this model's finish reason, and it has no tools in the client.
testFramework('LangGraph', { ...framework, lacks: ['the token limit', ...PAGE_TOOLS] });

const threadOf = (site) =>
  /threads\/([^/]+)/.exec(site.requests.find(({ path }) => path.includes('/threads/')).path)[1];
const runsOf = async (site) => (await fetch(`${origin}/threads/${threadOf(site)}/runs`)).json();

test('LangGraph: a graph’s own interrupts are questions, also several at once', async (world, t) => {
  const interview = { ...attributes, body: { assistant_id: 'interview' } };
  const { tab } = await openFramework(world, t, { ...framework, attributes: interview });
  await tab.send('Order');
  await tab.untilShown('Which size?');
  await tab.reload();
  await tab.click('Large');
  await tab.click('false');
  for (const [question, answer] of [
    ['Which street?', 'Mill Lane'],
    ['Which town?', 'Ely'],
  ]) {
    const card = tab.chat.locator('.request', { hasText: question });
    await card.getByRole('textbox').fill(answer);
    await card.getByRole('textbox').press('Enter');
  }
  await tab.untilAnswer('Size Large. Wrapped: false. To Mill Lane, Ely.', 'done');
  assert.deepEqual([(await runsOf(world.site)).length, tab.details('error')], [4, []]);
});

test('LangGraph: another browser loads the thread, and decides what waits in it', async (world, t) => {
  const { tab, refunds } = await openFramework(world, t, framework);
  await ask(tab, 'Hello');
  await askForRefund(tab);
  const elsewhere = { ...attributes, endpoint: '/api/chat', user: 'other', 'conversation-id': threadOf(world.site) };
  const other = await world.open({ attributes: elsewhere });
  await other.click('Approve');
  await untilEqual(
    async () => (await other.transcript()).map(([, status, text]) => `${status}: ${text}`),
    ['done: Hello', 'done: You said: Hello', 'done: Refund it', 'done: The tool said: refunded'],
  );
  await ask(other, 'One more');
  assert.deepEqual([refunds.length, other.details('error')], [1, []]);
});

test('LangGraph: another browser joins a run in mid-answer', async (world, t) => {
  const { tab, model } = await openFramework(world, t, framework);
  await tab.send('Count slowly');
  await tab.untilAnswer('One, ', 'streaming');
  const elsewhere = { ...attributes, endpoint: '/api/chat', user: 'other', 'conversation-id': threadOf(world.site) };
  const other = await world.open({ attributes: elsewhere });
  await other.untilAnswer('One, ', 'streaming');
  model.release();
  await other.untilAnswer('One, two.', 'done');
});

test('LangGraph: a run whose reply was lost is found, and not started again', async (world, t) => {
  let losses = 1;
  const createRoute = (options) => async (request) => {
    const response = await createProxy(options)(request);
    return request.method === 'POST' && losses-- > 0 ? new Response('', { status: 504 }) : response;
  };
  const { tab } = await openFramework(world, t, { attributes, createRoute });
  await ask(tab, 'Hello');
  assert.equal((await runsOf(world.site)).length, 1);
});

test('LangGraph: Stop while a tool runs, or at an approval, does not spoil the thread', async (world, t) => {
  const tool = { isRunning: false };
  const refund = () => new Promise(() => (tool.isRunning = true));
  const { tab, model } = await openFramework(world, t, {
    attributes,
    createRoute: (options) => createProxy({ ...options, refund }),
  });
  await askForRefund(tab);
  await tab.evaluate((chat) => chat.stop());
  await ask(tab, 'Hello');
  await askForRefund(tab);
  await tab.click('Approve');
  await until(() => tool.isRunning, 'the tool');
  await tab.click('Stop');
  await ask(tab, 'One more');
  assert.deepEqual([model.refusals, tab.details('error')], [[], []]);
});

test('LangGraph: Regenerate takes the earlier answer out of the thread, with its calls', async (world, t) => {
  const { tab, model } = await openFramework(world, t, framework);
  await ask(tab, 'Hello');
  await tab.send('Look it up');
  await tab.untilAnswer('The tool said: shipped', 'done');
  await tab.click('Regenerate');
  await untilEqual(() => model.requests.length, 5, "the model's requests");
  await tab.untilAnswer('The tool said: shipped', 'done');
  assert.deepEqual(model.requests[3].messages, model.requests[1].messages);
});

/** The texts of the messages that the model last got. */
const lastAsked = (model) =>
  model.requests
    .at(-1)
    .messages.filter(({ role }) => role === 'user')
    .map(({ content }) => content);

async function editAndWait(tab, index, text) {
  const { length } = tab.details('message');
  await tab.evaluate((element, [index, text]) => element.edit(element.messages[index].id, text), [index, text]);
  await until(() => tab.details('message').length > length, 'the answer to the edit');
  await tab.untilStatus('idle');
}

const select = (tab, at, index) =>
  tab.evaluate((element, [at, index]) => element.selectVersion(element.messages[at].id, index), [at, index]);

test('LangGraph: an edit forks the thread, and each version goes on from its own end', async (world, t) => {
  const { tab, model } = await openFramework(world, t, framework);
  for (const text of ['One', 'Two', 'Three']) await ask(tab, text);
  const whole = model.requests.at(-1).messages;
  await editAndWait(tab, 2, 'Zwei');
  assert.deepEqual(model.requests.at(-1).messages.slice(0, -1), whole.slice(0, -3));
  await ask(tab, 'Drei');
  assert.deepEqual(lastAsked(model), ['One', 'Zwei', 'Drei']);

  await select(tab, 2, 0);
  await ask(tab, 'Four');
  assert.deepEqual(lastAsked(model), ['One', 'Two', 'Three', 'Four']);
  assert.deepEqual(model.requests.at(-1).messages.slice(0, whole.length), whole);

  await editAndWait(tab, 0, 'Eins');
  assert.deepEqual(lastAsked(model), ['Eins']);
  await select(tab, 0, 0);
  await ask(tab, 'Five');
  assert.deepEqual(lastAsked(model), ['One', 'Two', 'Three', 'Four', 'Five']);
  assert.deepEqual(tab.details('error'), []);
});

test('LangGraph: the earlier of two answers goes on with its own calls', async (world, t) => {
  const { tab, model } = await openFramework(world, t, framework);
  await tab.send('Look it up');
  await tab.untilAnswer('The tool said: shipped', 'done');
  const { serverId } = (await tab.messages())[1];
  await tab.click('Regenerate');
  await until(() => tab.details('message').length === 2, 'the second answer');
  await tab.untilStatus('idle');
  await select(tab, 1, 0);
  await ask(tab, 'Thanks');
  const roles = model.requests
    .at(-1)
    .messages.map(({ role }) => role)
    .filter((role) => role !== 'system');
  assert.deepEqual(roles, ['user', 'assistant', 'tool', 'assistant', 'user']);
  const { values } = await (await fetch(`${origin}/threads/${threadOf(world.site)}/state`)).json();
  assert.equal(values.messages[3].id, serverId);
});

test('LangGraph: Regenerate also replaces a message that a node wrote without an id', async (world, t) => {
  const greeter = { ...attributes, body: { assistant_id: 'greeter' } };
  const { tab } = await openFramework(world, t, { ...framework, attributes: greeter });
  await tab.send('Hello');
  await tab.untilAnswer('The thread has 1.', 'done');
  await tab.click('Regenerate');
  await until(() => tab.details('message').length === 2, 'the second answer');
  await tab.untilAnswer('The thread has 1.', 'done');
});
