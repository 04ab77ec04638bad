import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, ORIGIN, page as htmlPage, reply } from './fakes.js';
import { CLERK, HelpDesk, lines, said } from './help-desk.js';
import { gaps } from './scene.js';

const BEGUN = ['user: Hello', 'assistant: Answer'];

test('a message is stored with its cursor, shown in every tab and told once in each', async () => {
  const desk = new HelpDesk();
  const pages = [await desk.begin(), await desk.openPage()];
  const told = [];
  for (const { chat } of pages) chat.on('message', ({ id, author }) => told.push([id, author]));
  await desk.post({ ...said('m1', 'Found it'), author: { name: 'Clerk', avatar: '/clerk.png' } });
  const author = { name: 'Clerk', avatar: `${ORIGIN}/clerk.png` };
  assert.deepEqual(pages.map(lines), Array(2).fill([...BEGUN, 'Clerk: Found it']));
  assert.deepEqual(told, Array(2).fill(['m1', author]));
  assert.deepEqual([desk.visits.length, pages[0].view.head.liveCursor], [1, '1']);
});

test('nothing listens before the first message, or without the route', async () => {
  const desk = new HelpDesk();
  await desk.openPage();
  await desk.world.settle();
  await desk.begin({ routes: {}, user: 'other' });
  await desk.world.settle();
  assert.deepEqual([desk.visits, desk.world.clock.timers.size, desk.world.locks.size], [[], 0, 0]);
});

for (const polls of [false, true]) {
  test(`a chat that ${polls ? 'polls' : 'holds a stream'} and hears only typing writes nothing`, async () => {
    const desk = new HelpDesk({ polls });
    await desk.begin();
    const writes = [];
    desk.world.storage.beforeWrite = (write) => void writes.push(write);
    await desk.post({ type: 'typing', author: CLERK });
    await desk.pass(300_000);
    assert.ok(desk.visits.length > 1);
    assert.deepEqual(writes, []);
  });
}

for (const [how, cut] of Object.entries({
  'the connection breaks': (desk) => desk.openStreams[0].drop(),
  'the server closes': (desk) => desk.openStreams[0].close(),
  'the worker dies': (desk) => desk.world.kill(),
})) {
  test(`messages come once and in order after ${how}`, async () => {
    const desk = new HelpDesk();
    const page = await desk.begin();
    await desk.post(said('m1', 'One'));
    cut(desk);
    await desk.post(said('m2', 'Two'), said('m3', 'Three'));
    await desk.pass(6000);
    assert.deepEqual(lines(page), [...BEGUN, 'Clerk: One', 'Clerk: Two', 'Clerk: Three']);
    assert.deepEqual(
      desk.visits.map(({ headers }) => headers['last-event-id']),
      [undefined, '1'],
    );
  });
}

test('a page learns of a message whose worker died before it could tell', async () => {
  const desk = new HelpDesk();
  const page = await desk.begin();
  desk.world.storage.afterWrite = () => ((desk.world.storage.afterWrite = () => {}), desk.world.kill());
  await desk.post(said('m1', 'One'));
  assert.deepEqual(lines(page), BEGUN);
  await desk.pass(6000);
  assert.deepEqual(lines(page), [...BEGUN, 'Clerk: One']);
});

test('the same id replaces a message, also one from before the loaded turns', async () => {
  const desk = new HelpDesk();
  const page = await desk.begin();
  await desk.post(...Array.from({ length: 30 }, (_, at) => said(`m${at}`, `Number ${at}`)));
  await desk.post(said('m0', 'Corrected'), said('m29', 'Corrected too'));
  assert.deepEqual(
    [page.messages.length, lines(page)[2], lines(page).at(-1)],
    [32, 'Clerk: Corrected', 'Clerk: Corrected too'],
  );
});

test('a new message does not read the earlier turns', async () => {
  const desk = new HelpDesk();
  await desk.begin();
  await desk.post(...Array.from({ length: 200 }, (_, at) => said(`m${at}`, `Number ${at}`)));
  const { storage } = desk.world;
  const read = storage.read.bind(storage);
  let records = 0;
  storage.read = async (ranges) => {
    const found = await read(ranges);
    records += found.flat().length;
    return found;
  };
  await desk.post(said('new', 'New'));
  assert.ok(records > 0 && records < 30, `${records} records`);
});

test("a server's echo of the visitor's message changes nothing", async () => {
  const desk = new HelpDesk();
  const page = await desk.begin();
  await desk.post(said(page.messages[0].id, 'Echo'));
  assert.deepEqual(lines(page), BEGUN);
});

