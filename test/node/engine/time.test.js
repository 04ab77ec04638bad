import assert from 'node:assert/strict';
import { test } from 'node:test';
import { systemClock } from '../../../src/engine/wire/clock.ts';
import { FakeWorld, ORIGIN, reply, sse } from './fakes.js';
import { FINISH, lostConnection, RESUMABLE, scene, streamOf, text, transcript } from './scene.js';

const DAY = 86_400_000;
const ASKS = { type: 'approval-required', data: { id: 'ask' } };
const CANCELS = { routes: { ...RESUMABLE.routes, cancel: `${ORIGIN}/cancel` } };

const answer = () => sse([text('Answer'), FINISH]);

test('headers that never come show as stalled, and then fail', async () => {
  const { world, page } = await scene([], { limits: { stall: 30_000 } }, { headers: () => new Promise(() => {}) });
  await page.send('Question');
  await world.clock.advance(31_000);
  assert.equal(page.view.head.phase, 'stalled');
  await world.settle();
  assert.deepEqual(transcript(page), ['failed: Question']);
  assert.match(page.problems[0].message, /headers property gave nothing in 60 s/);
});

test('a stall is noticed on time after the clock was set back', async () => {
  const { world, page } = await scene([streamOf([text('One')])]);
  await page.send('Question');
  await world.clock.advance(1000);
  world.clock.setBack = DAY;
  await world.clock.advance(45_000);
  assert.equal(page.view.head.phase, 'stalled');
});

test('a dead worker is noticed, and a stored wait ends on time, after the clock was set back', async () => {
  const { world, page } = await scene([reply(429, {}, { 'retry-after': '5' }), answer]);
  await page.send('Question');
  await world.clock.advance(1000);
  world.clock.setBack = DAY;
  world.kill();
  await world.clock.advance(6000);
  assert.deepEqual(transcript(page), ['done: Question', 'done: Answer']);
});

test("the browser's clock for waits goes forwards with the time of day, and never back", (t) => {
  const [start, today] = [systemClock.monotonic(), Date.now()];
  t.mock.method(Date, 'now', () => today - DAY);
  assert.ok(systemClock.monotonic() >= start);
  t.mock.method(Date, 'now', () => today + DAY);
  assert.ok(systemClock.monotonic() >= start + DAY - 1000);
});

test('Stop takes a conversation over from a frozen tab, which then changes nothing', async () => {
  const stream = streamOf([text('One, ')]);
  const { world, page, asked, openPage } = await scene([stream, reply(200)], CANCELS, { worker: 'off' });
  await page.send('Question');
  const other = await openPage();
  await world.clock.advance(100);
  page.platform.freeze();
  const thaw = world.freeze(page.platform.home);
  stream.send(text('two, '), { id: 2 });
  void other.chat.stop();
  await world.clock.advance(4000);
  assert.deepEqual([asked.at(-1).path, transcript(other)[1]], ['/cancel', 'stopped: One, ']);

  thaw();
  page.platform.thaw();
  await world.settle();
  for (const tab of [page, other, await openPage()]) assert.deepEqual(transcript(tab)[1], 'stopped: One, ');
  assert.deepEqual([asked.length, stream.isOpen, page.problems], [2, false, []]);
});

test('an owner that is only slow to store keeps its conversation', async () => {
  const stream = streamOf([text('One, ')]);
  const { world, page, openPage } = await scene([stream], {}, { worker: 'off' });
  await page.send('Question');
  const other = await openPage();
  world.storage.beforeWrite = () => world.clock.sleep(5000);
  await other.send('Next');
  assert.ok(stream.isOpen);
});

test('a message that was queued a month ago waits for Retry', async () => {
  const world = new FakeWorld(lostConnection);
  world.isOnline = false;
  const first = await world.openPage({ protocol: 'flowai' });
  await first.send('Question');
  first.close();
  world.kill();
  await world.clock.advance(30 * DAY);
  Object.assign(world, { isOnline: true, serve: answer, requests: [] });

  const page = await world.openPage({ protocol: 'flowai' });
  await world.settle();
  assert.deepEqual([world.requests, transcript(page)], [[], ['failed: Question']]);
  assert.match(page.problems[0].message, /limits\.unsent/);
  await world.during(page.chat.retry());
  await world.settle();
  assert.deepEqual(transcript(page), ['done: Question', 'done: Answer']);
});

test('a decision that waited past limits.unsent is asked for again', async () => {
  const { world, page, asked } = await scene([streamOf([ASKS])], { limits: { unsent: 10_000 } });
  await page.send('Question');
  await world.clock.advance(100);
  const { serve } = world;
  Object.assign(world, { isOnline: false, serve: lostConnection });
  await world.during(page.chat.approve('approval:ask'));
  await world.clock.advance(15_000);
  Object.assign(world, { isOnline: true, serve });
  await world.clock.advance(5000);
  const [card] = page.messages[1].parts;
  assert.deepEqual([asked.length, card.status], [1, 'pending']);
  assert.match(card.error, /waited too long/);
});

test('while an approval is pending, a tab pings only to keep the worker, also after a reload', async () => {
  const replies = [streamOf([ASKS]), reply(200), () => streamOf([FINISH], 2).close()];
  const { world, page, openPage } = await scene(replies, RESUMABLE);
  await page.send('Question');
  await world.clock.advance(100);
  await openPage();
  await world.clock.advance(1000);
  const before = world.commands.length;
  await world.clock.advance(60_000);
  assert.equal(world.commands.length - before, 6);

  await world.during(page.chat.approve('approval:ask'));
  await world.clock.advance(100);
  world.kill();
  await world.clock.advance(1000);
  assert.equal(page.messages[1].status, 'done');
});

test('a Stop that waited a month is not sent, since it could stop a later run', async () => {
  const { world, page, asked, openPage } = await scene([streamOf([text('One')])], CANCELS);
  await page.send('Question');
  await world.clock.advance(100);
  const { serve } = world;
  Object.assign(world, { isOnline: false, serve: lostConnection });
  await world.during(page.chat.stop());
  page.close();
  world.kill();
  await world.clock.advance(30 * DAY);
  Object.assign(world, { isOnline: true, serve });
  await openPage();
  await world.settle();
  assert.equal(asked.length, 1);
});
