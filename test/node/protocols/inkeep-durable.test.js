// Inkeep's runs through the real engine, where a reply or a connection is lost.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { textOf } from '../../../src/model/parts.ts';
import { FakeStream, FakeWorld, ORIGIN, reply, sse } from '../engine/fakes.js';

const INKEEP = { protocol: 'inkeep', endpoint: `${ORIGIN}/run/api/chat` };
const delta = (delta) => ({ type: 'text-delta', id: 't', delta });
const postsOf = ({ requests }) => requests.filter(({ method }) => method === 'POST');
const ASKING = [
  { type: 'data-operation', data: { type: 'agent_initializing' } },
  delta('I will refund'),
  { type: 'tool-input-available', toolCallId: 'c', toolName: 'pay', input: {} },
  { type: 'tool-approval-request', toolCallId: 'c', approvalId: 'p' },
];

for (const [late, frame] of [
  ['words', delta(' it.')],
  ['a summary', { type: 'data-summary', data: { label: 'Checking' } }],
]) {
  test(`a replay that stops at an approval, with ${late} after it, ends from the history`, async () => {
    for (const opening of [[], [{ type: 'start', messageId: 'a' }]]) {
      const world = new FakeWorld(({ method, path }) => {
        const [first, decision] = postsOf(world);
        if (method === 'POST' && decision) return new FakeStream().drop();
        if (method === 'POST' || path.endsWith('/stream')) return sse([...opening, ...ASKING, frame]);
        const messages = [first.body.messages[0], { role: 'assistant', content: 'I will refund it. Paid.' }];
        return reply(200, { data: { messages } });
      });
      const page = await world.openPage(INKEEP);
      await page.send('Go');
      await world.clock.advance(1000);
      await world.during(page.chat.approve('approval:c'));
      await world.clock.advance(5000);
      const { status, parts } = page.messages[1];
      assert.deepEqual([status, textOf(parts), postsOf(world).length], ['done', 'I will refund it. Paid.', 2]);
    }
  });
}

test('a first message whose reply is lost is not posted again until the visitor retries', async () => {
  const world = new FakeWorld(({ method }) => {
    if (method !== 'POST') return reply(404);
    if (postsOf(world).length === 1) throw new TypeError('Lost');
    return sse([delta('Here'), '[DONE]']);
  });
  const page = await world.openPage(INKEEP);
  await page.send('Go');
  await world.settle();
  assert.deepEqual([postsOf(world).length, page.messages.at(-1).status], [1, 'interrupted']);
  await world.during(page.chat.retry());
  await world.settle();
  assert.deepEqual([postsOf(world).length, textOf(page.messages.at(-1).parts)], [2, 'Here']);
});

test('a context that is too long for a header fails its message with the cause, and nothing is sent', async () => {
  const world = new FakeWorld(() => reply(404));
  const page = await world.openPage(INKEEP);
  await page.send('Go', { context: 'x'.repeat(9000) });
  await world.settle();
  assert.deepEqual([postsOf(world), page.messages[0].status], [[], 'failed']);
  assert.match(page.problems[0].message, /9002 characters/);
});
