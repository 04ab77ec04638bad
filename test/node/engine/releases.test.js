// What an engine and a page of different releases do to each other. test/integration/deploy has the same in a browser.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Keys } from '../../../src/engine/store/keys.ts';
import { loadReleasedEngine } from '../../simulation/product.js';
import { withoutRelease } from '../../support/released.js';
import { FakeWorld, sse } from './fakes.js';
import { FINISH, scene, streamOf, text, transcript } from './scene.js';

const DAY = 86_400_000;
const NEEDS_RELEASE = { skip: withoutRelease };
const released = await loadReleasedEngine();

const answer = () => sse([text('Answer'), FINISH]);

test('hello lists the commands and protocols of an engine, and it refuses any other command', async () => {
  const { page } = await scene([], {}, { worker: 'off' });
  const { commands, protocols } = await page.command({ type: 'hello' });
  assert.ok(commands.includes('stop') && protocols.includes('flowai'));
  await assert.rejects(page.command({ type: 'teleport' }), { code: 'unsupported', message: /"teleport".*Reload/ });
});

test("a command that the first release lacks goes to the page's own engine", NEEDS_RELEASE, async () => {
  const world = new FakeWorld(answer);
  world.workerRelease = released;
  const page = await world.openPage({ protocol: 'flowai' });
  // The first release would acknowledge it.
  await assert.rejects(page.command({ type: 'teleport' }), { code: 'unsupported' });
  await page.send('Question');
  assert.deepEqual(
    world.commands.filter(([, type]) => type === 'teleport' || type === 'send'),
    [
      [page.platform.home, 'teleport'],
      ['worker', 'send'],
    ],
  );
});

/** A finished conversation with a record of a further kind, and the first release's worker in charge. */
async function withExtraRecord(options) {
  const played = await scene([answer], {}, options);
  const { world, page } = played;
  await page.send('Question');
  await world.settle();
  const key = new Keys(page.chat.core.scope).extra(page.chat.conversationId, 'later');
  world.storage.records.set(key, { v: 1, changes: [], kept: 'by a later release' });
  page.close();
  world.kill();
  world.workerRelease = released;
  return played;
}

for (const [how, erase] of [
  ['clear()', (chat) => chat.clear()],
  ['deleting', (chat) => chat.core.erase(chat.conversationId)],
]) {
  test(`the first release reads past a new kind of record, and ${how} erases it`, NEEDS_RELEASE, async () => {
    const { world, openPage } = await withExtraRecord();
    const page = await openPage();
    assert.deepEqual([transcript(page), page.problems], [['done: Question', 'done: Answer'], []]);
    await world.during(erase(page.chat));
    assert.deepEqual([...world.storage.records], []);
  });
}

test("the first release's expiry erases a new kind of record", NEEDS_RELEASE, async () => {
  const { world, openPage } = await withExtraRecord({ keepDays: 1 });
  await world.clock.advance(2 * DAY);
  await openPage();
  assert.deepEqual([...world.storage.records], []);
});

test('Background Sync in a worker that lacks a protocol leaves that work to another', async () => {
  const { world, asked, page } = await scene([() => streamOf([]), answer]);
  await page.send('First');
  await page.send('Second');
  await world.clock.advance(100);
  page.close();
  world.kill();
  const before = JSON.stringify([...world.storage.records]);
  const { protocols } = world;

  world.protocols = protocols.filter(({ name }) => name === 'openai');
  await world.during(world.engine().drain());
  await world.settle();
  assert.equal(JSON.stringify([...world.storage.records]), before);

  world.kill();
  world.protocols = protocols;
  await world.during(world.engine().drain());
  await world.settle();
  assert.equal(asked.at(-1).body.message, 'Second');
});

test("Background Sync in a protocol's own worker leaves the default protocol's work alone", async () => {
  const { world, asked, page } = await scene([], { protocol: undefined });
  world.storage.afterWrite = ({ put }) => JSON.stringify(put).includes('Question') && (page.close(), world.kill());
  void page.chat.send('Question');
  await world.settle();
  world.storage.afterWrite = () => {};
  world.protocols = world.protocols.filter(({ name }) => name === 'openai');
  await world.during(world.engine().drain());
  await world.settle();
  assert.deepEqual(asked, []);
});