test('a message in the middle of an answer follows it, and the answer goes on', async () => {
  const desk = new HelpDesk();
  const stream = new FakeStream().send({ type: 'text-delta', id: 't', delta: 'Half' });
  desk.answer = () => stream;
  const page = await desk.begin();
  await desk.post(said('m1', 'Meanwhile'));
  stream.send({ type: 'text-delta', id: 't', delta: ' and whole' }).send({ type: 'finish' }).close();
  await desk.pass(1000);
  assert.deepEqual(
    [page.status, ...lines(page)],
    ['idle', 'user: Hello', 'assistant: Half and whole', 'Clerk: Meanwhile'],
  );
});

test('typing lasts 10 s, or until that person has written', async () => {
  const desk = new HelpDesk();
  const { subscriber } = (await desk.begin()).chat.core.follower;
  await desk.post({ type: 'typing', author: CLERK });
  await desk.post(said('task', 'A report', null), { type: 'notice', id: 'n', text: 'Second in the queue' });
  await desk.pass(9000);
  assert.deepEqual(subscriber.typing, { author: CLERK });
  await desk.pass(1000);
  assert.equal(subscriber.typing, undefined);
  await desk.post({ type: 'typing', author: CLERK });
  await desk.post(said('m1', 'Typed'));
  assert.equal(subscriber.typing, undefined);
});

test('polling follows retry, slows down while no page is visible, and is no fault', async () => {
  for (const [retry, interval] of [
    [undefined, 5000],
    [1000, 1000],
  ]) {
    const desk = new HelpDesk({ polls: true, retry });
    const page = await desk.begin();
    await desk.pass(20_000);
    assert.deepEqual(new Set(gaps(desk.visits.splice(0))), new Set([interval]));
    page.platform.isVisible = false;
    await desk.pass(120_000);
    assert.equal(gaps(desk.visits.splice(0)).at(-1), 6 * interval);
    page.platform.isVisible = true;
    page.hurry();
    await desk.pass(300);
    assert.deepEqual([desk.visits.length, page.problems, page.status], [1, [], 'idle']);
  }
});

test('204 stops the listening until the next send or page', async () => {
  const desk = new HelpDesk();
  desk.replies = [reply(204), reply(204)];
  const page = await desk.begin();
  page.hurry();
  await desk.world.settle();
  assert.deepEqual([desk.visits.length, desk.world.clock.timers.size, desk.world.locks.size], [1, 0, 0]);
  await page.send('Again');
  await desk.world.settle();
  assert.equal(desk.visits.length, 2);
  const other = await desk.openPage();
  await desk.pass(1000);
  other.close();
  await desk.pass(200_000);
  await desk.post(said('m1', 'Still here'));
  assert.deepEqual([lines(page).at(-1), page.problems], ['Clerk: Still here', []]);
});

for (const [how, leave, wait] of [
  ['is closed', (page) => page.close(), 2500],
  ['goes into the cache', (page) => page.platform.fire('pagehide'), 2500],
  ['crashes', (page) => page.platform.destroy(), 91_000],
]) {
  test(`it lets go when the last page ${how}, and the next page catches up`, async () => {
    const desk = new HelpDesk();
    leave(await desk.begin());
    await desk.pass(wait);
    const { locks, clock } = desk.world;
    assert.deepEqual([desk.openStreams.length, locks.size, clock.timers.size], [0, 0, 0]);
    await desk.post(said('m1', 'While away'));
    const next = await desk.openPage();
    await desk.pass(100);
    assert.deepEqual(lines(next), [...BEGUN, 'Clerk: While away']);
  });
}

test('tabs with no worker share one connection, which passes on when its tab goes', async () => {
  const desk = new HelpDesk();
  const first = await desk.begin({ worker: 'off' });
  const second = await desk.openPage({ worker: 'off' });
  await desk.pass(20_000);
  await desk.post(said('m1', 'One'));
  assert.equal(desk.visits.length, 1);
  first.platform.fire('pagehide');
  await desk.post(said('m2', 'Two'));
  await desk.pass(500);
  assert.deepEqual([desk.openStreams.length, ...lines(second)], [1, ...BEGUN, 'Clerk: One', 'Clerk: Two']);
});

