// `keep-on-sign-in`, with the records in IndexedDB and what is typed in localStorage.
import assert from 'node:assert/strict';
import { test, untilEqual } from '../../support/e2e.js';
import { prompts, turn } from '../../support/steps.js';
import { converse, echo, records, storedText } from '../faults/support.js';
import { asSent, attach, file, received, waiting } from './files-support.js';

const NOTE = file('note.txt', 'text/plain', 'A note');

const draftOf = (tab) => tab.composer.inputValue();
const setUser = (tab, user) => tab.evaluate((chat, user) => void (chat.user = user), user);

async function startShop({ site, startAgent }) {
  const agent = await startAgent('replay');
  const attributes = { ...agent.attributes, attachments: true, 'keep-on-sign-in': true };
  return { agent, pageOf: (user) => site.page({ attributes: { ...attributes, user } }) };
}

async function assertEmpty(tab) {
  await tab.untilShown('How can I help?');
  assert.deepEqual([await tab.transcript(), await draftOf(tab), await waiting(tab)], [[], '', []]);
  assert.deepEqual(await tab.evaluate((chat) => chat.listConversations()), []);
}

const WAYS = {
  'a page load': (tab, url) => tab.goto(url),
  'setting user': (tab) => setUser(tab, 'ada'),
};

for (const [way, signIn] of Object.entries(WAYS)) {
  test(`a sign-in by ${way} keeps the answer, the queue and all that is typed, for that user alone`, async (world) => {
    const { agent, pageOf } = await startShop(world);
    const tab = await world.open(pageOf());
    await tab.send('First');
    const run = (await agent.run()).say('One, ');
    await tab.untilAnswer('One, ', 'streaming');
    await tab.send('Queued');
    await tab.button('Withdraw').waitFor();
    await tab.click('Edit');
    const box = tab.chat.getByRole('textbox', { name: 'Edit message' });
    await box.fill('First, in other words');
    await tab.composer.fill('Half a thought');
    await attach(tab, NOTE);
    const other = await world.open(pageOf());
    await untilEqual(() => waiting(other), ['note.txt']);

    await signIn(tab, pageOf('ada'));
    await untilEqual(async () => (await records(tab)).filter(([key]) => !key.includes('ada')), []);
    await untilEqual(async () => [await draftOf(tab), await waiting(tab)], ['Half a thought', ['note.txt']]);
    assert.equal(await box.inputValue(), 'First, in other words');
    await assertEmpty(other);
    echo(agent);
    run.finish('two.');
    await tab.untilTranscript([...turn('First', 'One, two.'), ...turn('Queued', 'Re: Queued')]);
    assert.equal(agent.count('resume'), 0);

    await other.goto(pageOf('bo'));
    await assertEmpty(other);
    await other.close();
    await tab.goto(pageOf('ada'));
    await untilEqual(() => waiting(tab), ['note.txt']);
    await tab.composer.press('Enter');
    assert.deepEqual(await received(agent, 2), asSent([NOTE]));
    await tab.untilAnswer('Re: Half a thought', 'done');
    assert.deepEqual(prompts(agent), ['First', 'Queued', 'Half a thought']);
    assert.deepEqual([...tab.details('error'), ...other.details('error')], []);
  });

  test(`a sign-in by ${way} adds a first draft to the one in the user's own conversation`, async (world) => {
    const { agent, pageOf } = await startShop(world);
    echo(agent);
    const tab = await world.open(pageOf('ada'));
    await converse(tab, 'Earlier');
    await tab.composer.fill('Left over');
    await tab.goto(pageOf());
    await assertEmpty(tab);
    await tab.composer.fill('Typed as nobody');
    await attach(tab, NOTE);
    await untilEqual(async () => (await storedText(tab)).includes('draftFile'), true);

    await signIn(tab, pageOf('ada'));
    await tab.untilTranscript(turn('Earlier', 'Re: Earlier'));
    await untilEqual(() => draftOf(tab), 'Left over\n\nTyped as nobody');
    await untilEqual(() => waiting(tab), ['note.txt']);
    await tab.composer.press('Enter');
    assert.deepEqual(await received(agent, 1), asSent([NOTE]));
    await tab.goto(pageOf());
    await assertEmpty(tab);
    assert.deepEqual(tab.details('error'), []);
  });
}

test('a page that names its user late keeps their conversation and both first drafts', async (world) => {
  const { agent, pageOf } = await startShop(world);
  const second = file('second.txt', 'text/plain', 'Another');
  const stored = async () => (await records(tab)).filter(([, record]) => record.draftFile).length;
  const tab = await world.open(pageOf('ada'));
  await tab.untilShown('How can I help?');
  await tab.composer.fill('Mine');
  await attach(tab, NOTE);
  await untilEqual(stored, 1);
  await tab.goto(pageOf());
  await assertEmpty(tab);
  await tab.composer.fill('Early');
  await attach(tab, second);
  await untilEqual(stored, 2);
  await setUser(tab, 'ada');
  await untilEqual(async () => [await draftOf(tab), await waiting(tab)], ['Early', ['note.txt', 'second.txt']]);
  echo(agent);
  await tab.composer.press('Enter');
  assert.deepEqual(await received(agent), asSent([NOTE, second]));
  await tab.untilStatus('idle');

  await tab.goto(pageOf());
  await assertEmpty(tab);
  await setUser(tab, 'ada');
  await tab.untilTranscript(turn('Early', 'Re: Early'));
  await untilEqual(() => draftOf(tab), 'Mine');
  await setUser(tab, 'bo');
  await assertEmpty(tab);
});
