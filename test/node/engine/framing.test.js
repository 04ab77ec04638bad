import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, FakeWorld, reply } from './fakes.js';
import { delta, FINISH, RESUMABLE, scene, text, transcript } from './scene.js';

const FRAMES = [text('One, '), text('two, '), text('three.'), FINISH];
// Of two digits, so that an id can be cut.
const FIRST_ID = 9;

const ORDERS = {
  'before its data': (data, id) => `id: ${id}\ndata: ${JSON.stringify(data)}\n\n`,
  'after its data': (data, id) => `data: ${JSON.stringify(data)}\nid: ${id}\n\n`,
};

for (const [order, write] of Object.entries(ORDERS)) {
  for (const cut of ['close', 'drop']) {
    test(`with the id ${order}, a ${cut} at any byte gives the same answer`, async () => {
      const frames = FRAMES.map((data, at) => write(data, FIRST_ID + at));
      const whole = frames.join('');
      const rest = ({ headers }) => {
        const from = Math.max(0, Number(headers['last-event-id'] ?? 0) - FIRST_ID + 1);
        return new FakeStream().write(frames.slice(from).join('')).close();
      };
      for (let at = 0; at <= whole.length; at++) {
        const { world, page } = await scene([new FakeStream().write(whole.slice(0, at))[cut](), rest], RESUMABLE);
        await page.send('Question');
        await world.settle();
        assert.equal(transcript(page)[1], 'done: One, two, three.', `Cut after ${JSON.stringify(whole.slice(0, at))}`);
      }
    });
  }
}

test('an unfinished frame that ends the run needs no resume', async () => {
  const stream = new FakeStream().send(text('One'), { id: 1 }).write(`data: ${JSON.stringify(FINISH)}`);
  const { world, page, asked } = await scene([stream.close()], RESUMABLE);
  await page.send('Question');
  await world.settle();
  assert.deepEqual([asked.length, transcript(page)[1]], [1, 'done: One']);
});

test('a heartbeat with no id does not cost a resume its first frames with no id', async () => {
  const first = new FakeStream().send(text('One, '), { id: 1 }).send({ type: 'ping' }).send({ type: 'ping' }).drop();
  const { world, page } = await scene([first, new FakeStream().send(text('two.')).send(FINISH).close()], RESUMABLE);
  await page.send('Question');
  await world.settle();
  assert.equal(transcript(page)[1], 'done: One, two.');
});

test('an event with empty data reaches a protocol', async () => {
  const world = new FakeWorld(() => new FakeStream().write('data: "Hi"\n\nevent: complete\ndata:\n\n').close());
  const decode = ({ data, event }, out) => (event === 'complete' ? out.end() : out.text(data));
  world.protocols.push({ name: 'own', send: ({ endpoint }) => ({ url: endpoint, body: {} }), decode });
  const page = await world.openPage({ protocol: 'own' });
  await page.send('Question');
  await world.settle();
  assert.equal(transcript(page)[1], 'done: Hi');
});

for (const [what, block, cursor] of [
  ['a block with only an id moves the cursor', 'id: 7\n\n', '7'],
  ['an event with empty data moves the cursor, and is no error', 'event: ping\nid: 7\ndata:\n\n', '7'],
  ['an empty id takes the cursor away', 'id:\n\n', undefined],
  ['an empty id with data takes the cursor away', 'id\ndata: {"type":"ping"}\n\n', undefined],
  ['an id that the close may have cut is not the cursor', 'id: 7', '1'],
]) {
  test(what, async () => {
    const first = new FakeStream().send(text('One'), { id: 1 }).write(block).close();
    const again = new FakeStream().send(text('One'), { id: 1 }).send(FINISH, { id: 8 }).close();
    const { world, page, asked } = await scene([first, again, reply(404)], RESUMABLE);
    await page.send('Question');
    await world.settle();
    assert.deepEqual(
      [asked[1].headers['last-event-id'], transcript(page)[1], page.problems],
      [cursor, 'done: One', []],
    );
  });
}

test('heartbeats with empty data do not hold a replay back', async () => {
  const first = new FakeStream().send(delta('One, ')).write('data:\n\n'.repeat(20)).drop();
  const replay = new FakeStream().send(delta('One, ')).send(delta('two, '));
  const { world, page } = await scene([first, replay], { protocol: 'ai-sdk' });
  await page.send('Question');
  await world.clock.advance(1000);
  assert.equal(transcript(page)[1], 'streaming: One, two, ');
});
