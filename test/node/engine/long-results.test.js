// A page tool's result that is too long for the model, in each protocol that sends results back with the history.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { reply } from './fakes.js';
import { answerOf, callOf, toolScene, WIRES } from './tool-scene.js';

const FULL = 'Your input exceeds the context window of this model.';
const RESULT = `START ${'😀 '.repeat(5000)}END`;

const FAILURES = {
  'ai-sdk': [{ type: 'error', errorText: FULL }],
  'ag-ui': [{ type: 'RUN_STARTED' }, { type: 'RUN_ERROR', message: FULL }],
  openai: [{ error: { message: FULL } }],
  'openai-responses': [{ type: 'error', sequence_number: 0, message: FULL }],
};

const isWhole = (body) => JSON.stringify(body).includes('END');

async function play(protocol, ...replies) {
  let runs = 0;
  const scene = toolScene(protocol, ...replies);
  const page = await scene.play({ tools: { read: { description: 'Reads', execute: () => (runs++, RESULT) } } });
  const follow = async (command) => {
    await scene.world.during(command);
    await scene.world.settle();
  };
  return { ...scene, page, follow, runs: () => runs };
}

for (const protocol of Object.keys(WIRES)) {
  for (const [how, refusal] of Object.entries({ 400: () => reply(400, { message: FULL }), 413: () => reply(413) })) {
    test(`${protocol}: after ${how}, the agent gets the start of the result, and goes on`, async () => {
      const { page, posts, results, follow, runs } = await play(protocol, callOf('read'), refusal);
      assert.deepEqual([answerOf(page).status, answerOf(page).parts[0].output, runs()], ['done', RESULT, 1]);
      assert.match(results()[0], /^START .*result was too long/s);
      assert.ok(results()[0].isWellFormed());
      assert.deepEqual(
        page.problems.map(({ code }) => code),
        ['limit'],
      );
      await follow(page.send('More'));
      assert.deepEqual(posts.map(isWhole), [false, true, false, false]);
    });
  }

  for (const step of ['Retry', 'the next message']) {
    test(`${protocol}: after a failure inside the stream, ${step} goes with the start of the result`, async () => {
      const { page, posts, follow, runs } = await play(protocol, callOf('read'), FAILURES[protocol]);
      assert.deepEqual([answerOf(page).status, posts.length], ['failed', 2]);
      await follow(step === 'Retry' ? page.chat.retry() : page.send('More'));
      assert.deepEqual([answerOf(page).status, posts.map(isWhole), runs()], ['done', [false, true, false], 1]);
      assert.match(JSON.stringify(posts[2]), /START/);
    });
  }
}

test('a server that refuses the start of the result too is not asked a third time', async () => {
  const full = () => reply(400, { message: FULL });
  const { page, posts } = await play('openai', callOf('read'), full, full);
  assert.deepEqual([answerOf(page).error.label, posts.length], ['outgrown', 3]);
});

test('after a 400 that names no cause, Retry goes with the start of the result', async () => {
  const { page, posts, follow } = await play('openai', callOf('read'), reply(400));
  await follow(page.chat.retry());
  assert.deepEqual([answerOf(page).status, posts.map(isWhole)], ['done', [false, true, false]]);
});

test('a request that was made smaller does not name the stored response, which is as large as before', async () => {
  const [, ...rest] = WIRES['openai-responses'].reply(callOf('read'));
  const stored = [{ type: 'response.created', response: { id: 'kept', store: true } }, ...rest];
  const { posts } = await play('openai-responses', stored, reply(400, { message: FULL }));
  assert.deepEqual(
    posts.map((body) => body.previous_response_id),
    [undefined, 'kept', undefined],
  );
});
