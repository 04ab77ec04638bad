import assert from 'node:assert/strict';
import { test, untilEqual } from '../../support/e2e.js';
import { turn } from '../../support/steps.js';
import { downloaded, focused, openRun } from './support.js';

const row = (tab, title) => tab.chat.getByRole('listitem').filter({ hasText: title });
const press = (tab, title, name) => row(tab, title).getByRole('button', { name }).first();

test('a run goes on in a conversation that is not shown, and each keeps its draft', async (world) => {
  const { agent, tab, run } = await openRun(world, { threads: true });
  run.say('One, ');
  await tab.untilAnswer('One, ');
  await tab.composer.fill('First draft');
  await tab.click('New conversation');
  await tab.untilShown('How can I help?');
  assert.equal(await tab.composer.inputValue(), '');
  await tab.send('Other');
  (await agent.run(1)).finish('Elsewhere.');
  await tab.untilTranscript(turn('Other', 'Elsewhere.'));

  await tab.click('Conversations');
  const working = row(tab, 'Question').getByText('Answering…');
  await working.waitFor();
  run.finish('two.');
  await working.waitFor({ state: 'detached' });
  await press(tab, 'Question', 'Question').click();
  await tab.untilTranscript(turn('Question', 'One, two.'));
  await untilEqual(() => focused(tab), 'Message', 'the focus');
  assert.equal(await tab.composer.inputValue(), 'First draft');
});

test('a conversation can be renamed, exported and, after a confirmation, deleted', async (world) => {
  const { tab, run } = await openRun(world, { threads: true });
  const { keyboard } = tab.page;
  run.finish('Answer.');
  await tab.untilAnswer('Answer.', 'done');
  await tab.click('Conversations');
  await press(tab, 'Question', 'Rename').press('Enter');
  await keyboard.type('Abandoned');
  await keyboard.press('Escape');
  await press(tab, 'Question', 'Rename').press('Enter');
  await keyboard.type('Trip: a/b');
  await keyboard.press('Enter');
  await row(tab, 'Trip: a/b').waitFor();
  assert.match(await focused(tab), /^Trip: a\/b/);

  await tab.reload();
  await tab.click('Conversations');
  const { name, bytes } = await downloaded(tab, press(tab, 'Trip', 'Export'));
  assert.equal(name, 'Trip_ a_b.json');
  assert.deepEqual(JSON.parse(bytes).messages, JSON.parse(JSON.stringify(await tab.messages())));

  await tab.click('Delete');
  assert.equal(await focused(tab), 'Cancel');
  await tab.click('Delete');
  await tab.untilShown('No conversations yet');
  await tab.untilTranscript([]);
});

test('with conversation-id set, a new conversation becomes the value of the property', async (world) => {
  const { agent, tab, run } = await openRun(world, { 'conversation-id': 'fixed' });
  run.finish('Answer.');
  const id = await tab.evaluate((chat) => chat.newConversation());
  assert.equal(await tab.evaluate((chat) => chat.conversationId), id);
  await tab.send('Other');
  assert.deepEqual([run.conversationId, (await agent.run(1)).conversationId], ['fixed', id]);
});
