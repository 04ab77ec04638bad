import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test, untilEqual } from '../../support/e2e.js';
import { mountList, topics } from '../../support/lists.js';

/** A page with a headless `chat`, and the `errors` that it has reported. */
async function openHeadless({ site, startAgent, open }, entries) {
  const agent = await startAgent('snapshot', { site });
  const list = entries && mountList(site, entries, 20);
  const { page } = await open({ attributes: null, script: null });
  const options = { ...agent.attributes, worker: '/agent-chat/agent-chat-sw.js' };
  if (list) options.routes = { conversations: '/list' };
  await page.evaluate(async (options) => {
    const { Chat } = await import('/agent-chat/esm/client.js');
    Object.assign(window, { chat: new Chat(options), errors: [] });
    window.chat.on('error', ({ message }) => window.errors.push(message));
  }, options);
  const call = (method, ...given) => page.evaluate(([method, given]) => window.chat[method](...given), [method, given]);
  return { agent, list, page, call };
}

test('Chat lists, opens, renames and deletes, and tells of each change as the docs show', async (world) => {
  const entries = topics(70);
  const { agent, list, page, call } = await openHeadless(world, entries);
  const expected = entries.map((entry) => ({ ...entry, updatedAt: Date.parse(entry.updatedAt) }));
  assert.deepEqual(await call('listConversations', { limit: 2 }), expected.slice(0, 2));
  assert.equal(list.requests.length, 1);
  assert.deepEqual(await call('listConversations'), expected);

  const docs = readFileSync(new URL('../../../docs/conversations.md', import.meta.url), 'utf8');
  const example = /\n(async function refresh.*?)```/s.exec(docs)[1];
  await page.evaluate(`(async () => { const console = { table: (list) => (window.drawn = list) }; ${example} })()`);
  const untilDrawn = (titles) =>
    untilEqual(() => page.evaluate(() => window.drawn.slice(0, 2).map(({ title }) => title)), titles, 'the titles');
  await call('renameConversation', 'topic-1', ' Mine ');
  await untilDrawn(['Mine', 'Topic 2']);
  await call('deleteConversation', 'topic-2');
  await untilDrawn(['Mine', 'Topic 3']);

  agent.seed({ conversationId: 'topic-3', prompt: 'Earlier' }).finish('Yes.');
  await call('openConversation', 'topic-3');
  await page.waitForFunction(() => window.chat.messages[1]?.parts[0].text === 'Yes.');
  assert.deepEqual(await page.evaluate(() => window.errors), []);

  list.answer = () => ({ status: 503 });
  assert.deepEqual(
    (await call('listConversations')).map(({ title }) => title),
    ['Topic 3'],
  );
  assert.match(await page.evaluate(() => window.errors[0]), /answered 503/);
});

test('without a list, Chat opens a conversation of the server by its id, and refuses bad arguments', async (world) => {
  const { agent, page, call } = await openHeadless(world);
  agent.seed({ conversationId: 'known', prompt: 'Earlier' }).finish('Yes.');
  await call('openConversation', 'known');
  await page.waitForFunction(() => window.chat.messages.length === 2);

  await assert.rejects(call('deleteConversation'), /id is empty or is not a string\. Pass an id/);
  await assert.rejects(call('openConversation', { id: 'known' }), /id is empty or is not a string/);
  await assert.rejects(call('renameConversation', 'known', ' '), /title is empty/);
  await assert.rejects(call('renameConversation', 'unknown', 'Title'), /No conversation has the id "unknown"/);
  await assert.rejects(call('listConversations', { limit: 0 }), /limit is not valid/);
  assert.equal((await call('listConversations')).length, 1);
});

test('Chat names its conversation, and gives outcomes to a listener that is added while it runs', async (world) => {
  const { agent, page, call } = await openHeadless(world);
  const currentId = () => page.evaluate(() => window.chat.currentConversationId);
  const listen = () =>
    page.evaluate(() => {
      window.outcomes ??= [];
      window.stopListening = window.chat.on('outcome', (outcome) => window.outcomes.push(outcome));
    });
  const outcomes = () => page.evaluate(() => window.outcomes.map((it) => [it.conversationId, it.messageId, it.status]));
  const untilDone = (count) =>
    page.waitForFunction((count) => window.chat.messages[count - 1]?.status === 'done', count);
  assert.equal(await currentId(), undefined);
  await call('send', 'Unheard');
  const { conversationId } = (await agent.run(0)).finish('One');
  await untilDone(2);
  assert.equal(await currentId(), conversationId);

  await listen();
  const heard = [conversationId, await call('send', 'Heard'), 'done'];
  (await agent.run(1)).finish('Two');
  await untilEqual(outcomes, [heard], 'the outcome');

  // An outcome that nobody hears waits for the next listener.
  const late = [conversationId, await call('send', 'Heard late'), 'done'];
  await page.evaluate(() => window.stopListening());
  (await agent.run(2)).finish('Three');
  await untilDone(6);
  await listen();
  await untilEqual(outcomes, [heard, late], 'the outcome that waited');
  assert.equal(await call('newConversation'), await currentId());
});
