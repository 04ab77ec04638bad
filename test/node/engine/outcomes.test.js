import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, FakeWorld, ORIGIN, reply, sse } from './fakes.js';
import { savedChat } from './saved-chat.js';
import { delta, FINISH } from './scene.js';

const used = (totalTokens) => ({ type: 'message-metadata', messageMetadata: { usage: { totalTokens } } });
const message = (role, id, text) => ({ id, role, parts: [{ type: 'text', text }] });
const ERROR = { type: 'error', errorText: 'The model is down.' };

function outcomesOf(chat) {
  const outcomes = [];
  chat.on('outcome', ({ status, usage }) => outcomes.push([status, usage?.totalTokens]));
  return outcomes;
}

test('a run that another browser began has no outcome here, and a Regenerate of it has', async () => {
  const stream = new FakeStream().send({ type: 'start', messageId: 'a1' }).send(delta('Answer'));
  let history = [];
  const world = new FakeWorld(({ path, method, body }) => {
    if (path === '/history') return reply(200, history);
    if (method !== 'POST') return stream;
    history = [...body.messages, message('assistant', 'own', 'Own')];
    return sse([{ type: 'start', messageId: 'own' }, delta('Own'), used(body.messages.length), FINISH]);
  });
  const page = await world.openPage({
    protocol: 'ai-sdk',
    conversationId: 'c',
    routes: { history: `${ORIGIN}/history` },
  });
  const outcomes = outcomesOf(page.chat);
  await page.send('Here');
  await world.settle();
  history.push(message('user', 'u1', 'Elsewhere'));
  page.hurry();
  await world.clock.advance(6000);
  assert.equal(page.status, 'streaming');
  stream.send(FINISH).close();
  await world.settle();
  assert.deepEqual([page.messages.at(-1).status, outcomes], ['done', [['done', 1]]]);
  await world.during(page.chat.regenerate());
  await world.settle();
  assert.deepEqual(outcomes.slice(1), [['done', 3]]);
});

for (const [what, second, expected] of [
  ['is refused', () => reply(400), ['failed', undefined]],
  ['is stopped before the reply', () => new Promise(() => {}), ['stopped', undefined]],
  ['is stopped before a word', () => new FakeStream().send({ type: 'start' }), ['stopped', undefined]],
  ['fails after a word', () => sse([delta('Half'), used(3), ERROR]), ['failed', 3]],
  ['uses as much as the first', () => sse([delta('Again'), used(10), FINISH]), ['done', 10]],
]) {
  test(`the outcome of a Regenerate that ${what} has only its own usage`, async () => {
    const { world, chat, replies, finish, say } = await savedChat();
    const outcomes = outcomesOf(chat);
    replies.push(sse([delta('Answer'), used(10), FINISH]), second());
    await say('One');
    await world.during(chat.regenerate());
    await world.clock.advance(200);
    await finish(chat.stop());
    assert.deepEqual(outcomes, [['done', 10], expected]);
  });
}
