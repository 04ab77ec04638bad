// What the element gives its host beside the chat: the draft, the launcher's state and the server's ids.
import assert from 'node:assert/strict';
import { converse, echo, onLoad } from '../faults/support.js';
import { test, untilEqual } from '../../support/e2e.js';
import { openChat } from './support.js';

const draftOf = (tab) => tab.evaluate((element) => element.draft);

function record(tab, type) {
  return tab.page.evaluate((type) => {
    window.heard = [];
    addEventListener(type, ({ detail }) => window.heard.push(detail));
  }, type);
}

const heard = (tab) => tab.page.evaluate(() => window.heard);

test('draft reads and sets the composer, also before a launcher has loaded its chat', async (world) => {
  const { agent, tab } = await openChat(world, { launcher: true });
  echo(agent);
  await tab.evaluate((element) => void (element.draft = 'About order 7: '));
  assert.equal(await draftOf(tab), 'About order 7: ');
  await tab.click('Open chat');
  await untilEqual(() => tab.composer.inputValue(), 'About order 7: ', 'the composer');
  await tab.runsIn();
  await tab.composer.fill('Typed');
  assert.equal(await draftOf(tab), 'Typed');

  await tab.evaluate((element) => void (element.draft = 'Set'));
  await tab.reload();
  await untilEqual(() => draftOf(tab), 'Set', 'the draft');
  await tab.click('Send');
  await tab.untilAnswer('Re: Set', 'done');
  assert.equal(await draftOf(tab), '');
});

test('agent-chat-toggle fires once for each opening and closing, whoever did it', async (world) => {
  const { tab } = await openChat(world, { launcher: true });
  await record(tab, 'agent-chat-toggle');
  await tab.click('Open chat');
  await tab.composer.press('Escape');
  await tab.evaluate((element) => void (element.open = element.open = true));
  await tab.evaluate((element) => element.updateComplete);
  await tab.evaluate((element) => element.removeAttribute('open'));
  assert.deepEqual(
    (await heard(tab)).map(({ open }) => open),
    [true, false, true, false],
  );
});

test("an answer has the server's id, after a reload and in its rating", async (world) => {
  const { agent, tab } = await openChat(world, { feedback: true });
  await tab.send('Question');
  const run = await agent.run();
  run.emit({ type: 'start', messageId: 'msg-42' });
  run.finish('Answer');
  await tab.untilAnswer('Answer', 'done');
  await tab.reload();
  await record(tab, 'agent-chat-feedback');
  await tab.click('Good answer');
  const [question, { id, serverId }] = await tab.messages();
  assert.deepEqual([question.serverId, serverId], [undefined, 'msg-42']);
  assert.deepEqual(await heard(tab), [{ messageId: id, value: 'up', serverId }]);
});

test('the host can take back a queued message', async (world) => {
  const { agent, tab } = await openChat(world);
  await tab.send('First');
  const run = await agent.run();
  await tab.evaluate(async (element) => element.withdraw(await element.send('Never mind')));
  echo(agent);
  run.finish('Done');
  await tab.untilStatus('idle');
  await converse(tab, 'Last');
  assert.deepEqual(
    agent.runs.map(({ prompt }) => prompt),
    ['First', 'Last'],
  );
});

test('a draft that the host sets before the chat has loaded takes the place of the stored one', async (world) => {
  const { tab } = await openChat(world, {}, { body: onLoad((element) => (element.draft = 'About order 7')) });
  await tab.composer.fill('Something else');
  await tab.reload();
  await tab.untilShown('How can I help?');
  assert.equal(await tab.composer.inputValue(), 'About order 7');
});
