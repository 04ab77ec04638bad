import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, reply } from './fakes.js';
import { savedChat } from './saved-chat.js';
import { delta } from './scene.js';

async function streaming(options) {
  const scene = await savedChat(options);
  scene.replies.push(new FakeStream().send(delta('One, ')));
  const messageId = await scene.page.send('Count');
  await scene.page.send('Queued');
  await scene.world.clock.advance(200);
  return { ...scene, messageId };
}

/** Has the cancel route give these replies first. */
function cancelWith(world, ...replies) {
  const { serve } = world;
  world.serve = (request) => (request.path === '/cancel' && replies.length ? replies.shift() : serve(request));
}

for (const [what, erase] of [
  ['deleting', (chat) => chat.core.erase(chat.conversationId)],
  ['clear()', (chat) => chat.clear()],
]) {
  test(`${what} cancels the answer on the server first, and sends nothing that was queued`, async () => {
    const { world, page, chat, posts, cancels, messageId } = await streaming({ headers: { authorization: 'Ada' } });
    await world.during(erase(chat));
    assert.deepEqual(
      cancels.map(({ body, headers }) => [body.message_id, headers.authorization]),
      [[messageId, 'Ada']],
    );
    await world.settle();
    assert.deepEqual([posts.length, cancels.length, world.storage.records.size, page.problems], [1, 1, 0, []]);
    assert.deepEqual([world.locks.size, world.openStreams], [0, []]);
  });
}

test('clear() cancels the answer of a conversation that is not shown, after its engine has died', async () => {
  const { world, chat, cancels, finish } = await streaming();
  await world.during(chat.newConversation());
  world.kill();
  await finish(chat.clear());
  assert.equal(cancels.length, 1);
});

test('the cancel of a Stop that has not arrived still goes', async () => {
  const { world, chat, cancels, finish } = await streaming();
  cancelWith(world, reply(503));
  await world.during(chat.stop());
  await world.clock.advance(100);
  await finish(chat.clear());
  assert.equal(cancels.length, 1);
});

test('a server that does not answer the cancel holds the erasure up for a second, and is reported', async () => {
  const { world, page, chat } = await streaming();
  cancelWith(world, new Promise(() => {}));
  const start = world.clock.time;
  await world.during(chat.clear());
  assert.ok(world.clock.time - start <= 1100);
  await world.settle();
  assert.equal(world.storage.records.size, 0);
  assert.match(page.problems[0].message, /erased.*may still be running/);
});

test('erasing a conversation at rest asks nothing of the server', async () => {
  const { world, chat, finish, say } = await savedChat();
  await say('One');
  await finish(chat.clear());
  assert.equal(world.requests.length, 1);
});

/** The times of the requests for the cancel route. */
const cancelTimes = ({ requests }) => requests.filter(({ path }) => path === '/cancel').map(({ at }) => at);

test('a cancel with cookies is repeated only until the erasure resolves, since the host may then sign out', async () => {
  const { world, page, chat } = await streaming();
  cancelWith(world, reply(503), reply(503));
  await world.during(chat.clear());
  const erasedAt = world.clock.time;
  await world.settle();
  assert.deepEqual(
    cancelTimes(world).map((at) => erasedAt - at),
    [1000, 500],
  );
  assert.match(page.problems[0].message, /erased.*may still be running/);
});

test('a cancel with headers is repeated after the erasure too', async () => {
  const { world, chat, cancels, finish } = await streaming({ headers: { authorization: 'Ada' } });
  cancelWith(world, reply(503), reply(503));
  await finish(chat.clear());
  assert.deepEqual([cancelTimes(world).length, cancels.length], [3, 1]);
});

test("a cancel is not repeated with the next user's cookies", async () => {
  const { world, page, chat } = await streaming({ user: 'first' });
  cancelWith(world, reply(503));
  const clearing = chat.clear();
  await world.clock.advance(100);
  await world.openPage(chat.core.options, { user: 'second' });
  await world.during(clearing);
  await world.settle();
  assert.equal(cancelTimes(world).length, 1);
  assert.match(page.problems[0].message, /erased.*may still be running/);
});
