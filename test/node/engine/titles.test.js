import assert from 'node:assert/strict';
import { test } from 'node:test';
import { reply } from './fakes.js';
import { savedChat } from './saved-chat.js';

async function afterRefusal(...later) {
  const scene = await savedChat();
  scene.replies.push(reply(400));
  await scene.say('My card is 4111', ...later);
  return { ...scene, refused: scene.chat.messages[0].id, title: () => scene.chat.core.head.title };
}

test('the words of a withdrawn message leave the title, and the next message gives one', async () => {
  const { world, chat, refused, title, finish, say } = await afterRefusal();
  await finish(chat.withdraw(refused));
  assert.doesNotMatch(JSON.stringify([...world.storage.records]), /My card/);
  await say('Hello');
  assert.equal(title(), 'Hello');
});

test('the title follows the message that is first after a withdrawal, through edits and switches', async () => {
  const { chat, refused, title, finish } = await afterRefusal('Hello');
  await finish(chat.withdraw(refused));
  assert.equal(title(), 'Hello');
  await finish(chat.edit(chat.messages[0].id, 'Good day'));
  assert.equal(title(), 'Good day');
  await finish(chat.selectVersion(chat.messages[0].id, 0));
  assert.equal(title(), 'Hello');
});

test('the title follows when Retry moves the first message to the end', async () => {
  const { chat, refused, title, finish } = await afterRefusal('Hello');
  await finish(chat.retry(refused));
  assert.equal(title(), 'Hello');
});

test('a title that the person gave stays', async () => {
  const { page, chat, refused, title, finish } = await afterRefusal('Hello');
  await page.command({ type: 'rename', title: 'Mine' });
  await finish(chat.withdraw(refused));
  await finish(chat.edit(chat.messages[0].id, 'Good day'));
  assert.equal(title(), 'Mine');
});
