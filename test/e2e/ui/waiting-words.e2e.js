// While nothing moves, the notice, the queued message and the list each say what the chat waits for.
import assert from 'node:assert/strict';
import { test, untilEqual } from '../../support/e2e.js';
import { turn } from '../../support/steps.js';
import { askApproval, openChat, openRun } from './support.js';

const BUSY = 'The assistant is busy right now.';
const UNREACHABLE = 'The assistant cannot be reached right now.';

const textsOf = async (tab, selector) => (await tab.chat.locator(selector).allInnerTexts()).map((text) => text.trim());
const untilNotice = (tab, ...texts) => untilEqual(() => textsOf(tab, '.dock .notice p'), texts, 'the notice');
const untilListed = (tab, text) => untilEqual(() => textsOf(tab, '.thread .aside'), [text], 'the list');

for (const [name, headers] of [
  ['no', {}],
  ['a short', { 'retry-after': '1' }],
]) {
  test(`a 429 with ${name} Retry-After reads and sounds as busy`, async (world) => {
    const { agent, tab } = await openChat(world);
    agent.answerNext('send', { status: 429, headers }, 4);
    await tab.send('Question');
    await untilNotice(tab, BUSY);
    assert.equal((await tab.chat.locator('.spoken').textContent()).trim(), BUSY);
    (await agent.run()).finish('At last');
    await tab.untilTranscript(turn('Question', 'At last'));
    await untilNotice(tab);
  });
}

test("a long wait after a 503 keeps the server's words from the visitor", async (world) => {
  const { agent, tab } = await openChat(world);
  agent.answerNext('send', { status: 503, headers: { 'retry-after': '600' }, body: { message: 'pool db-7 is full' } });
  await tab.send('Question');
  await tab.untilShown(/The next try is at/);
  assert.match((await textsOf(tab, '.dock .notice p'))[0], /^The assistant is busy right now.\nThe next try is at /);
});

test('"Offline" is said only while the browser is offline', async (world) => {
  const { agent, tab } = await openChat(world);
  agent.goUnreachable();
  await tab.send('Question');
  await untilNotice(tab, UNREACHABLE);
  await world.goOffline();
  await untilNotice(tab, 'Offline. Waiting for a connection.');
});

test('a silent stream offers Retry, which gets the answer', async (world) => {
  const agent = await world.startAgent('none');
  const tab = await world.open({ attributes: { ...agent.attributes, limits: { stall: 500 } } });
  await tab.send('Question');
  (await agent.run()).say('Half');
  await tab.untilShown('Half');
  await untilNotice(tab, 'This is taking longer than usual.');
  agent.onRun = (run) => run.finish('Whole');
  await tab.click('Retry');
  await tab.untilTranscript(turn('Question', 'Whole'));
  assert.equal(agent.count('send'), 2);
});

test('a queued message says that it waits for the answer before it, and then for a decision', async (world) => {
  const { tab, run } = await openRun(world, { threads: true });
  await tab.send('Next');
  await tab.untilShown('Queued · Waiting for the previous answer');
  askApproval(run);
  await tab.untilShown('Queued · Waiting for your decision');
  await tab.click('Conversations');
  await untilListed(tab, 'Waiting for your decision');
});

test('a message that is queued offline says so, and so does the list', async (world) => {
  const { tab } = await openChat(world, { threads: true });
  await world.goOffline();
  await tab.send('Question');
  await tab.untilShown('Queued · Waiting for a connection');
  await tab.click('Conversations');
  await untilListed(tab, 'Waiting for a connection');
});

test('an open list follows what a conversation waits for', async (world) => {
  const agent = await world.startAgent('cursor');
  const tab = await world.open({ attributes: { ...agent.attributes, threads: true } });
  await tab.send('Question');
  const run = await agent.run();
  await tab.click('Conversations');
  await untilListed(tab, 'Answering…');
  run.emit({ type: 'approval-required', data: { id: 'ask', kind: 'tool', target: 'pay' } });
  await untilListed(tab, 'Waiting for your decision');
});

test('hide-server-errors keeps an error event from the screen and the announcer, but not the host', async (world) => {
  const { tab, run } = await openRun(world, { 'hide-server-errors': true });
  run.emit({ type: 'error', errorText: 'Incorrect API key provided: sk-4711' });
  await tab.untilTold('That did not work. Try again.', /sk-4711/);
  assert.doesNotMatch(await tab.evaluate(({ shadowRoot }) => shadowRoot.textContent), /sk-4711/);
  await tab.evaluate((chat) => chat.removeAttribute('hide-server-errors'));
  await tab.untilShown('sk-4711');
});
