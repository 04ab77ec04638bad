// Calls that a program does not await take effect in the order in which it made them.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { savedChat, words } from './saved-chat.js';

// Loading the list's code takes real time, which the fake clock would race past.
await (await savedChat()).chat.listConversations();

const shown = (chat) => chat.messages.map(words);

test('a message follows the switch, the edit or the Regenerate before it', async () => {
  const { chat, finish, say } = await savedChat();
  await say('One');
  await finish(chat.edit(chat.messages[0].id, 'Uno'), chat.send('Dos'));
  assert.deepEqual(shown(chat), ['Uno', 'Answer 2', 'Dos', 'Answer 3']);
  await finish(chat.selectVersion(chat.messages[0].id, 0), chat.send('Two'));
  assert.deepEqual(shown(chat), ['One', 'Answer 1', 'Two', 'Answer 4']);
  await finish(chat.regenerate(), chat.send('Three'));
  assert.deepEqual(shown(chat).slice(2), ['Two', 'Answer 5', 'Three', 'Answer 6']);
});

for (const [kind, options] of [
  ['the current conversation', {}],
  ['a named conversation', { conversationId: 'named' }],
]) {
  test(`in ${kind}, a message goes to the conversation that was opened before it`, async () => {
    const { chat, finish, say } = await savedChat(options);
    await say('One');
    const first = chat.conversationId;
    await finish(chat.newConversation(), chat.send('Elsewhere'));
    await finish(chat.openConversation(first), chat.send('Two'));
    assert.deepEqual(shown(chat), ['One', 'Answer 1', 'Two', 'Answer 3']);
  });

  test(`in ${kind}, the last of two choices of a conversation holds`, async () => {
    const { chat, finish, say } = await savedChat(options);
    await say('One');
    const [, id] = await finish(chat.openConversation(chat.conversationId), chat.newConversation());
    assert.equal(chat.conversationId, id);
  });

  test(`in ${kind}, a deletion does not take the message after it`, async () => {
    const { chat, finish, say } = await savedChat(options);
    await say('One');
    await finish(chat.deleteConversation(chat.conversationId), chat.send('Two'));
    assert.deepEqual(shown(chat), ['Two', 'Answer 2']);
  });

  test(`in ${kind}, clear() takes the messages before it`, async () => {
    const { world, chat, finish } = await savedChat(options);
    await finish(chat.send('One'), chat.send('Two'), chat.newConversation(), chat.clear());
    assert.deepEqual([...world.storage.records.keys()], []);
  });

  for (const method of ['newConversation', 'clear']) {
    test(`in ${kind}, ${method}() does not end the run that follows it`, async () => {
      const { chat, finish, say } = await savedChat(options);
      await say('One');
      const lastOf = async (run, last) => {
        for await (last of run);
        return last;
      };
      const [, last] = await finish(chat[method](), lastOf(chat.run('Two')));
      assert.deepEqual([last?.type, last?.status], ['end', 'done']);
    });
  }
}

test('a rename, a list and an export see the message before them', async () => {
  const { chat, finish } = await savedChat({ conversationId: 'named' });
  const [, , , list, exported] = await finish(
    chat.send('One'),
    chat.send('Two'),
    chat.renameConversation('named', 'Numbers'),
    chat.listConversations(),
    chat.exportConversation('named'),
  );
  assert.equal(list[0].title, 'Numbers');
  assert.deepEqual(exported.filter(({ role }) => role === 'user').map(words), ['One', 'Two']);
});
