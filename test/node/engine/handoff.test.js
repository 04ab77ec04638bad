import assert from 'node:assert/strict';
import { test } from 'node:test';
import { contextOf } from '../../../src/engine/net/requests.ts';
import { builtInProtocols } from '../../../src/protocols/registry.ts';
import { FakeWorld, ORIGIN, reply, sse } from './fakes.js';
import { answerOf, CLERK, HelpDesk, lines, LIVE, said } from './help-desk.js';

const TAKE_OVER = { type: 'handoff', to: CLERK };
const HAND_BACK = { type: 'handoff', to: null };

/** A conversation that a person took over, had an exchange in, and handed back. */
async function handedBack() {
  const desk = new HelpDesk();
  const page = await desk.begin();
  desk.answer = () => reply(202);
  await desk.post({ type: 'notice', id: 'n1', text: 'Second in the queue' }, TAKE_OVER, said('m1', 'Which order?'));
  await page.send('4711');
  await desk.pass(100);
  await desk.post({ ...said('m2', 'Refunded.'), files: [{ url: '/receipt.pdf', name: 'receipt.pdf' }] }, HAND_BACK);
  desk.answer = () => sse(answerOf('Welcome back'));
  return { desk, page };
}

for (const protocol of builtInProtocols.map(({ name }) => name)) {
  for (const status of [202, 204]) {
    test(`${protocol}: with routes.live, a message that gets ${status} is done, and has no answer`, async () => {
      const desk = new HelpDesk();
      desk.answer = () => reply(status);
      const page = await desk.begin({ protocol });
      await desk.post(said('m1', 'Here'));
      assert.deepEqual([page.messages[0].status, page.status, desk.sends.length], ['done', 'idle', 1]);
      assert.deepEqual([lines(page), page.problems], [['user: Hello', 'Clerk: Here'], []]);
    });
  }
}

test('messages in a row, written offline, each reach the person once and in order', async () => {
  const desk = new HelpDesk();
  const page = await desk.begin();
  await desk.post(TAKE_OVER);
  desk.answer = () => reply(202);
  desk.world.isOnline = false;
  desk.openStreams[0].drop();
  for (const text of ['One', 'Two', 'Three']) await page.send(text);
  await desk.pass(20_000);
  desk.world.isOnline = true;
  page.platform.fire('online');
  await desk.pass(3000);
  const arrived = desk.sends.map(({ body }) => body.messages.at(-1).parts[0].text);
  assert.deepEqual([arrived, page.status, desk.openStreams.length], [['Hello', 'One', 'Two', 'Three'], 'idle', 1]);
  assert.deepEqual(page.problems, []);
});

test('the head says who has the conversation, and a repeated handoff adds no line', async () => {
  const desk = new HelpDesk();
  const page = await desk.begin();
  await desk.post(TAKE_OVER, TAKE_OVER);
  assert.deepEqual(page.view.head.person, CLERK);
  await desk.post(HAND_BACK, HAND_BACK);
  assert.deepEqual(
    [page.view.head.person, ...lines(page).slice(2)],
    [undefined, 'Clerk: to Clerk', 'assistant: to agent'],
  );
});

test("after the handback the agent gets the exchange, with the person's name and no notice", async () => {
  const { desk, page } = await handedBack();
  await page.send('Thanks');
  await desk.pass(100);
  const { messages } = desk.sends.at(-1).body;
  assert.deepEqual(
    messages.map(({ role, parts }) => `${role}: ${parts.map(({ text = '' }) => text).join('')}`),
    [
      'user: Hello',
      'assistant: Answer',
      'assistant: Clerk: Which order?',
      'user: 4711',
      `assistant: Clerk: Refunded.\n\n[receipt.pdf](${ORIGIN}/receipt.pdf)`,
      'user: Thanks',
    ],
  );
  assert.deepEqual([messages[2].id, messages[4].id], ['m1', 'm2']);
});

