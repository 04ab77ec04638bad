import assert from 'node:assert/strict';
import { converse, echo, putRecords, records, storedText } from '../faults/support.js';
import { test, until, untilEqual } from '../../support/e2e.js';
import { asSent, attach, file, pick, received, waiting } from './files-support.js';
import { openChat, PIXEL } from './support.js';

const NOTE = file('secret-note.txt', 'text/plain', 'Milk');
const PICTURE = file('secret-dot.png', 'image/png', Buffer.from(PIXEL, 'base64'));

const untilWaiting = (tab, ...files) =>
  untilEqual(
    () => waiting(tab),
    files.map(({ name }) => name),
    'the files in the composer',
  );

const untilNothingKept = (tab) => until(async () => !(await storedText(tab)).includes('secret'), 'the erasure');

const fileRecords = async (tab) => (await records(tab)).filter(([key]) => key.includes('~'));

/** Waits until the composer has taken up its draft. */
async function untilReady(tab) {
  await tab.runsIn();
  await tab.button('Attach files').waitFor();
  await tab.chat.locator('.greeting, .user').first().waitFor();
}

test('files stay with the draft across pages, until they are sent', async (world) => {
  const { agent, tab } = await openChat(world, { attachments: true });
  echo(agent);
  await tab.composer.fill('See these');
  await attach(tab, NOTE, file('unwanted.txt', 'text/plain', 'No'), PICTURE);
  await tab.click('Remove unwanted.txt');
  await tab.goto(world.site.page({ attributes: { ...agent.attributes, attachments: true } }));
  await untilWaiting(tab, NOTE, PICTURE);
  assert.equal(await tab.composer.inputValue(), 'See these');
  await tab.click('Send');
  assert.deepEqual(await received(agent), asSent([NOTE, PICTURE]));
  await tab.untilAnswer('Re: See these', 'done');
  await untilEqual(() => fileRecords(tab), []);
  await tab.reload();
  await untilReady(tab);
  assert.deepEqual(await waiting(tab), []);
});

test('each conversation has its own files, and a draft follows the first message into its conversation', async (world) => {
  const { agent, tab } = await openChat(world, { attachments: true, threads: true });
  echo(agent);
  await attach(tab, NOTE);
  await tab.evaluate((chat) => chat.send('First'));
  await tab.untilAnswer('Re: First', 'done');
  await tab.click('New conversation');
  await untilWaiting(tab);
  await attach(tab, PICTURE);
  await tab.reload();
  await untilWaiting(tab, PICTURE);
  await tab.click('Conversations');
  await tab.chat.getByRole('button', { name: 'First' }).first().click();
  await untilWaiting(tab, NOTE);
  await tab.click('Send');
  assert.deepEqual(await received(agent, 1), asSent([NOTE]));
  await untilEqual(async () => (await fileRecords(tab)).length, 1);
});

test('another user never sees them, on this page or the next', async (world) => {
  const { agent, url, tab } = await openChat(world, { attachments: true, user: 'first' });
  await attach(tab, NOTE);
  await tab.evaluate((chat) => ((chat.user = 'second'), chat.updateComplete));
  await untilReady(tab);
  assert.deepEqual(await waiting(tab), []);
  await tab.goto(world.site.page({ attributes: { ...agent.attributes, attachments: true, user: 'second' } }));
  await untilReady(tab);
  await tab.send('Hello');
  assert.deepEqual(await received(agent), []);
  await tab.goto(url);
  await untilWaiting(tab, NOTE);
});

test('a message that waits for its file is not sent as the next user', async (world) => {
  const { agent, url, tab } = await openChat(world, { attachments: true, user: 'first' });
  await untilReady(tab);
  await tab.composer.fill('Private');
  await tab.evaluate((chat) => {
    chat.shadowRoot.querySelector('[type=file]').addEventListener('change', () => {
      chat.shadowRoot.querySelector('[aria-label=Send]').click();
      chat.user = 'second';
    });
  });
  await pick(tab, PICTURE);
  await until(async () => (await fileRecords(tab)).length, 'the picture to be stored');
  await tab.send('Hello');
  assert.equal((await agent.run()).prompt, 'Hello');
  assert.deepEqual(await received(agent), []);
  await tab.goto(url);
  await untilWaiting(tab, PICTURE);
  assert.equal(await tab.composer.inputValue(), 'Private');
});

