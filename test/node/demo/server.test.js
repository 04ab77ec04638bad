import assert from 'node:assert/strict';
import { test } from 'node:test';
import { scriptedAgent } from '../../../demo/server/agent.ts';
import { answerTo } from '../../../demo/server/script.ts';
import { demoApp } from '../../support/demo.js';
import { startDemo } from '../../support/processes.js';
import { listen } from '../../support/server.js';

const CHAT = '/api/v1/agent/demo/chat';
const QUESTION = 'Which backends work?';
const SUBMISSION = { message: QUESTION, conversation_id: 'talk', message_id: 'first', stream: true };
const UI_SUBMISSION = {
  id: 'talk',
  messages: [{ id: 'first', role: 'user', parts: [{ type: 'text', text: QUESTION }] }],
};

/** `delay` is the milliseconds between the model's words. */
async function start(t, delay = 0) {
  const { origin, close } = await listen(demoApp({ agent: scriptedAgent(delay) }));
  t.after(close);
  return {
    get: (path) => fetch(origin + path),
    post: (path, body, headers) => fetch(origin + path, { method: 'POST', body: JSON.stringify(body), headers }),
  };
}

async function eventsOf(response) {
  return [...(await response.text()).matchAll(/^data: (\{.*)$/gm)].map(([, json]) => JSON.parse(json));
}

test('a run goes on after its listener leaves, and a repeat of its message gets 409', async (t) => {
  const { get, post } = await start(t, 1);
  await (await post(CHAT, SUBMISSION)).body.cancel();
  assert.equal((await post(CHAT, SUBMISSION)).status, 409);

  const events = await eventsOf(await get('/api/v1/conversations/talk/stream'));
  assert.deepEqual([events[0].type, events.at(-1).type], ['conversation_snapshot', 'conversation_stream_complete']);
  assert.deepEqual(
    events.at(-2).content.messages.map(({ content }) => content),
    [QUESTION, answerTo(QUESTION, [])],
  );
});

test("a tool's events are sent only when asked for", async (t) => {
  const { post } = await start(t);
  const nested = async (more) =>
    (await eventsOf(await post(CHAT, { ...SUBMISSION, ...more }))).flatMap((e) => (e.parent_call_id ? e.type : []));
  assert.deepEqual(await nested({}), []);
  assert.deepEqual(await nested({ message_id: 'second', verbose: true }), ['start', 'end']);
});

test('a run can be cancelled by conversation and message id once it exists', async (t) => {
  const { get, post } = await start(t, 200);
  assert.equal((await post('/api/v1/cancel/conversation-message', SUBMISSION)).status, 404);
  const live = await post(CHAT, SUBMISSION);
  assert.equal((await post('/api/v1/cancel/conversation-message', SUBMISSION)).status, 200);

  assert.ok((await eventsOf(live)).every(({ type }) => type !== 'end'));
  const [snapshot] = await eventsOf(await get('/api/v1/conversations/talk/stream'));
  assert.equal(snapshot.content.runs[0].status, 'cancelled');
});

test('the AI SDK route runs an Idempotency-Key once, and keeps the answer in its history', async (t) => {
  const { get, post } = await start(t);
  await (await post('/api/chat', UI_SUBMISSION, { 'idempotency-key': 'first' })).text();
  assert.equal((await post('/api/chat', UI_SUBMISSION, { 'idempotency-key': 'first' })).status, 409);

  assert.equal((await get('/api/chat/talk/stream')).status, 204);
  const history = await (await get('/api/chat/talk')).json();
  assert.deepEqual(
    history.map(({ parts }) => parts.at(-1).text),
    [QUESTION, answerTo(QUESTION, [])],
  );
});

test('streams tell proxies not to buffer them', async (t) => {
  const { post } = await start(t);
  for (const response of [await post(CHAT, SUBMISSION), await post('/api/chat', UI_SUBMISSION)]) {
    assert.equal(response.headers.get('x-accel-buffering'), 'no');
    assert.match(response.headers.get('cache-control'), /no-transform/);
    await response.text();
  }
});

test('bad requests are refused with their cause', async (t) => {
  const { get, post } = await start(t);
  const refusals = [
    [await post(CHAT, { message: 'No ids' }), 400, /conversation_id/],
    [await post(CHAT, undefined), 400, /JSON/],
    [await post('/api/chat', { id: 'talk', messages: [1] }), 400, /UI messages/],
    [await post(CHAT, SUBMISSION, { 'sec-fetch-site': 'cross-site' }), 403, /other sites/],
    [await get('/api/v1/conversations/%E0/stream'), 400, /encoding/],
    [await get('/agent-chat/..%2Feslint.config.js'), 404, /no such script/],
    [await get('/nowhere'), 404, /starts at \//],
  ];
  for (const [response, status, cause] of refusals) {
    assert.equal(response.status, status, response.url);
    assert.match((await response.json()).detail, cause);
  }
});

test('a setting that cannot work stops the demo with its remedy', async (t) => {
  const taken = await listen(() => {});
  const { port } = new URL(taken.origin);
  await assert.rejects(startDemo(t, { PORT: port }), /Set PORT to a free port/).finally(taken.close);
  await assert.rejects(startDemo(t, { PORT: 'eighty' }), /PORT is "eighty"/);
  await assert.rejects(startDemo(t, { REDIS_URL: 'not a url' }), /unset REDIS_URL/);
});
