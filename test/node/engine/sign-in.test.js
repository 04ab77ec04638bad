import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, sse } from './fakes.js';
import { answerOf, HelpDesk, lines, said } from './help-desk.js';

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
  for (const count of [1, 2, 3]) {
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

test('if the move fails, the host hears of it, and the conversation stays where it was', async () => {
  const desk = new HelpDesk();
  (await desk.begin()).close();
  desk.world.storage.beforeWrite = ({ move }) => assert.ok(!move, 'The disk is full.');
  const page = await desk.openPage(FIRST);
  assert.match(page.problems[0].message, /The disk is full/);
  desk.world.storage.beforeWrite = () => {};
  assert.deepEqual(lines(await desk.openPage(FIRST)), BEGUN);
});
