import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeWorld, ORIGIN, reply, sse } from './fakes.js';
import { FINISH, lostConnection, RESUMABLE, scene, streamOf, text, transcript } from './scene.js';

const DAY = 86_400_000;

/** A server that answers everything while the network is up, and a browser that starts offline. */
function offline(config) {
  const arrived = [];
  const world = new FakeWorld((request) => {
    if (!world.isOnline) return lostConnection();
    if (request.method === 'HEAD') return reply(405);
    arrived.push(request);
    return sse([text('Answer'), FINISH]);
  });
  world.isOnline = false;
  const openPage = (options) => world.openPage({ protocol: 'flowai', ...config }, options);
  const comeBack = () => ((world.isOnline = true), world.settle());
  return { world, arrived, openPage, comeBack };
}

for (const [how, leave] of Object.entries({
  'has closed': (world, page) => page.close(),
  'is still open': () => {},
  'has closed, and the worker has stopped': (world, page) => (page.close(), world.kill()),
})) {
  test(`a queued message waits for its own user when the first page ${how}`, async () => {
    const { world, arrived, openPage, comeBack } = offline();
    const first = await openPage({ user: 'first' });
    await first.send('Private');
    leave(world, first);
    await openPage({ user: 'second' });
    await comeBack();
    world.kill();
    await world.during(world.engine().drain());
    await world.settle();
    assert.deepEqual([arrived, world.locks.size, world.clock.timers.size], [[], 0, 0]);

    const again = await openPage({ user: 'first' });
    await world.settle();
    assert.deepEqual([arrived.length, ...transcript(again)], [1, 'done: Private', 'done: Answer']);
  });
}

test('a page that returns from the cache does not release held work, but its Retry does', async () => {
  const { world, arrived, openPage, comeBack } = offline();
  const first = await openPage({ user: 'first' });
  await first.send('Private');
  first.platform.fire('pagehide');
  await openPage({ user: 'second' });
  first.platform.fire('pageshow');
  await comeBack();
  assert.deepEqual([arrived, first.chat.core.head.held], [[], 'user']);
  await world.during(first.chat.retry());
  await world.settle();
  assert.equal(arrived.length, 1);
});

test("a running answer goes on under another user's page, but its resume waits", async () => {
  const stream = streamOf([text('One, ')]);
  const replies = [stream, streamOf([text('three.'), FINISH], 3)];
  const { world, asked, page, openPage } = await scene(replies, RESUMABLE, { user: 'first' });
  await page.send('Question');
  await openPage({ user: 'second' });
  stream.send(text('two, '), { id: 2 }).drop();
  await world.settle();
  assert.deepEqual([asked.length, transcript(page)[1]], [1, 'streaming: One, two, ']);
  await openPage();
  await world.settle();
  assert.equal(transcript(page)[1], 'done: One, two, three.');
});

test("another user's page holds neither work with headers nor that of another endpoint", async () => {
  const { arrived, openPage, comeBack } = offline();
  await (await openPage({ user: 'first', headers: { 'x-key': 'first' } })).send('With headers');
  await (await openPage({ user: 'first', endpoint: `${ORIGIN}/api/v1/agent/test/chat2` })).send('Elsewhere');
  await openPage({ user: 'second' });
  await comeBack();
  assert.equal(arrived.length, 2);
});

test('headers come from a page that shows the conversation', async () => {
  const { world, arrived, openPage, comeBack } = offline();
  const tenant = (name) => openPage({ conversationId: name, headers: { 'x-tenant': name } });
  const first = await tenant('one');
  await first.send('Question');
  await tenant('two');
  first.close();
  await comeBack();
  assert.deepEqual([arrived, world.clock.timers.size], [[], 0]);

  await tenant('one');
  await world.settle();
  assert.deepEqual(
    arrived.map(({ headers }) => headers['x-tenant']),
    ['one'],
  );
});

test('headers come from the page that sent the work, though it shows another conversation now', async () => {
  const { world, arrived, openPage, comeBack } = offline();
  const page = await openPage({ headers: { 'x-key': 'key' } });
  await page.send('Question');
  await world.during(page.chat.newConversation());
  await comeBack();
  assert.equal(arrived[0].headers['x-key'], 'key');
});

