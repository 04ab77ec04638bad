// What a host or a visitor does to an element whose chat has not loaded yet.
import assert from 'node:assert/strict';
import { test } from '../../support/e2e.js';
import { frames, openChat } from './support.js';

test('a send follows a newConversation that was not awaited, on an element that names its conversation', async (world) => {
  const agent = await world.startAgent('replay');
  const start = (chat) => (window.calls = Promise.all([chat.newConversation(), chat.send('Hello')]));
  const tab = await world.open({
    attributes: { ...agent.attributes, 'conversation-id': 'named' },
    body: `<script>(${start})(document.querySelector('agent-chat'))</script>`,
  });
  const [id] = await tab.page.evaluate(() => window.calls);
  assert.notEqual(id, 'named');
  assert.equal((await agent.run()).conversationId, id);
  assert.equal(await tab.evaluate((chat) => chat.conversationId), id);
});

test('a double click on the launcher opens it', async (world) => {
  const { tab } = await openChat(world, { launcher: true });
  await tab.button('Open chat').dblclick();
  await frames(tab);
  assert.equal(await tab.evaluate((chat) => chat.open), true);
});
