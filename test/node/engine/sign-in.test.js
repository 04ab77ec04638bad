import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, sse } from './fakes.js';
import { answerOf, HelpDesk, lines, LIVE, said } from './help-desk.js';

const FIRST = { user: 'first', keepOnSignIn: true };
const BEGUN = ['user: Hello', 'assistant: Answer'];

const anonymousKeys = ({ world }) => [...world.storage.records.keys()].filter((key) => key.includes('\\"\\"]'));

function holdAnswer(desk) {
  const stream = new FakeStream().send(answerOf('Half')[0]);
  desk.answer = () => ((desk.answer = () => sse(answerOf('Answer'))), stream);
  return () => stream.send(answerOf(' and whole')[0]).send({ type: 'finish' }).close();
}

test("the anonymous conversations become the user's, with their versions, and are gone from the anonymous view", async () => {
  const desk = new HelpDesk();
  const anonymous = await desk.begin();
  await desk.world.during(anonymous.chat.newConversation());
  const id = await anonymous.send('Second');
  await desk.pass(100);
  await desk.world.during(anonymous.chat.edit(id, 'Edited'));
  await desk.pass(100);

  const page = await desk.openPage(FIRST);
  await desk.pass(100);
  assert.deepEqual(lines(page), ['user: Edited', 'assistant: Answer']);
  await desk.world.during(page.chat.selectVersion(page.messages[0].id, 0));
  assert.deepEqual(lines(page), ['user: Second', 'assistant: Answer']);
  assert.equal((await desk.world.during(page.chat.core.conversations())).length, 2);
  assert.deepEqual([lines(anonymous), anonymousKeys(desk), page.problems, anonymous.problems], [[], [], [], []]);
});

test('without the option, nothing moves', async () => {
  const desk = new HelpDesk();
  const anonymous = await desk.begin();
  assert.deepEqual([lines(await desk.openPage({ user: 'first' })), lines(anonymous)], [[], BEGUN]);
});

for (const [where, worker] of [
  ['in the worker', undefined],
  ['in another tab', 'off'],
]) {
  test(`an answer that runs ${where} goes on, and a queued message goes once, as the user`, async () => {
    const desk = new HelpDesk();
    const finish = holdAnswer(desk);
    const anonymous = await desk.begin({ worker });
    await anonymous.send('Queued');
    const page = await desk.openPage({ ...FIRST, worker, headers: { authorization: 'first' } });
    assert.deepEqual([page.status, ...lines(page)], ['streaming', 'user: Hello', 'assistant: Half', 'user: Queued']);
    finish();
    await desk.pass(2000);
    assert.deepEqual(lines(page), ['user: Hello', 'assistant: Half and whole', 'user: Queued', 'assistant: Answer']);
    assert.deepEqual(
      desk.sends.map(({ headers }) => headers.authorization),
      [undefined, 'first'],
    );
    assert.deepEqual([lines(anonymous), anonymousKeys(desk), page.problems], [[], [], []]);
  });
}

test('a page that signs in without a reload keeps the message that it is just sending', async () => {
  const desk = new HelpDesk();
  const page = await desk.openPage({ keepOnSignIn: true });
  const sending = page.chat.send('Hello');
  page.chat.configure({ user: 'first' });
  await desk.world.during(sending);
  await desk.pass(1000);
  assert.deepEqual([lines(page), desk.sends.length, anonymousKeys(desk), page.problems], [BEGUN, 1, [], []]);
});

test('the listening goes on from its cursor, as the user', async () => {
  const desk = new HelpDesk();
  await desk.begin();
  await desk.post(said('m1', 'One'));
  const page = await desk.openPage({ ...FIRST, headers: { authorization: 'first' } });
  await desk.post(said('m2', 'Two'));
  const { authorization, 'last-event-id': cursor } = desk.visits.at(-1).headers;
  assert.deepEqual([desk.openStreams.length, authorization, cursor], [1, 'first', '1']);
  assert.deepEqual(lines(page), [...BEGUN, 'Clerk: One', 'Clerk: Two']);
});

test('a second user gets none of it', async () => {
  const desk = new HelpDesk();
  await desk.begin();
  (await desk.openPage(FIRST)).close();
  const second = await desk.openPage({ user: 'second', keepOnSignIn: true });
  assert.deepEqual([lines(second), await desk.world.during(second.chat.core.conversations())], [[], []]);
  assert.deepEqual([lines(await desk.openPage()), lines(await desk.openPage(FIRST))], [[], BEGUN]);
});

test("a user's own conversation of the same id stays, and the anonymous one joins it in the list", async () => {
  const desk = new HelpDesk();
  (await desk.begin({ ...FIRST, conversationId: 'support' })).close();
  const anonymous = await desk.openPage({ conversationId: 'support' });
  await anonymous.send('As nobody');
  await desk.pass(100);
  const page = await desk.openPage({ ...FIRST, conversationId: 'support' });
  const heads = await desk.world.during(page.chat.core.conversations());
  assert.deepEqual([lines(page), heads.map(({ title }) => title)], [BEGUN, ['As nobody', 'Hello']]);
});

