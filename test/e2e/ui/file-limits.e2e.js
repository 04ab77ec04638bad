// What the composer says about files that it cannot take, and what their support costs a page load.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { inCodePage } from '../../support/code-pages.js';
import { converse, echo, records } from '../faults/support.js';
import { test, untilEqual } from '../../support/e2e.js';
import { asSent, attach, file, pick, received, waiting } from './files-support.js';
import { frames, openChat } from './support.js';

const textFile = (name, size) => file(name, 'text/plain', 'x'.repeat(size));

async function openReady(world, attributes) {
  const chat = await openChat(world, { attachments: true, ...attributes });
  echo(chat.agent);
  await chat.tab.untilShown('How can I help?');
  return chat;
}

test('the notice of a refused file outlasts the message that follows it, and no more', async (world) => {
  const { tab } = await openReady(world);
  const notice = tab.chat.locator('.notice', { hasText: '“none.txt” is empty' });
  await pick(tab, textFile('none.txt', 0));
  await notice.waitFor();
  await converse(tab, 'See the file');
  await frames(tab);
  assert.equal(await notice.count(), 1);
  await converse(tab, 'Never mind');
  await notice.waitFor({ state: 'detached' });
});

test('a file that makes the message too large is refused as it is attached', async (world) => {
  const { agent, tab } = await openReady(world, { limits: { attachment: 20_000 } });
  const files = ['a.txt', 'b.txt', 'c.txt'].map((name) => textFile(name, 18_000));
  await pick(tab, ...files);
  await tab.untilTold(/“c.txt” does not fit.*40 kB/, /"c.txt".*limits.attachment/);
  await untilEqual(() => waiting(tab), ['a.txt', 'b.txt']);
  await tab.click('Remove a.txt');
  await attach(tab, files[2]);
  await tab.click('Send');
  assert.deepEqual(await received(agent), asSent(files.slice(1)));
});

test('a message that the server finds too large can be taken back, and go with fewer files', async (world) => {
  const { agent, tab } = await openReady(world);
  const files = [textFile('a.txt', 10), textFile('b.txt', 10)];
  agent.answerNext('send', { status: 413 });
  await attach(tab, ...files);
  await tab.send('See these');
  await tab.button('Retry').waitFor();
  await tab.click('Withdraw');
  await tab.click('Remove a.txt');
  await tab.click('Send');
  assert.deepEqual(await received(agent, 1), asSent(files.slice(1)));
});

test('the limit that a visitor reads is below the size of the file that is over it', async (world) => {
  const { tab } = await openReady(world);
  await tab.chat.locator('[type=file]').evaluate((input) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([new Uint8Array(21_000_000)], 'film.bin'));
    input.files = transfer.files;
    input.dispatchEvent(new Event('change'));
  });
  await tab.untilShown('“film.bin” is too large. The limit is 20.9 MB.');
});

test('a full quota is named as the cause, though the browser gives it no message', async (world) => {
  const { tab } = await openReady(world);
  await tab.page.evaluate(() => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException('', 'QuotaExceededError');
    };
  });
  await attach(tab, textFile('a.txt', 10));
  assert.match(
    (await tab.untilError()).message,
    /"a.txt" is not kept with the draft \(the browser's storage is full\)/,
  );
});

test('a protocol that takes no files has no paper clip, and says why if one is pasted', async ({ open }) => {
  const tab = await open({ attributes: { endpoint: '/api/v1/agent/a/chat', attachments: true } });
  await tab.untilShown('How can I help?');
  await tab.chat.locator('[type=file]').waitFor({ state: 'attached' });
  await tab.composer.evaluate((field) => {
    const clipboardData = new DataTransfer();
    clipboardData.items.add(new File(['Milk'], 'note.txt'));
    field.dispatchEvent(new ClipboardEvent('paste', { bubbles: true, clipboardData }));
  });
  await tab.untilShown('This assistant cannot take files.');
  assert.equal(await tab.button('Attach files').count(), 0);
});

