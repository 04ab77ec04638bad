import assert from 'node:assert/strict';
import { test } from 'node:test';
import { reply, sse } from './fakes.js';
import { FINISH, RESUMABLE, scene, streamOf, text, transcript } from './scene.js';

const expired = () => reply(403, { code: 'rest_cookie_invalid_nonce', message: 'Cookie check failed' });
const noncesOf = (asked) => asked.map(({ headers }) => headers['x-wp-nonce']);

async function ask(replies, config) {
  let count = 0;
  const headers = () => ({ 'x-wp-nonce': `nonce-${++count}` });
  const { world, page, asked } = await scene(replies, config, { headers });
  await page.send('Hi');
  await world.settle();
  return { page, asked };
}

test('a message that gets 403 goes once more, with fresh headers', async () => {
  const { page, asked } = await ask([expired, sse([text('a'), FINISH])]);
  assert.deepEqual(noncesOf(asked), ['nonce-1', 'nonce-2']);
  assert.deepEqual(transcript(page), ['done: Hi', 'done: a']);
  assert.deepEqual(page.problems, []);
});

test('so does a resume request', async () => {
  const replies = [streamOf([text('a')]).drop(), expired, streamOf([text('b'), FINISH], 2).close()];
  const { page, asked } = await ask(replies, RESUMABLE);
  assert.deepEqual(noncesOf(asked), ['nonce-1', 'nonce-1', 'nonce-2']);
  assert.deepEqual(transcript(page), ['done: Hi', 'done: ab']);
});

test('a second 403 is final', async () => {
  const { page, asked } = await ask([expired, expired, expired]);
  assert.equal(asked.length, 2);
  assert.deepEqual(transcript(page), ['failed: Hi']);
});
