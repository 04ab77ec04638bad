import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, ORIGIN, reply, sse } from './fakes.js';
import { FINISH, RESUMABLE, scene, streamOf, text, transcript } from './scene.js';

const DAY = 86_400_000;
const answer = (words) => sse([text(words), FINISH]);
const keysOf = (world, kind) => [...world.storage.records.keys()].filter((key) => key.startsWith(kind)).sort();

async function converse({ world, page }, ...questions) {
  for (const question of questions) {
    await page.send(question);
    await world.settle();
  }
}

for (const junk of [
  null,
  'text',
  { v: 1 },
  { v: 1, turn: { id: 'x', order: 1, state: {}, answer: { parts: [null] } } },
]) {
  test(`a turn that is damaged to ${JSON.stringify(junk)} costs that turn alone`, async () => {
    const set = await scene(['A', 'B', 'C', 'D'].map(answer));
    await converse(set, 'a', 'b', 'c');
    set.world.storage.records.set(keysOf(set.world, 'turn')[1], junk);
    const page = await set.openPage();
    await converse({ ...set, page }, 'd');
    assert.deepEqual(transcript(page), ['done: a', 'done: A', 'done: c', 'done: C', 'done: d', 'done: D']);
    assert.deepEqual(
      page.problems.map(({ code }) => code),
      ['storage'],
    );
  });
}

for (const kind of ['head', 'current']) {
  test(`a damaged ${kind} record costs no message`, async () => {
    const set = await scene(['A', 'B'].map(answer));
    await converse(set, 'a');
    set.page.close();
    set.world.storage.records.set(keysOf(set.world, kind)[0], 42);
    const page = await set.openPage();
    await converse({ ...set, page }, 'b');
    assert.deepEqual(transcript(await set.openPage()), ['done: a', 'done: A', 'done: b', 'done: B']);
  });
}

test('a damaged journal record costs that record alone', async () => {
  const stream = streamOf([]);
  const { world, page, openPage } = await scene([stream]);
  await page.send('Hi');
  for (const word of ['a', 'b', 'c']) await world.clock.advance(100).then(() => stream.send(text(word)));
  await world.clock.advance(100);
  page.close();
  world.kill();
  world.storage.records.set(keysOf(world, 'journal').at(-2), { v: 1, changes: 7 });
  const next = await openPage();
  await world.settle();
  assert.deepEqual(transcript(next), ['done: Hi', 'interrupted: ac']);
});

test('records of a newer format are left untouched, and the chat goes on in memory', async () => {
  const set = await scene(['A', 'B'].map(answer), {}, { conversationId: 'c', keepDays: 1 });
  await converse(set, 'a');
  set.page.close();
  for (const record of set.world.storage.records.values()) record.v = 2;
  const before = structuredClone(set.world.storage.records);
  await set.world.clock.advance(9 * DAY);
  const page = await set.openPage();
  await converse({ ...set, page }, 'b');
  assert.deepEqual(transcript(page), ['done: b', 'done: B']);
  assert.match(page.problems[0].message, /not saved.*newer version/);
  assert.deepEqual(set.world.storage.records, before);
});

test('with a full quota the chat goes on, says so once, and is saved whole when there is room again', async () => {
  const stream = streamOf([text('a')]);
  const set = await scene([stream, answer('B')]);
  const { world, page } = set;
  await page.send('one');
  await world.clock.advance(100);
  world.storage.beforeWrite = () => Promise.reject(new Error('quota exceeded'));
  stream.send(text('b')).send(FINISH).close();
  await world.settle();
  assert.deepEqual(transcript(page), ['done: one', 'done: ab']);
  assert.deepEqual(
    page.problems.map(({ code }) => code),
    ['storage'],
  );
  world.storage.beforeWrite = () => {};
  await converse(set, 'two');
  assert.equal(page.view.head.unsaved, undefined);
  world.kill();
  assert.deepEqual(transcript(await set.openPage()), ['done: one', 'done: ab', 'done: two', 'done: B']);
});

