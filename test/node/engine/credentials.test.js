import assert from 'node:assert/strict';
import { test } from 'node:test';
import { reply } from './fakes.js';
import { FINISH, RESUMABLE, scene, streamOf, text, transcript } from './scene.js';

for (const away of [1, 6, 11, 30]) {
  test(`a page that opens ${away} s after a 401 is asked for headers within a second`, async () => {
    const first = streamOf([text('a')]);
    const replies = [first, reply(401), streamOf([text('b'), FINISH], 2).close()];
    const { world, page, asked, openPage } = await scene(replies, RESUMABLE, { headers: () => ({ 'x-key': 'old' }) });
    await page.send('Hi');
    await world.settle(1000);
    page.close();
    first.drop();
    await world.clock.advance(away * 1000);

    const later = await openPage({ headers: () => ({ 'x-key': 'new' }) });
    await world.clock.advance(1100);
    assert.deepEqual(transcript(later), ['done: Hi', 'done: ab']);
    assert.equal(asked.at(-1).headers['x-key'], 'new');
  });
}

test('a request beside the stream that finds no page to give headers leaves the stream open', async () => {
  const stream = streamOf([{ type: 'approval-required', data: { id: 'ask' } }]);
  const replies = [stream, reply(503), reply(401), reply(200)];
  const { world, page, asked, openPage } = await scene(replies, {}, { headers: () => ({ 'x-key': 'old' }) });
  const turnId = await page.send('Hi');
  await world.clock.advance(100);
  await page.command({ type: 'decide', turnId, partId: 'approval:ask', decision: { approved: true } });
  await world.clock.advance(100);
  page.close();
  await world.clock.advance(30_000);
  assert.ok(stream.isOpen);

  const later = await openPage({ headers: () => ({ 'x-key': 'new' }) });
  await world.clock.advance(1100);
  assert.equal(asked.at(-1).headers['x-key'], 'new');
  stream.send(text('a')).send(FINISH).close();
  await world.settle();
  assert.deepEqual(transcript(later), ['done: Hi', 'done: a']);
  assert.equal(world.locks.size, 0);
});

test('a cancellation that the server never answers fails, and leaves the engine idle', async () => {
  const { world, page } = await scene([() => new Promise(() => {})], { protocol: 'agentflow' });
  await assert.rejects(page.command({ type: 'cancel', target: 'all' }), { code: 'http', message: /did not answer/ });
  assert.equal(world.clock.timers.size, 0);
});

test('after a 401 the headers are asked for anew, even if another request has just asked for the old ones', async () => {
  let token = 'old';
  let refuse;
  const waiting = streamOf([{ type: 'approval-required', data: { id: 'x', kind: 'tool', target: 'pay' } }]).drop();
  const slowRefusal = () => new Promise((resolve) => (refuse = () => resolve(reply(401))));
  const replies = [waiting, slowRefusal, reply(200), streamOf([FINISH], 2).close()];
  const { world, page, asked } = await scene(replies, RESUMABLE, { headers: () => ({ authorization: token }) });
  const turnId = await page.send('Pay');
  await world.clock.advance(1000);
  await page.command({ type: 'decide', turnId, partId: 'approval:x', decision: { approved: true } });
  await world.clock.advance(100);
  token = 'new';
  refuse();
  await world.settle();
  assert.deepEqual(
    asked.map(({ headers }) => headers.authorization),
    ['old', 'old', 'old', 'new'],
  );
});
