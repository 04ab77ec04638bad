import assert from 'node:assert/strict';
import { test } from 'node:test';
import { reply } from './fakes.js';
import { HelpDesk, lines, said } from './help-desk.js';

/** A page that has come back to a conversation, and whose first request gets 401 after this long. */
async function refusedAfter(milliseconds) {
  const desk = new HelpDesk();
  (await desk.begin()).close();
  await desk.pass(5000);
  desk.replies.push(desk.world.clock.sleep(milliseconds).then(() => reply(401)));
  return { desk, page: await desk.openPage() };
}

for (const [when, milliseconds] of [
  ['after', 0],
  ['before', 300],
]) {
  test(`headers that a host sets ${when} the 401 of the first request start the listening`, async () => {
    const { desk, page } = await refusedAfter(milliseconds);
    await desk.pass(100);
    page.chat.configure({ headers: { authorization: 'late' } });
    await desk.pass(1000);
    await desk.post(said('m1', 'One'));
    assert.deepEqual([desk.visits.at(-1).headers.authorization, lines(page).at(-1)], ['late', 'Clerk: One']);
  });
}

test('another tab takes the listening from one that is frozen, which lets go when it runs again', async () => {
  const desk = new HelpDesk();
  const first = await desk.begin({ worker: 'off' });
  const second = await desk.openPage({ worker: 'off' });
  await desk.pass(100);
  const { platform } = first.chat.core;
  platform.freeze();
  const thaw = desk.world.freeze(platform.home);
  await desk.post(said('m1', 'One'));
  await desk.pass(8000);
  assert.equal(lines(second).at(-1), 'Clerk: One');
  await desk.post(said('m1', 'Corrected'));
  thaw();
  platform.thaw();
  await desk.pass(1000);
  assert.deepEqual([first, second].map(lines), Array(2).fill(['user: Hello', 'assistant: Answer', 'Clerk: Corrected']));
  assert.equal(desk.openStreams.length, 1);
});

test('a page that goes while its subscription is under way is not listened for', async () => {
  const desk = new HelpDesk();
  const page = await desk.openPage();
  const engine = desk.world.engine();
  void page.chat.send('Hello');
  // The page closes in the same moment as the engine gets its command.
  const handle = engine.handle.bind(engine);
  engine.handle = (command) => {
    const answer = handle(command);
    if (command.type === 'subscribe') page.chat.close();
    return answer;
  };
  await desk.pass(5000);
  assert.deepEqual([desk.visits.length, desk.openStreams.length], [1, 0]);
});

test('a page that leaves one conversation is still listened for in the next, whichever the engine hears first', async () => {
  const desk = new HelpDesk();
  const page = await desk.begin();
  const { link } = page.chat.core.follower;
  link.post({ type: 'unsubscribed', client: link.client, conversationId: 'earlier' });
  await desk.pass(3000);
  assert.equal(desk.openStreams.length, 1);
});

test("a read that fails does not let a tab listen with the next user's cookies", async () => {
  const desk = new HelpDesk();
  const first = await desk.begin({ user: 'first' });
  await desk.openPage({ user: 'second' });
  const { storage } = desk.world;
  const read = storage.read.bind(storage);
  const failure = new DOMException('The read failed', 'UnknownError');
  storage.read = (ranges) => (ranges[0].prefix.includes('displaced') ? Promise.reject(failure) : read(ranges));
  first.hurry();
  await desk.pass(20_000);
  assert.equal(desk.visits.length, 1);
});
