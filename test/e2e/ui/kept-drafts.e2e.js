// The composer's text and files, against other tabs, other conversations and other pages.
import assert from 'node:assert/strict';
import { converse, echo, storedText } from '../faults/support.js';
import { test, until, untilEqual } from '../../support/e2e.js';
import { askNext, prompts } from '../../support/steps.js';
import { asSent, attach, file, received, waiting } from './files-support.js';
import { openChat } from './support.js';

const LONG = 'A long and careful question';
const NOTE = file('note.txt', 'text/plain', 'Milk');
const DAY = 86_400_000;

const untilDraft = (tab, text) => untilEqual(() => tab.composer.inputValue(), text, 'the draft');
const untilWaiting = (tab, ...names) => untilEqual(() => waiting(tab), names, 'the files in the composer');

/** A chat that has had one exchange. */
async function openStarted(world, attributes) {
  const chat = await openChat(world, attributes);
  echo(chat.agent);
  await converse(chat.tab, 'First');
  return chat;
}

async function openBeside(world, url, shown = 'Re: First') {
  const tab = await world.open(url);
  await tab.untilShown(shown);
  return tab;
}

async function reload(tab, shown) {
  await tab.reload();
  await tab.untilShown(shown);
}

test('New conversation returns to the one that has a draft and no message yet', async (world) => {
  const { agent, tab } = await openStarted(world, { attachments: true, threads: true });
  await tab.click('New conversation');
  await tab.untilShown('How can I help?');
  await tab.composer.fill(LONG);
  await attach(tab, NOTE);
  await tab.click('Conversations');
  await tab.chat.getByRole('button', { name: 'First' }).first().click();
  await untilDraft(tab, '');
  await reload(tab, 'Re: First');
  await tab.click('New conversation');
  await untilDraft(tab, LONG);
  await tab.button('Remove note.txt').waitFor();
  await tab.click('Send');
  assert.deepEqual(await received(agent, 1), asSent([NOTE]));
  await tab.untilAnswer(`Re: ${LONG}`, 'done');
  await tab.click('New conversation');
  await tab.untilTranscript([]);
  await untilDraft(tab, '');
});

for (const [when, isStarted] of [
  ['in a conversation', true],
  ['before the first message', false],
]) {
  test(`a tab keeps its own text when another tab sends something else, ${when}`, async (world) => {
    const { agent, url, tab } = await (isStarted ? openStarted(world) : openChat(world));
    echo(agent);
    await tab.untilShown(isStarted ? 'Re: First' : 'How can I help?');
    await tab.composer.fill(LONG);
    const other = await world.open(url);
    await untilDraft(other, LONG);
    await converse(other, 'x');
    await tab.untilShown('Re: x');
    await reload(tab, 'Re: x');
    assert.equal(await tab.composer.inputValue(), LONG);
  });
}

test("a closed tab's text comes back, unless the visitor has seen it and deleted it", async (world) => {
  const { url, tab } = await openStarted(world);
  const other = await openBeside(world, url);
  await tab.composer.fill(LONG);
  await converse(other, 'x');
  await tab.close();
  await other.reload();
  await untilDraft(other, LONG);
  await other.composer.fill('');
  await reload(other, 'Re: x');
  assert.equal(await other.composer.inputValue(), '');
});

test('a tab that was opened as a copy of another does not write over its text', async (world) => {
  const { url, tab } = await openStarted(world);
  await tab.composer.fill(LONG);
  const [copy] = await Promise.all([tab.page.waitForEvent('popup'), tab.page.evaluate((url) => void open(url), url)]);
  const field = copy.getByRole('textbox');
  await untilEqual(() => field.inputValue(), LONG);
  await field.fill('x');
  await field.press('Enter');
  await tab.untilShown('Re: x');
  await reload(tab, 'Re: x');
  assert.equal(await tab.composer.inputValue(), LONG);
});

for (const sender of ['the tab that wrote it', 'the other tab']) {
  test(`a draft that shows in two tabs leaves both when ${sender} sends it`, async (world) => {
    const { url, tab } = await openStarted(world, { attachments: true });
    await tab.composer.fill(LONG);
    await attach(tab, NOTE);
    const other = await world.open(url);
    await other.button('Remove note.txt').waitFor();
    await untilDraft(other, LONG);
    await (sender === 'the other tab' ? other : tab).click('Send');
    for (const each of [tab, other]) {
      await each.untilAnswer(`Re: ${LONG}`, 'done');
      await untilDraft(each, '');
      await untilWaiting(each);
    }
  });
}

test('a tab keeps its text and files when another tab starts a conversation', async (world) => {
  const { agent, url, tab } = await openStarted(world, { attachments: true });
  const other = await openBeside(world, url);
  await tab.composer.fill(LONG);
  await attach(tab, NOTE);
  await other.click('New conversation');
  await tab.untilShown('How can I help?');
  assert.equal(await tab.composer.inputValue(), LONG);
  await reload(tab, 'How can I help?');
  assert.equal(await tab.composer.inputValue(), LONG);
  assert.equal(await other.composer.inputValue(), '');
  await tab.button('Remove note.txt').waitFor();
  await tab.click('Send');
  assert.deepEqual(await received(agent, 1), asSent([NOTE]));
  await other.untilAnswer(`Re: ${LONG}`, 'done');
  await until(() => tab.page.evaluate(() => !/careful|note\.txt/.test(JSON.stringify({ ...localStorage }))));
});