test('a chip names the code page and shows a line with its letters, also on the next page', async (world) => {
  const { agent, tab } = await openReady(world);
  const rows = Array.from({ length: 500 }, (_, day) => `${day},21\n`).join('');
  const texts = { 'weather.csv': `Date,Temp°C\n${rows}`, 'names.csv': 'Name\nAnna\nSigurður\n' };
  const saved = Object.entries(texts).map(([name, text]) => file(name, 'text/csv', inCodePage(text, 'windows-1252')));
  await attach(tab, ...saved, file('unicode.csv', 'text/csv', 'Zoë'));
  await tab.reload();
  await tab.button('Remove unicode.csv').waitFor();
  const [weather, names, unicode] = await tab.chat.locator('.chips li').allInnerTexts();
  assert.match(weather, /Read as windows-1252\s+Date,Temp°C/);
  assert.match(names, /Read as windows-1252\s+Sigurður/);
  assert.doesNotMatch(unicode, /Read as/);
  await tab.click('Send');
  const sent = (await received(agent)).map(({ text }) => text);
  assert.deepEqual(sent, [...Object.values(texts), 'Zoë\n']);
});

test('a long screenshot keeps a width at which its print can be read', async (world) => {
  const { agent, tab } = await openReady(world);
  const base64 = await tab.page.evaluate(() => {
    const canvas = Object.assign(document.createElement('canvas'), { width: 800, height: 9000 });
    canvas.getContext('2d').fillText('Small print', 10, 20);
    return canvas.toDataURL().split(',')[1];
  });
  await attach(tab, file('page.png', 'image/png', Buffer.from(base64, 'base64')));
  await tab.click('Send');
  const [{ buffer }] = await received(agent);
  assert.deepEqual([buffer.readUInt32BE(16), buffer.readUInt32BE(20)], [711, 8000]);
});

/** Adds up what the page itself reads from IndexedDB. */
function countReads() {
  window.bytesRead = 0;
  for (const method of ['get', 'getAll', 'getAllKeys']) {
    const read = IDBObjectStore.prototype[method];
    IDBObjectStore.prototype[method] = function (...given) {
      const request = read.apply(this, given);
      request.addEventListener('success', () => (window.bytesRead += JSON.stringify(request.result ?? '').length));
      return request;
    };
  }
}

test('with attachments, a page load reads about nothing of a conversation with 20 edits of a photo', async (world, t) => {
  const { tab } = await openReady(world, { limits: { image: 0 } });
  await attach(
    tab,
    file('photo.jpg', 'image/jpeg', Buffer.concat([Buffer.from('ffd8ffe0', 'hex'), randomBytes(50_000)])),
  );
  await converse(tab, 'What is this?');
  for (let count = 0; count < 20; count++) {
    await tab.evaluate((chat, count) => chat.edit(chat.messages[0].id, `Edit ${count}`), count);
    await tab.untilAnswer(`Re: Edit ${count}`, 'done');
  }
  await tab.click('New conversation');
  await tab.untilShown('How can I help?');
  await attach(tab, textFile('orphan.txt', 10));
  const fileKeys = async () => (await records(tab)).map(([key]) => key).filter((key) => key.includes('~file '));
  const [orphan] = await fileKeys();
  // So its bytes are left as if its removal had been cut short.
  await tab.page.evaluate(() => localStorage.clear());
  await tab.page.addInitScript(countReads);
  await tab.reload();
  await tab.untilShown('How can I help?');
  // Files are stored after the search for old ones.
  await attach(tab, textFile('a.txt', 10));
  const bytesRead = await tab.page.evaluate(() => window.bytesRead);
  t.diagnostic(`${bytesRead} bytes were read`);
  assert.ok(bytesRead < 10_000, `${bytesRead} bytes were read`);
  assert.ok(orphan && !(await fileKeys()).includes(orphan), 'the search still finds what no draft lists');
});
