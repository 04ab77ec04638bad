import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, reply, sse } from './fakes.js';
import { savedChat, words } from './saved-chat.js';
import { delta } from './scene.js';

const ERROR = { type: 'error', errorText: 'The model is down.' };

function lastOf({ messages }) {
  const { status, version } = messages.at(-1);
  return [words(messages.at(-1)), status, version && `${version.index + 1} of ${version.count}`];
}

const hiddenIn = ({ storage }) => [...storage.records.keys()].filter((key) => key.includes('~version'));

for (const [what, failure] of [
  ['gets a 500', () => reply(500)],
  ['fails in its stream', () => sse([ERROR])],
  ['fails after a word', () => sse([delta('Half'), ERROR])],
]) {
  test(`a Regenerate that ${what} makes no version, and Retry then makes one`, async () => {
    const { world, chat, replies, openPage, finish, say } = await savedChat();
    await say('One');
    replies.push(failure(), failure());
    await finish(chat.regenerate());
    assert.deepEqual(lastOf(chat), ['Answer 1', 'failed', undefined]);
    assert.ok(chat.messages[1].error);
    await finish(chat.regenerate());
    assert.deepEqual([lastOf(await openPage()), hiddenIn(world)], [['Answer 1', 'failed', undefined], []]);
    await finish(chat.retry());
    assert.deepEqual(lastOf(chat), ['Answer 2', 'done', '2 of 2']);
    await finish(chat.selectVersion(chat.messages[1].id, 0));
    assert.deepEqual([lastOf(chat), chat.messages[1].error], [['Answer 1', 'done', '1 of 2'], undefined]);
  });
}

for (const [when, slowReply, expected] of [
  ['before the reply', () => new Promise(() => {}), ['Answer 1', 'stopped', undefined]],
  ['before a word', () => new FakeStream().send({ type: 'start' }), ['Answer 1', 'stopped', undefined]],
  ['after a word', () => new FakeStream().send(delta('Half')), ['Half', 'stopped', '2 of 2']],
]) {
  test(`a Regenerate that is stopped ${when} leaves "${expected[0]}"`, async () => {
    const { world, chat, replies, finish, say } = await savedChat();
    await say('One');
    replies.push(slowReply());
    await world.during(chat.regenerate());
    await world.clock.advance(200);
    await finish(chat.stop());
    assert.deepEqual(lastOf(chat), expected);
  });
}

test('a failed Regenerate goes back to the version that was shown, with all that followed it', async () => {
  const { chat, replies, posts, finish, say } = await savedChat();
  await say('One');
  await finish(chat.regenerate());
  await finish(chat.selectVersion(chat.messages[1].id, 0));
  await say('Two');
  replies.push(reply(500));
  await finish(chat.regenerate(chat.messages[1].id));
  assert.deepEqual(chat.messages.map(words), ['One', 'Answer 1', 'Two', 'Answer 3']);
  assert.deepEqual([chat.messages[1].version, chat.messages[1].status], [{ index: 0, count: 2 }, 'failed']);

  await finish(chat.retry());
  assert.deepEqual([lastOf(chat), posts.at(-1).messages.length], [['Answer 4', 'done', '3 of 3'], 1]);
  await finish(chat.selectVersion(chat.messages[1].id, 0));
  assert.deepEqual(chat.messages.map(words), ['One', 'Answer 1', 'Two', 'Answer 3']);
});