for (const moment of ['beforeWrite', 'afterWrite']) {
  for (const count of [1, 2]) {
    test(`a worker that dies at ${moment} number ${count} of the move loses and doubles nothing`, async () => {
      const desk = new HelpDesk();
      (await desk.begin()).close();
      let writes = 0;
      desk.world.storage[moment] = () => void (++writes === count && desk.world.kill());
      const page = await desk.openPage(FIRST);
      const heads = await desk.world.during(page.chat.core.conversations());
      assert.ok(writes >= count);
      assert.deepEqual([lines(page), heads.length, anonymousKeys(desk), page.problems], [BEGUN, 1, [], []]);
    });
  }
}

test('an anonymous tab does not bring back what a worker moved just before it died', async () => {
  const desk = new HelpDesk();
  const anonymous = await desk.begin();
  desk.world.isOnline = false;
  await anonymous.send('Queued');
  const { storage } = desk.world;
  storage.afterWrite = ({ move }) => void (move && ((storage.afterWrite = () => {}), desk.world.kill()));
  // The user's page goes too, so nothing repeats the move.
  const opening = desk.world.openPage(LIVE, FIRST).catch(() => {});
  await desk.pass(10);
  desk.world.pages.at(-1).close();
  anonymous.hurry();
  await desk.pass(60_000);
  await opening;
  assert.deepEqual(lines(anonymous), []);

  desk.world.isOnline = true;
  const page = await desk.openPage(FIRST);
  await desk.pass(60_000);
  assert.deepEqual([lines(page), desk.sends.length], [[...BEGUN, 'user: Queued', 'assistant: Answer'], 2]);
});

test('a conversation that an anonymous tab begins during the move follows whole, and its message goes once', async () => {
  const desk = new HelpDesk();
  const anonymous = await desk.begin();
  await desk.world.during(anonymous.chat.newConversation());
  const { storage, clock } = desk.world;
  // The write that moves the drafts is the one without a head.
  storage.beforeWrite = async ({ move, put }) => {
    if (!move || put) return;
    storage.beforeWrite = () => {};
    void anonymous.chat.send('Meanwhile');
    await clock.sleep(50);
  };
  const page = await desk.openPage(FIRST);
  await desk.pass(5000);
  const heads = await desk.world.during(page.chat.core.conversations());
  assert.deepEqual([heads.map(({ title }) => title), anonymousKeys(desk)], [['Meanwhile', 'Hello'], []]);
  assert.deepEqual([desk.sends.length, new Set(desk.sends.map(({ body }) => body.id)).size], [2, 2]);
});

test('a tab that was frozen during the move does not listen for the conversation', async () => {
  const desk = new HelpDesk();
  const anonymous = await desk.begin();
  const { id } = anonymous.view.head;
  await desk.openPage({ ...FIRST, headers: { authorization: 'first' } });
  await desk.pass(100);
  desk.visits.length = 0;
  await desk.world.during(anonymous.chat.core.follower.link.ask({ type: 'subscribe', isFresh: true }, id));
  await desk.pass(1000);
  assert.deepEqual(desk.visits, []);
});

test('a move that ends after the page has opened leaves the user listening', async () => {
  const desk = new HelpDesk();
  await desk.begin();
  const page = await desk.openPage({ user: 'first' });
  await desk.world.during(page.chat.core.follower.link.ask({ type: 'inherit' }));
  await desk.pass(100);
  await desk.post(said('m1', 'One'));
  assert.deepEqual(lines(page), [...BEGUN, 'Clerk: One']);
});

test("a message that waits with no engine at work goes with the user's headers, though an anonymous tab is open", async () => {
  const desk = new HelpDesk();
  const anonymous = await desk.begin({ headers: { authorization: 'nobody' } });
  const { storage, clock } = desk.world;
  storage.afterWrite = () => desk.world.kill();
  void anonymous.chat.send('Queued');
  await desk.pass(10);
  storage.afterWrite = () => {};
  storage.beforeWrite = () => clock.sleep(20);
  await desk.openPage({ ...FIRST, headers: { authorization: 'first' } });
  await desk.pass(300);
  assert.deepEqual(
    desk.sends.map(({ headers }) => headers.authorization),
    ['nobody', 'first'],
  );
});

test("after a move that fails, a queued message goes without the user's body", async () => {
  const desk = new HelpDesk();
  const finish = holdAnswer(desk);
  await (await desk.begin()).send('Queued');
  desk.world.storage.beforeWrite = ({ move }) => assert.ok(!move, 'The disk is full.');
  await desk.openPage({ ...FIRST, body: { customer: 'first' } });
  finish();
  await desk.openPage();
  await desk.pass(2000);
  assert.deepEqual(
    desk.sends.map(({ body }) => body.customer),
    [undefined, undefined],
  );
});

test('if the move fails, the host hears of it, and the conversation stays where it was', async () => {
  const desk = new HelpDesk();
  const anonymous = await desk.begin();
  desk.world.storage.beforeWrite = ({ move }) => assert.ok(!move, 'The disk is full.');
  const page = await desk.openPage(FIRST);
  assert.match(page.problems[0].message, /The disk is full/);
  assert.deepEqual(lines(anonymous), BEGUN);
  desk.world.storage.beforeWrite = () => {};
  assert.deepEqual(lines(await desk.openPage(FIRST)), BEGUN);
});
