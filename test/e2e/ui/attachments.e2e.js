import assert from 'node:assert/strict';
import { test } from '../../support/e2e.js';
import { asSent, received } from './files-support.js';
import { downloaded, openChat, openRun, PIXEL } from './support.js';

const EVERY_BYTE = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
const FILES = [
  { name: 'größe.csv', mimeType: 'text/csv', buffer: Buffer.from('a;b\nü;2\n') },
  { name: 'bytes.bin', mimeType: 'application/octet-stream', buffer: EVERY_BYTE },
  { name: 'pack.zip', mimeType: 'application/zip', buffer: Buffer.from('PK\x03\x04') },
  { name: 'dot.png', mimeType: 'image/png', buffer: Buffer.from(PIXEL, 'base64') },
];

const pick = (tab, files) => tab.chat.locator('[type=file]').setInputFiles(files);

test('files picked offline survive a reload and arrive unchanged', async (world) => {
  const { agent, tab } = await openChat(world, { attachments: true });
  await tab.button('Attach files').waitFor();
  await world.goOffline();
  const [chooser] = await Promise.all([tab.page.waitForEvent('filechooser'), tab.click('Attach files')]);
  await chooser.setFiles([...FILES, { ...FILES[0], name: 'unwanted.csv' }]);
  await tab.click('Remove unwanted.csv');
  await tab.send('See these');
  await tab.untilShown('Queued');
  await tab.reload();
  await tab.chat.getByRole('button', { name: 'Enlarge dot.png' }).waitFor();
  await world.goOnline();
  assert.deepEqual(await received(agent), asSent(FILES));
  assert.deepEqual((await downloaded(tab, tab.button('Download').nth(1))).bytes, EVERY_BYTE);
});

test('files can be pasted and dropped, and sent with no text', async (world) => {
  const { agent, tab } = await openChat(world, { attachments: true });
  await tab.button('Attach files').waitFor();
  await tab.composer.evaluate((field) => {
    const carrying = (name) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([name], name, { type: 'text/plain' }));
      return { bubbles: true, cancelable: true, clipboardData: transfer, dataTransfer: transfer };
    };
    field.dispatchEvent(new ClipboardEvent('paste', carrying('pasted')));
    field.dispatchEvent(new DragEvent('drop', carrying('dropped')));
  });
  await tab.click('Send');
  assert.deepEqual(
    (await received(agent)).map(({ text }) => text),
    ['pasted\n', 'dropped\n'],
  );
});

test('a withdrawn message gives its files back', async (world) => {
  const { agent, tab, run } = await openRun(world, { attachments: true });
  await pick(tab, FILES);
  await tab.button('Remove dot.png').waitFor();
  await tab.send('See these');
  await tab.click('Withdraw');
  await tab.button('Remove dot.png').waitFor();
  await tab.click('Send');
  run.finish('Done.');
  assert.deepEqual(await received(agent, 1), asSent(FILES));
});

test('a file that is too large, or that the protocol cannot carry, is refused with the reason', async (world) => {
  const { tab } = await openChat(world, { attachments: true, protocol: 'openai', limits: { attachment: 100 } });
  await tab.untilShown('How can I help?');
  await pick(tab, FILES.slice(1));
  await tab.untilTold(
    /“bytes.bin” is too large. The limit is.*“pack.zip” cannot be attached.*image\/\*/,
    /"bytes.bin" is over the attachment limit/,
  );
  await tab.button('Remove dot.png').waitFor();
  assert.equal(await tab.chat.getByRole('listitem').count(), 1);
});