for (const [when, prepare] of [
  ['before the first message', () => undefined],
  ['in a conversation', (tab) => converse(tab, 'First')],
]) {
  test(`clear() on a page without attachments erases them in every tab, ${when}`, async (world) => {
    const { agent, tab } = await openChat(world, { attachments: true });
    echo(agent);
    await prepare(tab);
    await attach(tab, NOTE);
    assert.equal((await fileRecords(tab)).length, 1);
    const other = await world.open({ attributes: agent.attributes });
    await other.evaluate((chat) => chat.clear());
    assert.doesNotMatch(await storedText(other), /secret/);
    await untilWaiting(tab);
  });
}

test('a file that is still being read when clear() is called is not kept', async (world) => {
  const { tab } = await openChat(world, { attachments: true });
  await untilReady(tab);
  await tab.page.evaluate(() => {
    const decode = createImageBitmap.bind(window);
    const released = new Promise((resolve) => (window.release = resolve));
    window.createImageBitmap = (source) => released.then(() => decode(source));
  });
  await pick(tab, PICTURE);
  await untilWaiting(tab, PICTURE);
  await tab.evaluate((chat) => chat.clear().then(window.release));
  await untilReady(tab);
  // Files are read and stored in order, so this one comes after the picture.
  await attach(tab, file('later.txt', 'text/plain', 'Later'));
  assert.deepEqual(await waiting(tab), ['later.txt']);
  assert.equal((await fileRecords(tab)).length, 1);
  await untilNothingKept(tab);
});

test('keep-days erases them with their conversation, also for a user who never returns', async (world) => {
  const { agent, tab } = await openChat(world, { attachments: true, user: 'first' });
  echo(agent);
  await converse(tab, 'First');
  await attach(tab, NOTE);
  assert.equal((await fileRecords(tab)).length, 1);
  await tab.goto(world.site.page({ attributes: null, script: null }));
  await tab.killWorker();
  const [key, record] = (await records(tab)).find(([key]) => key.startsWith('head'));
  await putRecords(tab, [[key, { ...record, head: { ...record.head, updatedAt: Date.now() - 31 * 86_400_000 } }]]);
  await tab.goto(world.site.page({ attributes: { ...agent.attributes, user: 'second', 'keep-days': 30 } }));
  await untilNothingKept(tab);
  assert.deepEqual(await fileRecords(tab), []);
});

test('keep-days erases the files of a draft that never became a conversation', async (world) => {
  const { agent, tab } = await openChat(world, { attachments: true, user: 'first' });
  await attach(tab, NOTE);
  const later = { ...agent.attributes, attachments: true, user: 'second', 'keep-days': 30 };
  await tab.page.clock.setFixedTime(Date.now() + 29 * 86_400_000);
  await tab.goto(world.site.page({ attributes: later }));
  await untilReady(tab);
  // Files are stored after the search for old ones.
  await attach(tab, file('recent.txt', 'text/plain', 'Later'));
  assert.equal((await fileRecords(tab)).length, 2);
  await tab.page.clock.setFixedTime(Date.now() + 31 * 86_400_000);
  await tab.reload();
  await untilNothingKept(tab);
  await untilWaiting(tab, { name: 'recent.txt' });
});

test('files stay with the draft when their message is refused', async (world) => {
  const { tab } = await openChat(world, { attachments: true, limits: { message: 3 } });
  await attach(tab, NOTE);
  await tab.send('Too long');
  await tab.untilTold('more than the chat can take', /over the message limit/);
  await untilWaiting(tab, NOTE);
  await tab.reload();
  await tab.button(`Remove ${NOTE.name}`).waitFor();
});

test('a file that the browser would not store can still be sent, and its loss is told on the next page', async (world) => {
  const { agent, tab } = await openChat(world, { attachments: true });
  await untilReady(tab);
  await tab.page.evaluate(() => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException('The disk is full', 'QuotaExceededError');
    };
  });
  await attach(tab, NOTE);
  const { code, message } = await tab.untilError();
  assert.equal(code, 'storage');
  assert.match(message, /secret-note.txt.*The disk is full/);
  await tab.click('Send');
  assert.deepEqual(await received(agent), asSent([NOTE]));

  await attach(tab, PICTURE);
  await tab.reload();
  await tab.untilShown('“secret-dot.png” was not kept. Attach it again.');
  assert.deepEqual(await waiting(tab), []);
});
