import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeWorld, ORIGIN, reply } from './fakes.js';
import { transcript } from './scene.js';

const HISTORY = [
  { id: 'one', role: 'user', parts: [{ type: 'text', text: 'Earlier' }] },
  { id: 'two', role: 'assistant', parts: [{ type: 'text', text: 'Yes' }] },
];
const SIGNED_IN = { authorization: 'Ada' };

/** A page that has asked for a history, which takes the server half a second and needs a token. */
async function asking(options) {
  const world = new FakeWorld(async ({ headers }) => {
    await world.clock.sleep(500);
    return headers.authorization === 'Ada' ? Response.json(HISTORY) : reply(401);
  });
  const config = { protocol: 'ai-sdk', conversationId: 'c', routes: { history: `${ORIGIN}/history` } };
  return { world, page: await world.openPage(config, options) };
}

for (const [when, delay] of [
  ['after the history got 401', 1500],
  ['while the history is on its way to a 401', 200],
]) {
  for (const [what, before, after] of [
    ['set', undefined, SIGNED_IN],
    ['set to a function', undefined, () => SIGNED_IN],
    ['replaced', { authorization: 'Nobody' }, SIGNED_IN],
  ]) {
    test(`the history is asked for again if headers is ${what} ${when}`, async () => {
      const { world, page } = await asking({ headers: before });
      await world.clock.advance(delay);
      page.chat.configure({ headers: after });
      await world.settle();
      assert.deepEqual([transcript(page), page.chat.core.unloaded], [['done: Earlier', 'done: Yes'], undefined]);
    });
  }
}

for (const [what, headers, requests] of [
  ['an equal object', () => ({ authorization: 'Nobody' }), 2],
  ['a new function', () => () => ({ authorization: 'Nobody' }), 4],
]) {
  test(`a host that renders ${what} after each error starts no loop`, async () => {
    const { world, page } = await asking({ headers: headers() });
    page.chat.on('error', () => page.chat.configure({ headers: headers() }));
    await world.settle(20_000);
    assert.deepEqual([world.requests.length, page.chat.core.unloaded.code], [requests, 'unauthorized']);
  });
}
