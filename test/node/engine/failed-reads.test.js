import assert from 'node:assert/strict';
import { test } from 'node:test';
import { failReads, savedChat } from './saved-chat.js';

const THIRTY = Array.from({ length: 30 }, (_, at) => `Message ${at}`);
const isOlderTurns = ({ prefix, before }) => prefix.startsWith('turn') && !!before;
const codesOf = ({ problems }) => problems.map(({ code }) => code);

test('a message whose earlier turns cannot be read fails each time, and Retry then sends all of them', async () => {
  const { world, page, chat, posts, finish, say } = await savedChat();
  await say(...THIRTY);
  const mend = failReads(world, isOlderTurns);
  await say('Last');
  assert.equal(posts.length, 30);
  assert.deepEqual([chat.messages.at(-1).status, chat.messages.at(-1).error.code], ['failed', 'storage']);
  await finish(chat.retry());
  assert.deepEqual(codesOf(page), ['storage', 'storage']);
  assert.match(page.problems[0].message, /could not be read \(the disk is busy\)/);
  mend();
  await finish(chat.retry());
  assert.deepEqual([posts.length, posts.at(-1).messages.length], [31, 61]);
});

test('a command about a turn that cannot be read rejects with the cause', async () => {
  const { world, chat, finish, say } = await savedChat();
  await say(...THIRTY);
  const failure = { code: 'storage', message: /the disk is busy/ };
  const mend = failReads(world, isOlderTurns);
  await assert.rejects(finish(chat.regenerate(chat.messages[1].id)), failure);
  await assert.rejects(finish(chat.exportConversation(chat.conversationId)), failure);
  mend();
  await finish(chat.regenerate());
  failReads(world, ({ prefix }) => prefix.includes('~version'));
  await assert.rejects(finish(chat.selectVersion(chat.messages.at(-1).id, 0)), failure);
});

test('a damaged turn before the loaded ones is reported when a request or an export leaves it out', async () => {
  const { world, page, chat, openPage, finish, say } = await savedChat();
  await say(...THIRTY);
  const key = [...world.storage.records.keys()].find((key) => key.startsWith('turn'));
  world.storage.records.set(key, 'junk');
  await say('Last');
  assert.match(page.problems.at(-1).message, /1 stored record.* damaged/);
  const other = await openPage();
  await finish(other.chat.exportConversation(chat.conversationId));
  assert.match(other.problems.at(-1).message, /1 stored record.* damaged/);
});

test('a read that fails does not make an open page lose its conversation, or stop saving', async () => {
  const { world, page, chat, posts, openPage, finish, say } = await savedChat();
  await say('One');
  const mend = failReads(world, () => true);
  await assert.rejects(finish(chat.send('Two')), { code: 'storage' });
  await world.during(page.open());
  assert.deepEqual([chat.messages.length, world.locks.size], [2, 0]);
  mend();
  await say('Two');
  assert.deepEqual([posts.length, (await openPage()).messages.length], [2, 4]);
});

for (const kind of ['current', 'head', 'turn']) {
  test(`a page that cannot read the ${kind} records says so, sends nothing without them, and reads again`, async () => {
    const { world, chat, posts, openPage, say } = await savedChat();
    await say('One');
    const mend = failReads(world, ({ prefix }) => prefix.startsWith(kind));
    const other = await openPage();
    await assert.rejects(world.during(other.chat.send('Two')), { code: 'storage' });
    mend();
    await world.settle();
    assert.deepEqual([codesOf(other), other.chat.core.failure, posts.length], [['storage'], undefined, 1]);
    assert.deepEqual([other.messages.length, chat.messages.length], [2, 2]);
  });
}

test('a deletion that a failed read prevents does not pass for done', async () => {
  const { world, chat, finish, say } = await savedChat();
  await say('One');
  const id = chat.conversationId;
  await finish(chat.newConversation());
  failReads(world, () => true);
  await assert.rejects(finish(chat.core.erase(id)), /the disk is busy/);
});

test('a list of conversations that cannot be read does not pass for an empty one', async () => {
  const { world, chat, finish, say } = await savedChat();
  await say('One');
  failReads(world, ({ prefix }) => prefix.startsWith('head'));
  await assert.rejects(finish(chat.core.conversations()), { code: 'storage' });
});
