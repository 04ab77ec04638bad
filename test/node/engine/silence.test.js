// Retry while the server is silent.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, reply, sse } from './fakes.js';
import { FINISH, RESUMABLE, scene, streamOf, text, transcript } from './scene.js';

const STALL = 2000;
const whole = (words) => sse([text(words), FINISH]);
const methodsOf = (asked) => asked.map(({ method }) => method);

async function stalled(replies, config, options) {
  const { world, page, asked } = await scene(replies, { limits: { stall: STALL }, ...config }, options);
  const id = await page.send('Hi');
  await world.clock.advance(STALL + 200);
  assert.equal(page.view.head.phase, 'stalled');
  return { world, page, asked, retry: () => world.during(page.chat.retry(id)) };
}

test('Retry drops a silent stream that cannot resume, and asks again', async () => {
  const silent = streamOf([text('Half')]);
  const { world, page, asked, retry } = await stalled([silent, whole('Whole')]);
  await retry();
  await world.clock.advance(1000);
  assert.deepEqual(transcript(page), ['done: Hi', 'done: Whole']);
  assert.deepEqual(methodsOf(asked), ['POST', 'POST']);
  assert.ok(!silent.isOpen);
  assert.deepEqual(page.problems, []);
});

test('it does so on a protocol that cannot regenerate', async () => {
  const line = (type, content) => `${JSON.stringify({ type, content, metadata: { nodeId: 'agent' } })}\n`;
  const lines = () => new FakeStream({ headers: { 'content-type': 'application/json' } }).write(line('begin'));
  const replies = [
    lines().write(line('item', 'Half')),
    lines()
      .write(line('item', 'Whole') + line('end'))
      .close(),
  ];
  const { world, page, retry } = await stalled(replies, { protocol: 'n8n' });
  await retry();
  await world.clock.advance(1000);
  assert.deepEqual(transcript(page), ['done: Hi', 'done: Whole']);
});

test('Retry sends a message again that got no reply at all, ahead of one that is queued', async () => {
  const { world, page, asked, retry } = await stalled([() => new Promise(() => {}), whole('One'), whole('Two')]);
  await page.send('Next');
  await retry();
  await world.clock.advance(1000);
  assert.deepEqual(transcript(page), ['done: Hi', 'done: One', 'done: Next', 'done: Two']);
  assert.equal(asked.length, 3);
});

test('where the run can be resumed, Retry starts no second one', async () => {
  const replies = [streamOf([text('a')]), new FakeStream(), streamOf([text('b'), FINISH], 2).close()];
  const { world, page, asked, retry } = await stalled(replies, RESUMABLE);
  await retry();
  await world.clock.advance(1000);
  assert.deepEqual(transcript(page), ['done: Hi', 'done: ab']);
  assert.deepEqual(methodsOf(asked), ['POST', 'GET', 'GET']);
});

test('Retry asks anew for headers that never came', async () => {
  const givings = [new Promise(() => {}), { 'x-key': 'new' }];
  const { world, page, asked, retry } = await stalled([whole('a')], {}, { headers: () => givings.shift() });
  await retry();
  await world.clock.advance(1000);
  assert.deepEqual(transcript(page), ['done: Hi', 'done: a']);
  assert.equal(asked.length, 1);
});

test('if asking again fails, the text so far stays', async () => {
  const { world, page, retry } = await stalled([streamOf([text('Half')]), reply(500)]);
  await retry();
  await world.clock.advance(1000);
  assert.deepEqual(transcript(page), ['done: Hi', 'failed: Half']);
});

test('a double click on Retry asks once', async () => {
  const { world, asked, retry } = await stalled([streamOf([text('Half')]), streamOf([text('New')])]);
  await Promise.all([retry(), retry()]);
  await world.clock.advance(1000);
  assert.equal(asked.length, 2);
});

test('Retry leaves a stream alone that has come back to life', async () => {
  const stream = streamOf([text('a')]);
  const { world, page, asked, retry } = await stalled([stream]);
  stream.send(text('b'), { id: 2 });
  await world.clock.advance(100);
  await retry();
  stream.send(FINISH).close();
  await world.clock.advance(1000);
  assert.deepEqual(transcript(page), ['done: Hi', 'done: ab']);
  assert.equal(asked.length, 1);
});