test('storage that is wiped mid-run is not written again, and the run survives the death of its engine', async () => {
  const stream = streamOf([text('a')]);
  const { world, page, asked } = await scene([stream, streamOf([text('c'), FINISH], 3).close()], RESUMABLE);
  await page.send('Hi');
  await world.clock.advance(100);
  world.storage.records.clear();
  stream.send(text('b'), { id: 2 });
  await world.clock.advance(100);
  world.kill();
  await world.settle();
  assert.deepEqual(transcript(page), ['done: Hi', 'done: abc']);
  assert.equal(asked[1].headers['last-event-id'], '2');
  assert.equal(world.storage.records.size, 0);
});

test('opening reads the tail, older turns come on request, and a full history still goes to the server', async () => {
  const chunk = { choices: [{ index: 0, delta: { content: 'A' }, finish_reason: 'stop' }] };
  const questions = Array.from({ length: 45 }, (_, at) => `q${at}`);
  const set = await scene(
    questions.map(() => sse([chunk, '[DONE]'])),
    { protocol: 'openai' },
  );
  await converse(set, ...questions);
  const page = await set.openPage();
  assert.deepEqual([page.view.turns.length, page.view.hasOlder], [20, true]);
  const older = await page.command({ type: 'older', before: 25, count: 30 });
  assert.deepEqual([older.turns.length, older.hasOlder], [25, false]);
  assert.equal(set.asked.at(-1).body.messages.length, 89);
  assert.deepEqual(keysOf(set.world, 'journal'), []);
});

test('a conversation expires only when the host asks, with a refused message too, but not with a queued one', async () => {
  const set = await scene([answer('A'), reply(500), reply(429, {}, { 'retry-after': '60' })]);
  await converse({ ...set, page: await set.openPage({ conversationId: 'answered' }) }, 'a');
  await converse({ ...set, page: await set.openPage({ conversationId: 'refused' }) }, 'b');
  const last = await set.openPage({ conversationId: 'queued' });
  await last.send('c');
  await set.world.clock.advance(100);
  for (const page of set.world.pages) page.close();
  set.world.kill();
  await set.world.clock.advance(31 * DAY);
  const left = async (keepDays) =>
    (await (await set.openPage({ keepDays })).command({ type: 'list' })).map(({ id }) => id).sort();
  assert.deepEqual(await left(), ['answered', 'queued', 'refused']);
  assert.deepEqual(await left(40), ['answered', 'queued', 'refused']);
  assert.deepEqual(await left(30), ['queued']);
  assert.equal(keysOf(set.world, 'turn').length, 1);
});

test('clearing from another engine ends the run, and late frames recreate nothing', async () => {
  const stream = streamOf([text('a')]);
  const { world, page, openPage, asked } = await scene([stream]);
  await page.send('Hi');
  await page.send('Queued');
  const other = await openPage({ worker: 'off' });
  stream.send(text('b'));
  await other.command({ type: 'clear' });
  stream.send(text('late')).send(FINISH).close();
  await world.settle();
  assert.deepEqual([page.messages, other.messages, world.storage.records.size, world.locks.size], [[], [], 0, 0]);
  assert.equal(asked.length, 1);
});

test('clearing fails aloud when a store that has worked cannot be reached', async () => {
  const set = await scene([answer('A')]);
  await converse(set, 'a');
  set.world.storage.beforeWrite = set.world.storage.read = () => Promise.reject(new Error('the connection is lost'));
  await assert.rejects(set.page.command({ type: 'clear', isKnown: true }), /connection is lost/);
  assert.equal(set.page.messages.length, 2);
});

test('a stream that always has bytes ready is still stored and shown as it goes', async () => {
  const { world } = await scene([sse([...Array(100).fill('1'), '0'])]);
  // Decoding takes time here, and nothing else lets the clock move.
  const decode = ({ data }, out) => ((world.clock.time += 10), data ? out.text('x') : out.end());
  world.protocols.push({ name: 'slow', send: ({ endpoint }) => ({ url: endpoint, body: {} }), decode });
  const page = await world.openPage({ protocol: 'slow' });
  let commits = 0;
  world.onBroadcast = ({ edits = [] }) => (commits += JSON.stringify(edits).includes('"append"'));
  await page.send('Hi');
  await world.settle();
  assert.deepEqual(transcript(page), ['done: Hi', `done: ${'x'.repeat(100)}`]);
  assert.ok(commits >= 10, `The text came in ${commits} commits`);
});

