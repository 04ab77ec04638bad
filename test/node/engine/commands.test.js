import assert from 'node:assert/strict';
import { test } from 'node:test';
import { reply, sse } from './fakes.js';
import { ASKS, delta, FINISH, scene, streamOf, text, transcript } from './scene.js';

/** Kills the engine between storing a command and answering it, and starts the next before the page repeats it. */
async function loseReplyTo(command, { world, page, openPage }) {
  world.storage.afterWrite = () => {
    world.storage.afterWrite = () => {};
    world.kill();
  };
  const answered = page.ask(command);
  await world.clock.advance(50);
  await openPage();
  await world.during(answered);
  await world.clock.advance(5000);
}

test('one Retry asks once, though the page has to repeat the command', async () => {
  const played = await scene([streamOf([text('a')]).drop(), reply(400)]);
  const turnId = await played.page.send('Hi');
  await played.world.settle();
  await loseReplyTo({ type: 'retry', turnId }, played);
  assert.deepEqual([played.asked.length, ...transcript(played.page)], [2, 'done: Hi', 'failed: a']);
});

test('one Regenerate asks once, though the page has to repeat the command', async () => {
  const answer = (words) => sse([delta(words), FINISH]);
  const played = await scene([answer('first'), answer('second'), answer('third')], { protocol: 'ai-sdk' });
  const turnId = await played.page.send('Hi');
  await played.world.settle();
  await loseReplyTo({ type: 'regenerate', turnId }, played);
  assert.deepEqual([played.asked.length, ...transcript(played.page)], [2, 'done: Hi', 'done: second']);
});

/** An approval in front of a server that turns the first two decisions away. */
async function refusedApproval() {
  const played = await scene([sse(ASKS), reply(400), reply(400)], { protocol: 'inkeep' });
  const turnId = await played.page.send('Refund');
  await played.world.settle();
  const approve = { type: 'decide', turnId, partId: played.page.messages[1].parts[1].id, decision: { approved: true } };
  await played.page.command(approve);
  await played.world.settle();
  return { ...played, approve };
}

test('a card that came back takes no decision from a page that has not shown why', async () => {
  const { world, page, asked, approve } = await refusedApproval();
  await page.command(approve);
  await world.settle();
  assert.deepEqual([asked.length, page.messages[1].parts[1].status], [2, 'pending']);
});

test('one more Approve is sent once, though the page has to repeat the command', async () => {
  const played = await refusedApproval();
  await loseReplyTo({ ...played.approve, isAgain: true }, played);
  assert.deepEqual([played.asked.length, played.page.messages[1].parts[1].status], [3, 'pending']);
});
