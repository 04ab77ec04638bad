import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate as settle } from 'node:timers/promises';
import { Chunk } from '../../src/chunks/chunk.ts';

/** A chunk whose file is missing until `isServed` is set, on a clock and a network that the test controls. */
function missingChunk(t) {
  const network = new EventTarget();
  const world = { tries: 0, reports: [], isServed: false, now: 0 };
  t.mock.timers.enable({ apis: ['setTimeout'] });
  t.mock.method(performance, 'now', () => world.now);
  globalThis.addEventListener = network.addEventListener.bind(network);
  globalThis.removeEventListener = network.removeEventListener.bind(network);

  async function importModule() {
    world.tries++;
    if (!world.isServed) throw new Error('part.js is missing');
    return { name: 'part' };
  }

  world.chunk = new Chunk(importModule, (problem) => world.reports.push(problem));
  world.keepWaiting = () => (world.module = world.chunk.get(world.keepWaiting));
  world.pass = async (ms) => {
    await settle();
    world.now += ms;
    t.mock.timers.tick(ms);
    await settle();
  };
  world.comeOnline = async () => {
    network.dispatchEvent(new Event('online'));
    await settle();
  };
  return world;
}

test('a chunk that is waited for is tried three more times, and reported once', async (t) => {
  const world = missingChunk(t);
  world.keepWaiting();
  const tries = [];
  for (const wait of [499, 1, 2000, 8000, 60_000]) {
    await world.pass(wait);
    tries.push(world.tries);
  }
  assert.deepEqual(tries, [1, 2, 3, 4, 4]);
  assert.equal(world.reports.length, 1);
  assert.match(world.reports[0].message, /part\.js is missing.*every file of dist/);
});

for (const [cause, act] of Object.entries({
  'the network returns': (world) => world.comeOnline(),
  'it is needed again later': (world) => world.pass(8000).then(world.keepWaiting).then(settle),
  'it is awaited': (world) => world.chunk.load(),
})) {
  test(`a chunk whose tries are used up loads when ${cause}`, async (t) => {
    const world = missingChunk(t);
    world.keepWaiting();
    for (const wait of [500, 2000, 8000]) await world.pass(wait);
    world.isServed = true;
    await act(world);
    assert.deepEqual([world.module, world.chunk.failed, world.tries], [{ name: 'part' }, false, 5]);
  });
}

test('a chunk that nothing waits for rejects, and is left alone', async (t) => {
  const world = missingChunk(t);
  await assert.rejects(world.chunk.load(), { code: 'http', message: /did not load/ });
  await world.pass(60_000);
  await world.comeOnline();
  assert.equal(world.tries, 1);
});

test('a chunk is tried again for whoever comes to wait after the time for that has passed', async (t) => {
  const world = missingChunk(t);
  await assert.rejects(world.chunk.load());
  await world.pass(3000);
  world.isServed = true;
  world.keepWaiting();
  await world.pass(0);
  assert.deepEqual(world.module, { name: 'part' });
});

test('a chunk that is no longer waited for is left alone', async (t) => {
  const world = missingChunk(t);
  world.keepWaiting();
  await world.pass(0);
  world.chunk.stopWaiting(world.keepWaiting);
  await world.pass(60_000);
  await world.comeOnline();
  assert.equal(world.tries, 1);
});

test('a chunk that stays missing is tried ever more rarely, however often it is needed', async (t) => {
  const world = missingChunk(t);
  for (let second = 0; second < 600; second++) {
    world.keepWaiting();
    await world.pass(1000);
  }
  // The first, three retries, and those after rests of 8 to 256 s.
  assert.equal(world.tries, 10);
});