for (const protocol of builtInProtocols.filter(({ sendsHistory }) => sendsHistory)) {
  test(`${protocol.name}: a request has the exchange in the order shown`, async () => {
    const { desk, page } = await handedBack();
    await page.send('Thanks');
    await desk.pass(100);
    const { turns } = page.view;
    const request = protocol.send(contextOf(page.chat.core.follower.config, 'id', turns, turns.at(-1)));
    const words = /Hello|Answer|Clerk: Which order|4711|Clerk: Refunded|Thanks|queue|No answer/g;
    const found = JSON.stringify(request.body).match(words);
    assert.deepEqual(found, ['Hello', 'Answer', 'Clerk: Which order', '4711', 'Clerk: Refunded', 'Thanks']);
  });
}

test('openai and text never send two messages of one role in a row', async () => {
  const { desk, page } = await handedBack();
  await page.send('Thanks');
  await desk.pass(100);
  const { turns } = page.view;
  for (const protocol of builtInProtocols.filter(({ name }) => name === 'openai' || name === 'text')) {
    const { body } = protocol.send(contextOf(page.chat.core.follower.config, 'id', turns, turns.at(-1)));
    assert.deepEqual(
      body.messages.map(({ role }) => role),
      ['user', 'assistant', 'user', 'assistant', 'user'],
    );
  }
});

test('Edit and Regenerate refuse what a person was told or said, and work on what follows', async () => {
  const { desk, page } = await handedBack();
  const { chat } = page;
  const before = lines(page);
  const [hello, answer] = page.messages;
  const told = page.messages.findLast(({ role }) => role === 'user');
  const attempts = [
    () => chat.edit(hello.id, 'Bye'),
    () => chat.regenerate(answer.id),
    () => chat.edit(told.id, '1'),
    () => chat.regenerate('m2'),
  ];
  for (const attempt of attempts) await assert.rejects(desk.world.during(attempt()), { code: 'unsupported' });
  assert.deepEqual([lines(page), desk.sends.length], [before, 2]);

  await desk.world.during(chat.edit(await page.send('Thanks').finally(() => desk.pass(100)), 'Thank you'));
  await desk.pass(100);
  assert.deepEqual(lines(page), [...before, 'user: Thank you', 'assistant: Welcome back']);
});

test('Retry of a Regenerate that failed does not hide what a person has written since', async () => {
  const desk = new HelpDesk();
  const page = await desk.begin();
  desk.answer = () => reply(500);
  await desk.world.during(page.chat.regenerate());
  await desk.pass(1000);
  await desk.post(TAKE_OVER, said('m1', 'Hi'));
  const before = lines(page);
  await assert.rejects(desk.world.during(page.chat.retry(page.messages[0].id)), { code: 'unsupported' });
  assert.deepEqual([lines(page), before.at(-1), desk.sends.length], [before, 'Clerk: Hi', 2]);
});

test('a message that got a streamed reply cannot be sent again while a person has the conversation', async () => {
  const desk = new HelpDesk();
  const page = await desk.begin();
  await desk.post(TAKE_OVER);
  await page.send('For the person');
  await desk.pass(100);
  await assert.rejects(desk.world.during(page.chat.regenerate()), { code: 'unsupported' });
});

test('addMessage stores a message with no request, once for all tabs', async () => {
  const world = new FakeWorld(() => assert.fail('no request'));
  const pages = [await world.openPage({ protocol: 'ai-sdk' }), await world.openPage({ protocol: 'ai-sdk' })];
  const message = { id: 'desk-1', text: 'Hello from the desk', author: CLERK };
  const ids = await world.during(Promise.all(pages.map(({ chat }) => chat.addMessage(message))));
  await world.during(pages[0].chat.addMessage({ text: 'From the agent' }));
  await world.settle();
  const reloaded = await world.openPage({ protocol: 'ai-sdk' });
  assert.deepEqual([ids, world.requests], [['desk-1', 'desk-1'], []]);
  assert.deepEqual(
    [...pages, reloaded].map(lines),
    Array(3).fill(['Clerk: Hello from the desk', 'assistant: From the agent']),
  );
});

test('addMessage names what is wrong with a message', async () => {
  const world = new FakeWorld(() => reply(404));
  const { chat } = await world.openPage(LIVE);
  await assert.rejects(chat.addMessage('Hello'), { code: 'config', message: /neither text nor files.*addMessage\(\{/ });
  await assert.rejects(chat.addMessage({ text: 'Hi', author: 'Clerk' }), { message: /author is not an object/ });
  assert.deepEqual(chat.messages, []);
});
