// LangGraph's stream of a whole thread as `routes.live`.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, FakeWorld, ORIGIN, reply } from './fakes.js';
import { lines } from './help-desk.js';

const ai = (id, content) => ({ type: 'ai', id, content });
const LIVE = { live: `${ORIGIN}/threads/{conversationId}/stream` };

/** A chat whose first answer has been saved, and whose run has not ended yet. */
async function begin(routes) {
  const thread = { messages: [], run: new FakeStream(), streams: [] };
  const world = new FakeWorld(({ method, path, body }) => {
    if (path.endsWith('/state')) {
      const state = reply(200, { values: { messages: [...thread.messages] }, next: [] });
      return thread.delay?.then(() => state) ?? state;
    }
    if (method !== 'POST') return thread.streams[thread.streams.push(new FakeStream()) - 1];
    thread.messages.push(...body.input.messages, ai('a', 'Hi'));
    thread.run.send({ run_id: 'r' }, { event: 'metadata' });
    return thread.run.send({ model: { messages: [ai('a', 'Hi')] } }, { event: 'updates' });
  });
  const page = await world.openPage({ protocol: 'langgraph', endpoint: ORIGIN, routes });
  await page.send('Hello');
  const pass = () => world.clock.advance(2000);
  await pass();
  const endRun = () => (thread.run.send({}, { event: 'end' }).close(), pass());
  function report(text) {
    thread.messages.push(ai(text, text));
    thread.streams.at(-1).send({ status: 'run_done', run_id: text }, { event: 'metadata' });
    return pass();
  }
  return { world, page, thread, endRun, report, pass };
}

const BEGUN = ['user: Hello', 'assistant: Hi'];

test('a run that something else began shows when the thread tells of it, and silence costs nothing', async () => {
  const { world, page, endRun, report } = await begin(LIVE);
  await endRun();
  await report('Ready');
  assert.deepEqual([lines(page), page.problems], [[...BEGUN, 'assistant: Ready'], []]);
  const { length } = world.requests;
  await world.clock.advance(30_000);
  assert.equal(world.requests.length, length);
});

test('news that comes during an answer waits for its end', async () => {
  const { page, endRun, report } = await begin(LIVE);
  await report('Ready');
  assert.deepEqual(lines(page), BEGUN);
  await endRun();
  assert.deepEqual(lines(page), [...BEGUN, 'assistant: Ready']);
});

test('news that comes while the history is on its way is not missed', async () => {
  const { page, thread, endRun, report, pass } = await begin(LIVE);
  await endRun();
  let answer;
  thread.delay = new Promise((resolve) => (answer = resolve));
  await report('Begun');
  await report('Ready');
  answer();
  await pass();
  assert.deepEqual(lines(page), [...BEGUN, 'assistant: Begun', 'assistant: Ready']);
});

test('a run that ended while the stream was cut shows once it is back', async () => {
  const { page, thread, endRun, pass } = await begin(LIVE);
  await endRun();
  thread.messages.push(ai('b', 'Ready'));
  thread.streams[0].close();
  for (let times = 0; times < 4; times++) await pass();
  assert.deepEqual(lines(page), [...BEGUN, 'assistant: Ready']);
});

test('without the route, an idle chat holds no stream', async () => {
  const { world, thread, endRun } = await begin({});
  await endRun();
  assert.deepEqual([thread.streams, world.requests.length], [[], 1]);
});