test('a cancel is tried again when the token refresh rejects once', async () => {
  let calls = 0;
  const headers = async () => (++calls === 2 ? Promise.reject(new Error('refresh failed')) : { 'x-key': 'key' });
  const routes = { cancel: `${ORIGIN}/cancel` };
  const { world, page, asked } = await scene([streamOf([text('One')]), reply(200)], { routes }, { headers });
  await page.send('Question');
  await world.clock.advance(100);
  await world.during(page.chat.stop());
  await world.settle();
  assert.deepEqual([asked.at(-1).path, page.problems], ['/cancel', []]);
});

test('a message whose headers keep rejecting fails with their error', async () => {
  const { world, page, asked } = await scene([], {}, { headers: () => Promise.reject(new Error('refresh failed')) });
  await page.send('Question');
  await world.settle();
  assert.match(page.problems[0].message, /headers property failed \(refresh failed\)/);
  assert.deepEqual([asked, transcript(page)], [[], ['failed: Question']]);
});

test('keep-days erases the refused and the queued messages of a user who never returns', async () => {
  const { world, openPage, comeBack } = offline({ keepDays: 7 });
  const queued = await openPage({ user: 'first' });
  await queued.send('Private');
  queued.close();
  world.kill();
  await comeBack();
  world.serve = () => reply(400);
  const refused = await openPage({ user: 'second' });
  await refused.send('Private too');
  await world.settle();
  refused.close();

  await world.clock.advance(6 * DAY);
  await openPage({ user: 'third' });
  assert.equal(JSON.stringify([...world.storage.records]).match(/"title":"Private/g).length, 2);
  await world.clock.advance(2 * DAY);
  await openPage({ user: 'third' });
  assert.deepEqual([...world.storage.records], []);
});

for (const worker of [undefined, 'off']) {
  test(`clear() reaches an unsaved conversation in a cached page (worker: ${worker})`, async () => {
    const { world, page, openPage } = await scene([sse([text('Answer'), FINISH])], {}, { worker });
    world.storage.beforeWrite = ({ put }) => put && Promise.reject(new Error('The quota is full'));
    await page.send('Private');
    await world.settle();
    page.platform.fire('pagehide');
    await world.during((await openPage()).chat.clear());
    await world.settle();
    world.kill();
    page.platform.fire('pageshow');
    await world.settle();
    assert.deepEqual(transcript(page), []);
  });
}

test('a page without a conversation-id does not take up an unsaved conversation that has one', async () => {
  const { world, page, openPage } = await scene([sse([text('Answer'), FINISH])], {}, { conversationId: 'tenant' });
  world.storage.beforeWrite = ({ put }) => put && Promise.reject(new Error('The quota is full'));
  await page.send('Private');
  await world.settle();
  assert.deepEqual(transcript(await openPage({ conversationId: undefined })), []);
});

test('a tab that was open from before does not release held work by showing another conversation', async () => {
  const { arrived, openPage, comeBack } = offline();
  const first = await openPage({ user: 'first' });
  await first.send('Private');
  await (await openPage({ user: 'second' })).send('Hello');
  first.chat.configure({
    endpoint: `${ORIGIN}/api/v1/agent/test/chat`,
    protocol: 'flowai',
    user: 'first',
    conversationId: 'other',
  });
  await comeBack();
  assert.deepEqual(
    arrived.map(({ body }) => body.message),
    ['Hello'],
  );
});

test('a tab keeps the worker alive for an answer that streams on while it is held', async () => {
  const { world, page, openPage } = await scene([streamOf([text('One, ')])], {}, { user: 'first' });
  await page.send('Question');
  await world.clock.advance(100);
  await openPage({ user: 'second' });
  const before = world.commands.length;
  await world.clock.advance(61_000);
  assert.ok(world.commands.length - before >= 3);
});

for (const [when, wait] of [
  ['at once', 0],
  ['later', 60_000],
]) {
  test(`without conversation-ids, a page that opens ${when} gives headers for a conversation that it does not show`, async () => {
    const { world, arrived, openPage, comeBack } = offline({ headers: { 'x-key': 'key' } });
    const first = await openPage();
    await first.send('Question');
    await world.during(first.chat.newConversation());
    first.close();
    world.isOnline = true;
    await world.clock.advance(wait);
    await openPage();
    await comeBack();
    assert.equal(arrived.length, 1);
  });
}
