import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, sse } from './fakes.js';
import { delta, FINISH, scene, streamOf, text, transcript } from './scene.js';

test('a part that replaces itself stores about what is kept', async () => {
  const stream = new FakeStream().send({ type: 'start' });
  const { world, page, openPage } = await scene([stream], { protocol: 'ai-sdk', limits: { run: 500_000 } });
  await page.send('Question');
  let most = 0;
  for (let count = 0; count < 100; count++) {
    stream.send({ type: 'data-sheet', id: 'sheet', data: `${count}`.padEnd(100_000, '.') });
    await world.clock.advance(50);
    most = Math.max(most, JSON.stringify([...world.storage.records]).length);
  }
  assert.ok(most < 500_000, `${most} characters were stored`);
  world.kill();
  assert.match((await openPage()).messages[1].parts[0].data, /^99\./);
});

test('Background Sync is asked for when a message is stored, before any request has failed', async () => {
  const { world, page } = await scene([() => new Promise(() => {})]);
  await page.send('Question');
  assert.equal(world.syncsAsked, 1);
});

test('the note that a request may have arrived is written durably, and text is not', async () => {
  const stream = streamOf([{ type: 'approval-required', data: { id: 'ask' } }]);
  const { world, page } = await scene([
    stream,
    () => (stream.send(text('One')).send(FINISH), new FakeStream().close()),
  ]);
  const durable = [];
  world.storage.afterWrite = ({ put, isDurable }) =>
    isDurable && durable.push([JSON.stringify(put), world.requests.length]);
  await page.send('Question');
  await world.clock.advance(100);
  await world.during(page.chat.approve('approval:ask'));
  await world.settle();
  assert.deepEqual(
    durable.map(([written, requests]) => [/"step":"sent"|"sent":true/.exec(written)?.[0], requests]),
    [
      ['"step":"sent"', 0],
      ['"sent":true', 1],
    ],
  );
});

test('a rejoin reads only the end of a long conversation', async () => {
  const answers = Array.from({ length: 100 }, () => () => sse([delta('Answer'), FINISH]));
  const replies = [...answers, new FakeStream().send(delta('One, ')), () => sse([delta('One, two.'), FINISH])];
  const { world, page } = await scene(replies, { protocol: 'ai-sdk' });
  for (let count = 0; count <= 100; count++) {
    await page.send('Question');
    await world.clock.advance(100);
  }
  const read = world.storage.read.bind(world.storage);
  let most = 0;
  world.storage.read = async (ranges) => {
    const values = await read(ranges);
    most = Math.max(most, values.flat().filter(({ turn }) => turn).length);
    return values;
  };
  world.kill();
  await world.settle();
  assert.equal(transcript(page).at(-1), 'done: One, two.');
  assert.ok(most <= 21, `${most} turns were read at once`);
});