/** Presses Enter and reloads, at a moment when the page has not heard what became of the message. */
async function sendAndLeave(tab, { arrives }) {
  await tab.page.evaluate((arrives) => {
    const post = ServiceWorker.prototype.postMessage;
    ServiceWorker.prototype.postMessage = function (message) {
      if (arrives) post.call(this, message, [new MessageChannel().port2]);
      window.hasPosted ||= JSON.stringify(message).includes('"type":"send"');
    };
  }, arrives);
  await tab.composer.press('Enter');
  await until(() => tab.page.evaluate(() => window.hasPosted), 'the command');
  await tab.reload();
}

for (const arrives of [true, false]) {
  test(`a message is only sent, and once, if the page goes ${arrives ? 'after' : 'before'} it is stored`, async (world) => {
    const { agent, tab } = await openStarted(world);
    await tab.composer.fill(LONG);
    await sendAndLeave(tab, { arrives });
    await tab.untilAnswer(`Re: ${LONG}`, 'done');
    assert.equal(await tab.composer.inputValue(), '');
    agent.onRun = undefined;
    await askNext(tab, agent);
    assert.deepEqual(prompts(agent), ['First', LONG, 'Next']);
  });

  test(`a message with a file is ${arrives ? 'only sent' : 'only a draft'} if the page goes ${arrives ? 'after' : 'before'} it is stored`, async (world) => {
    const { agent, tab } = await openStarted(world, { attachments: true });
    await tab.composer.fill(LONG);
    await attach(tab, NOTE);
    await sendAndLeave(tab, { arrives });
    if (!arrives) {
      await untilDraft(tab, LONG);
      await tab.button('Remove note.txt').waitFor();
      await tab.click('Send');
    }
    await tab.untilAnswer(`Re: ${LONG}`, 'done');
    await tab.button('Attach files').waitFor();
    await untilDraft(tab, '');
    await untilWaiting(tab);
    assert.deepEqual(await received(agent, 1), asSent([NOTE]));
    assert.equal(agent.count('send'), 2);
  });
}

test('a draft that is set together with the next user is theirs, and the last one’s stays', async (world) => {
  const { tab } = await openStarted(world, { user: 'ada' });
  const turnTo = (values) => tab.evaluate((chat, values) => void Object.assign(chat, values), values);
  await tab.composer.fill('Of Ada');
  await turnTo({ user: 'bo', draft: 'Of Bo' });
  await tab.untilTranscript([]);
  await untilDraft(tab, 'Of Bo');
  await turnTo({ user: 'ada' });
  await untilDraft(tab, 'Of Ada');
});

test('a draft that is set between a user and their conversation opens nothing of the last user’s', async (world) => {
  const asked = [];
  world.site.mount('/history/', ({ url }, response) => (asked.push(url), response.end('[]')));
  const routes = { history: '/history/{conversationId}' };
  const { tab } = await openChat(world, { user: 'ada', 'conversation-id': 'of-ada', routes });
  await until(() => asked.length, 'the first history');
  await tab.evaluate((chat) => void Object.assign(chat, { user: 'bo', draft: 'Hi', conversationId: 'of-bo' }));
  await until(() => asked.includes('/history/of-bo'), 'the next history');
  await untilDraft(tab, 'Hi');
  assert.deepEqual(asked, ['/history/of-ada', '/history/of-bo']);
});

test('a draft that an earlier release stored comes back, and goes when it is sent', async (world) => {
  const { agent, tab } = await openStarted(world);
  const { body } = await agent.request('send');
  const key = `agent-chat ${JSON.stringify([agent.attributes.endpoint, ''])}${JSON.stringify(body.id)}draft`;
  await tab.page.evaluate(([key, text]) => localStorage.setItem(key, text), [key, LONG]);
  await tab.reload();
  await untilDraft(tab, LONG);
  await tab.composer.press('Enter');
  await tab.untilAnswer(`Re: ${LONG}`, 'done');
  await reload(tab, `Re: ${LONG}`);
  assert.equal(await tab.composer.inputValue(), '');
});

test('clear() erases the text of a tab that is on a page without the chat', async (world) => {
  const { url, tab } = await openStarted(world);
  await tab.composer.fill(LONG);
  await tab.goto(world.site.page({ attributes: null, script: null }));
  const other = await openBeside(world, url);
  await other.composer.fill('Another careful text');
  await other.evaluate((chat) => chat.clear());
  assert.doesNotMatch(await storedText(tab), /careful/);
});

test("keep-days erases any user's text that never became a conversation", async (world) => {
  const { agent, tab } = await openChat(world, { user: 'first' });
  await tab.untilShown('How can I help?');
  await tab.composer.fill(LONG);
  const later = world.site.page({ attributes: { ...agent.attributes, user: 'second', 'keep-days': 30 } });
  for (const days of [29, 31]) {
    await tab.page.clock.setFixedTime(Date.now() + days * DAY);
    await tab.goto(later);
    await tab.untilShown('How can I help?');
    assert.equal(await tab.composer.inputValue(), '');
    assert.equal((await storedText(tab)).includes(LONG), days < 30);
  }
});
