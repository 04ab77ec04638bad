import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, ORIGIN, reply, sse } from './fakes.js';
import { ASKS, delta, lostConnection, RESUMABLE, scene, streamOf, text, transcript } from './scene.js';

const INKEEP = { protocol: 'inkeep', routes: { cancel: `${ORIGIN}/cancel` } };
const approvalOf = (page) => page.messages[1].parts.find(({ type }) => type === 'approval');

async function approve(world, page, turnId) {
  await page.command({ type: 'decide', turnId, partId: approvalOf(page).id, decision: { approved: true } });
  await world.clock.advance(100);
}

test('Stop closes the stream that answered a decision, and the next message goes at once', async () => {
  const continuation = new FakeStream().send(delta('Refunding'));
  const { world, page } = await scene([sse(ASKS), continuation, reply(200), sse([delta('Yes')])], INKEEP);
  const turnId = await page.send('Refund');
  await world.settle();
  await approve(world, page, turnId);
  await page.command({ type: 'stop', turnId });
  await page.send('Still there?');
  await world.clock.advance(1000);
  assert.equal(continuation.isOpen, false);
  assert.deepEqual(transcript(page), ['done: Refund', 'stopped: Refunding', 'done: Still there?', 'done: Yes']);
});

test('Stop cancels a paused run whose approval is on its way to the server', async () => {
  const { world, page, asked } = await scene([sse(ASKS), () => new Promise(() => {}), reply(200)], INKEEP);
  const turnId = await page.send('Refund');
  await world.settle();
  await approve(world, page, turnId);
  await page.command({ type: 'stop', turnId });
  await world.clock.advance(1000);
  assert.equal(asked.at(-1).path, '/cancel');
});

test('after Retry, a decision that never reached the server is asked for again', async () => {
  const first = streamOf([{ type: 'approval-required', data: { id: 'ask' } }]);
  const replies = [first, reply(503, {}, { 'retry-after': '5' }), reply(401), streamOf([text('a')], 2), reply(200)];
  const { world, page, asked } = await scene(replies, RESUMABLE);
  const turnId = await page.send('Refund');
  await world.clock.advance(100);
  await approve(world, page, turnId);
  first.drop();
  await world.settle();
  assert.equal(approvalOf(page).status, 'expired');

  await page.command({ type: 'retry', turnId });
  await world.clock.advance(1000);
  assert.equal(approvalOf(page).status, 'pending');
  assert.equal(page.status, 'waiting');
  await approve(world, page, turnId);
  assert.equal(asked.at(-1).body.approved, true);
});

test('Stop is stored before the server hears of it', async () => {
  const routes = { cancel: `${ORIGIN}/cancel` };
  const { world, page, asked } = await scene([streamOf([text('a')]), reply(200)], { routes });
  const turnId = await page.send('Hi');
  await world.clock.advance(100);
  world.storage.beforeWrite = () => new Promise((resolve) => world.clock.after(200, resolve));
  void page.ask({ type: 'stop', turnId });
  await world.clock.advance(199);
  assert.equal(asked.length, 1);
  await world.settle();
  assert.deepEqual([asked[1].path, ...transcript(page)], ['/cancel', 'done: Hi', 'stopped: a']);
});

test("output that both a rejoined stream and a decision's reply bring is shown once", async () => {
  const before = [delta('Before. '), ...ASKS];
  const after = [{ type: 'tool-output-available', toolCallId: 'call', output: 1 }, delta('After.')];
  const [first, rejoined, replied] = [new FakeStream(), new FakeStream(), new FakeStream()];
  const replies = [first, rejoined, replied, sse([...before, ...after])];
  const { world, page } = await scene(replies, { protocol: 'inkeep', ...RESUMABLE });
  for (const frame of before) first.send(frame);
  await page.send('Refund');
  await world.clock.advance(100);
  first.drop();
  await world.clock.advance(500);
  await world.during(page.chat.approve(page.messages[1].parts.at(-1).id));
  await world.clock.advance(100);

  for (const frame of [...before, ...after]) rejoined.send(frame);
  for (const frame of after) replied.send(frame);
  await world.clock.advance(100);
  for (const stream of [rejoined, replied]) stream.close();
  await world.settle();
  assert.deepEqual(transcript(page), ['done: Refund', 'done: Before. After.']);
});

test('a decision that waited in its page does not count as given again after a lost one', async () => {
  const request = { type: 'approval-required', data: { id: 'ask', kind: 'tool', target: 'pay' } };
  const { world, page, asked, openPage } = await scene([streamOf([request]), lostConnection, reply(200)]);
  await page.send('Question');
  await world.clock.advance(100);
  const slow = await openPage();
  void slow.chat.core.follower.commands.inOrder(() => world.clock.sleep(5000));
  void slow.chat.deny('approval:ask');
  await world.during(page.chat.deny('approval:ask'));
  await world.clock.advance(10_000);
  assert.equal(asked.length, 2);
});