test('erasing ends the listening, and a late message brings nothing back', async () => {
  const desk = new HelpDesk();
  const page = await desk.begin();
  const [stream] = desk.openStreams;
  const clearing = page.chat.clear();
  stream.send(said('m1', 'Late'), { id: 1 });
  await desk.world.during(clearing);
  await desk.world.settle();
  assert.deepEqual([desk.openStreams.length, [...desk.world.storage.records.keys()], page.problems], [0, [], []]);
});

test("a tab that stays open does not listen with the next user's cookies, until its own user says so", async () => {
  const desk = new HelpDesk();
  const first = await desk.begin({ user: 'first' });
  await desk.openPage({ user: 'second' });
  await desk.pass(100);
  desk.world.kill();
  first.hurry();
  await desk.pass(60_000);
  assert.deepEqual([desk.visits.length, desk.openStreams.length], [1, 0]);
  assert.equal(first.chat.core.follower.subscriber.line.isDisplaced, true);
  await desk.world.during(first.chat.retry());
  await desk.post(said('m1', 'Back'));
  assert.equal(lines(first).at(-1), 'Clerk: Back');
});

test("the stream goes with its own page's headers, which are asked for again after 401", async () => {
  const desk = new HelpDesk();
  let token = 0;
  desk.replies = [reply(401)];
  await desk.begin({ user: 'first', headers: () => ({ authorization: `first ${++token}` }) });
  await desk.openPage({ user: 'second', headers: { authorization: 'second' } });
  desk.openStreams[0].drop();
  await desk.pass(2000);
  const sent = desk.visits.map(({ headers }) => headers.authorization);
  assert.deepEqual(sent, ['first 2', 'first 3', 'first 3']);
});

for (const [what, refusal, code] of [
  ['404', () => reply(404), 'http'],
  ['401', () => reply(401), 'unauthorized'],
  ['a page', () => htmlPage(), 'not-a-stream'],
  ['JSON', () => reply(200, []), 'not-a-stream'],
]) {
  test(`a route that answers with ${what} is reported once, and not asked again`, async () => {
    const desk = new HelpDesk();
    desk.replies = [refusal()];
    const page = await desk.begin();
    await desk.world.settle();
    assert.deepEqual([desk.visits.length, page.problems.map((problem) => problem.code)], [1, [code]]);
  });
}

test('a server that is down is tried ever less often, reported once, and caught up with', async () => {
  const desk = new HelpDesk();
  desk.replies = Array.from({ length: 7 }, () => reply(502));
  const page = await desk.begin();
  await desk.post(said('m1', 'One'));
  await desk.pass(120_000);
  const waits = gaps(desk.visits.slice(0, 8));
  assert.deepEqual(
    waits,
    waits.toSorted((a, b) => a - b),
  );
  assert.deepEqual([page.problems.length, lines(page).at(-1)], [1, 'Clerk: One']);
});

for (const [cause, event] of Object.entries({
  'not a JSON object': 'Hello',
  'its type': { type: 'mesage', id: 'x', text: 'Typo' },
  'its id': { type: 'message', text: 'No id' },
  'its text is not': { type: 'message', id: 'x', text: { words: 1 } },
  'neither text nor files': { type: 'message', id: 'x', text: ' ' },
  'limits.message': said('x', 'x'.repeat(2 ** 20 + 1)),
  'its author': said('x', 'Who', 'Clerk'),
  'no usable url': { ...said('x', 'File'), files: [{ name: 'a.pdf' }] },
  'its suggestions': { ...said('x', 'Pick'), suggestions: [1] },
  'no "to"': { type: 'handoff' },
})) {
  test(`an event is skipped and reported where the cause is: ${cause}`, async () => {
    const desk = new HelpDesk();
    const page = await desk.begin();
    await desk.post(event, event, said('m1', 'Good'));
    assert.deepEqual(lines(page), [...BEGUN, 'Clerk: Good']);
    assert.deepEqual(
      page.problems.map(({ code, message }) => [code, message.includes(cause)]),
      [['bad-frame', true]],
    );
  });
}

test('a flood is refused at limits.live, and the next page goes on from there', async () => {
  const desk = new HelpDesk();
  const page = await desk.begin({ limits: { live: 10 } });
  await desk.post(...Array.from({ length: 15 }, (_, at) => said(`m${at}`, `${at}`)));
  await desk.world.settle();
  assert.deepEqual([page.messages.length, desk.openStreams.length, desk.visits.length], [12, 0, 1]);
  assert.match(page.problems[0].message, /more than 10 events in a minute.*limits\.live/);
  await desk.openPage({ limits: { live: 10 } });
  await desk.pass(100);
  assert.equal(page.messages.length, 17);
});
