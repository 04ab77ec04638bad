import assert from 'node:assert/strict';
import { test } from 'node:test';
import { reply } from './fakes.js';
import { FINISH, lostConnection, RESUMABLE, scene, streamOf, text, transcript } from './scene.js';

const answer = (words) => () => streamOf([text(words), FINISH]).close();

/** Sends from a page whose engine dies once it has stored the message. The page stays frozen, and so does not repeat it yet. */
async function sendUnconfirmed(world, page, message) {
  world.storage.afterWrite = (write) => {
    if (!JSON.stringify(write.put).includes(message)) return;
    world.storage.afterWrite = () => {};
    page.platform.freeze();
    world.kill();
  };
  const sending = page.chat.send(message);
  await world.clock.advance(100);
  return { sending };
}

test('a message that another tab withdrew stays gone when its page repeats the command', async () => {
  const first = streamOf([text('One, ')]);
  const { world, asked, page, openPage } = await scene([first, () => streamOf([], 2)], RESUMABLE);
  await page.send('Question');
  const { sending } = await sendUnconfirmed(world, page, 'Mistake');
  const other = await openPage();
  await world.during(other.chat.withdraw(other.messages.at(-1).id));

  page.platform.thaw();
  await world.during(sending);
  assert.deepEqual(transcript(other), ['done: Question', 'streaming: One, ']);
  assert.equal(asked.filter(({ method }) => method === 'POST').length, 1);
});

test('a first message stays in its conversation when another tab starts a new one before it is repeated', async () => {
  const { world, asked, page, openPage } = await scene([answer('Answer'), answer('Again')]);
  const { sending } = await sendUnconfirmed(world, page, 'Question');
  const other = await openPage();
  await world.during(other.chat.newConversation());

  page.platform.thaw();
  await world.during(sending);
  await world.settle();
  assert.equal(asked.length, 1);
  assert.deepEqual(transcript(other), []);
});

test('a page with unsaved text follows an engine that restarted from the store', async () => {
  const first = streamOf([text('One, ')]);
  const resumed = streamOf([], 2);
  const { world, page, openPage } = await scene([first, resumed], RESUMABLE);
  await page.send('Question');
  await world.clock.advance(100);
  world.storage.beforeWrite = () => Promise.reject(new Error('The quota is full'));
  first.send(text('two, '), { id: 2 });
  await world.clock.advance(50);
  page.platform.freeze();
  world.kill();

  // This page has only what is stored, so the next engine counts the same revisions again.
  await openPage();
  await world.clock.advance(100);
  page.platform.thaw();
  for (const [at, word] of ['two, ', 'three, ', 'four.'].entries()) {
    resumed.send(text(word), { id: 2 + at });
    await world.clock.advance(50);
  }
  assert.deepEqual(transcript(page), ['done: Question', 'streaming: One, two, three, four.']);
});

test("a run's error is stored with the cursor that has passed it", async () => {
  const stream = streamOf([text('One')]);
  const { world, page } = await scene([stream, () => streamOf([]).close()], RESUMABLE);
  await page.send('Question');
  await world.clock.advance(100);
  world.storage.afterWrite = () => ((world.storage.afterWrite = () => {}), world.kill());
  stream.send({ type: 'error', error: { message: 'The model failed' } }, { id: 2 });
  await world.settle();
  assert.equal(page.messages[1].error.message, 'The model failed');
});

test('a page that missed a commit does not take the news after it for that commit', async () => {
  const config = { protocol: 'ai-sdk', conversationId: 'theirs', routes: { history: '/history' } };
  const { world, page, openPage } = await scene([reply(404), reply(404), reply(400), reply(400)], config);
  const turnId = await page.send('Mistake');
  await world.settle();
  page.platform.hears = ({ edits }) => !edits?.length;
  await page.command({ type: 'withdraw', turnId });
  await openPage();
  await world.settle();
  assert.deepEqual(transcript(page), []);
});

test('refusals before a restart do not use up the patience for a run that is not there yet', async () => {
  const dies = () => (world.kill(), lostConnection());
  const { world, asked, page } = await scene([reply(503), reply(503), dies, reply(404), answer('Here')], RESUMABLE);
  await page.send('Question');
  await world.clock.advance(60_000);

  assert.deepEqual(transcript(page), ['done: Question', 'done: Here']);
  assert.deepEqual(
    asked.map(({ method }) => method),
    ['POST', 'POST', 'POST', 'GET', 'GET'],
  );
});
