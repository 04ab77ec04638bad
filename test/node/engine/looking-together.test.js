import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeWorld, ORIGIN, reply } from './fakes.js';

const values = new Map();
globalThis.localStorage = { getItem: (key) => values.get(key), setItem: (key, value) => values.set(key, value) };

test('pages that wait for their look at the history make one together', async () => {
  const history = [{ id: 'u', role: 'user', parts: [{ type: 'text', text: 'Hello' }] }];
  history.push({ id: 'a', role: 'assistant', parts: [{ type: 'text', text: 'Answer' }] });
  const world = new FakeWorld(({ path }) => (path === '/history' ? reply(200, history) : reply(204)));
  const config = { protocol: 'ai-sdk', conversationId: 'c', routes: { history: `${ORIGIN}/history` } };
  await world.openPage(config);
  await world.settle();
  world.requests.length = 0;
  for (let count = 0; count < 4; count++) {
    await world.openPage(config);
    await world.clock.advance(100);
  }
  await world.settle();
  assert.equal(world.requests.filter(({ path }) => path === '/history').length, 2);
});