test('a page that opens while an unsaved conversation is being erased does not send its message again', async () => {
  const { world, asked, page, openPage } = await scene([() => streamOf([text('One, ')])]);
  let writes = 0;
  world.storage.beforeWrite = async ({ put }) => {
    if (!put) return world.clock.sleep(20);
    // The store has the current conversation and its queued message, and never hears that the message went.
    if (++writes > 2) throw new Error('The quota is full');
  };
  await page.send('Question');
  await world.clock.advance(100);
  const erasing = page.chat.clear();
  await world.clock.advance(1);
  const other = await openPage();
  await world.during(erasing);
  await world.settle();
  assert.equal(asked.length, 1);
  assert.deepEqual(transcript(other), []);
});

test('a page that has not yet heard of an erasure cannot hand its unsaved copy back', async () => {
  const { world, page, openPage } = await scene([answer('Answer')]);
  world.storage.beforeWrite = ({ put }) => put && Promise.reject(new Error('The quota is full'));
  await page.send('Question');
  await world.settle();
  const other = await openPage();
  page.platform.hears = () => false;
  await world.during(other.chat.clear());
  await world.during(page.open());
  assert.deepEqual([transcript(page), transcript(await openPage())], [[], []]);
});

test('Stop gets through in an unsaved conversation whose commits come faster than it can be read', async () => {
  const stream = streamOf([text('a')]);
  const { world, page } = await scene([stream]);
  const read = world.storage.read.bind(world.storage);
  world.storage.read = (ranges) => world.clock.sleep(25).then(() => read(ranges));
  world.storage.beforeWrite = ({ put }) => put && Promise.reject(new Error('The quota is full'));
  await page.send('Question');
  const say = () => stream.isOpen && (stream.send(text('a')), world.clock.after(10, say));
  say();
  await world.clock.advance(200);
  void page.chat.stop();
  await world.clock.advance(500);
  assert.equal(page.messages[1].status, 'stopped');
});

test("a conversation that is deleted during a page's first read is not shown", async () => {
  const { world, page, openPage } = await scene([answer('Answer')]);
  await page.send('Question');
  await world.settle();
  const { ask } = world;
  world.ask = async (home, command) => {
    const reply = await ask.call(world, home, command);
    if (command.type !== 'open') return reply;
    world.ask = ask;
    await page.chat.core.erase(page.chat.conversationId);
    return reply;
  };
  assert.deepEqual(transcript(await openPage()), []);
});

test('a message that is withdrawn while the store is full is not sent from its stored copy', async () => {
  const { world, page, asked, openPage } = await scene([reply(429, {}, { 'retry-after': '5' }), answer('Answer')]);
  const turnId = await page.send('Mistake');
  await world.clock.advance(100);
  world.storage.beforeWrite = () => Promise.reject(new Error('The quota is full'));
  await world.during(page.chat.withdraw(turnId));
  await openPage();
  await world.settle();
  assert.equal(asked.length, 1);
});

test('with no database, a conversation that a page names does not become the current one', async () => {
  const { world, openPage } = await scene([() => new FakeStream()], {
    routes: { history: `${ORIGIN}/history` },
    protocol: 'ai-sdk',
  });
  world.storage.open = () => Promise.reject(new Error('the database does not answer'));
  await openPage({ conversationId: 'named' });
  const other = await openPage();
  assert.equal(other.chat.conversationId, undefined);
});

test('a read that is repeated after an erasure does not hand the conversation back', async () => {
  const { world, page, openPage } = await scene([answer('Answer')]);
  world.storage.beforeWrite = ({ put }) => put && Promise.reject(new Error('The quota is full'));
  await converse({ world, page }, 'Question');
  const other = await openPage();
  const { ask } = world;
  world.ask = () => ((world.ask = ask), new Promise(() => {}));
  void page.chat.core.follower.replica.open();
  await world.clock.advance(0);
  await world.during(other.chat.clear());
  world.kill();
  await world.settle();
  assert.deepEqual(await world.during(other.chat.core.conversations()), []);
});
