// What a page load reads in case the page is printed.
import assert from 'node:assert/strict';
import { test } from '../../support/e2e.js';
import { openChat, PIXEL } from '../ui/support.js';

const PHOTO_BYTES = 170_000;
const LEFT_OUT = 'Earlier messages are left out. To print them, scroll up to them in the chat first.';

/** Adds up, in `window.bytesRead`, what IndexedDB gives the page. */
function countReads() {
  window.bytesRead = 0;
  for (const name of ['get', 'getAll']) {
    const read = IDBObjectStore.prototype[name];
    IDBObjectStore.prototype[name] = function (...parameters) {
      const request = read.apply(this, parameters);
      request.addEventListener('success', () => (window.bytesRead += JSON.stringify(request.result ?? '').length));
      return request;
    };
  }
}

/** Stores copies of the first turn until there are `count`, which is far quicker than sending them. */
async function copyFirstTurn(count) {
  const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  const database = await result(indexedDB.open('agent-chat'));
  const store = database.transaction('records', 'readwrite').objectStore('records');
  const key = await result(store.getKey(IDBKeyRange.bound('turn ', 'turn!')));
  const record = await result(store.get(key));
  for (let order = 1; order < count; order++) {
    const { user, answer } = record.turn;
    const id = `copy-${order}`;
    const turn = { ...record.turn, id, order, user: { ...user, id }, answer: { ...answer, id: `${id}-answer` } };
    store.put({ ...record, turn }, key.slice(0, -12) + String(order).padStart(12, '0'));
  }
  await new Promise((resolve) => (store.transaction.oncomplete = resolve));
  database.close();
}

/** The engine runs in the page, so that its reads can be counted there. */
async function openWithOneTurn(world, hasPhoto) {
  await world.context.addInitScript(countReads);
  const { agent, tab } = await openChat(world, { worker: 'off' });
  agent.onRun = (run) => run.finish('Seen.');
  const photo = hasPhoto && { base64: PIXEL, size: PHOTO_BYTES };
  await tab.evaluate((chat, photo) => {
    if (!photo) return chat.send('Look');
    const bytes = new Uint8Array(photo.size);
    bytes.set([...atob(photo.base64)].map((character) => character.charCodeAt(0)));
    return chat.send('Look', { files: [new File([bytes], 'photo.png', { type: 'image/png' })] });
  }, photo);
  await tab.untilAnswer('Seen.', 'done');
  await tab.untilStatus('idle');
  return tab;
}

async function bytesOfLoad(tab, turns) {
  await tab.page.evaluate(copyFirstTurn, turns);
  await tab.reload();
  await tab.chat.locator('.earlier').waitFor({ state: 'attached' });
  return tab.page.evaluate(() => window.bytesRead);
}

async function print(tab) {
  await tab.chat.locator('.content').evaluate((content) => {
    window.paper = matchMedia('print');
    window.paper.onchange = ({ matches }) => matches && (window.printed = content.innerText);
  });
  await tab.page.pdf();
  const words = await tab.page.evaluate(() => window.printed);
  return { turns: words.match(/Seen\./g).length, saysSo: words.startsWith(LEFT_OUT) };
}

test('a page load reads as much for 300 turns with photos as for 30, and paper says what it lacks', async (world, t) => {
  const tab = await openWithOneTurn(world, true);
  const short = await bytesOfLoad(tab, 30);
  const long = await bytesOfLoad(tab, 300);
  t.diagnostic(`${short} bytes for 30 turns, and ${long} for 300`);
  assert.ok(short > 20 * PHOTO_BYTES, 'The photos on the screen were counted');
  assert.ok(long < short * 1.01, `${long} bytes, after ${short}`);
  assert.deepEqual(await print(tab), { turns: 22, saysSo: true });
});

test('paper has the latest 100 of many short turns, and all that the visitor has scrolled to', async (world) => {
  const tab = await openWithOneTurn(world, false);
  await bytesOfLoad(tab, 100);
  assert.deepEqual(await print(tab), { turns: 100, saysSo: false });
  await bytesOfLoad(tab, 110);
  assert.deepEqual(await print(tab), { turns: 100, saysSo: true });
  assert.equal(await tab.chat.getByText(LEFT_OUT).isVisible(), false);
  for (const shown of [40, 60, 80, 100, 110]) {
    await tab.button('Show earlier messages').evaluate((button) => button.click());
    await tab.chat
      .locator('.turn')
      .nth(shown - 1)
      .waitFor({ state: 'attached' });
  }
  assert.deepEqual(await print(tab), { turns: 110, saysSo: false });
});
