import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream } from '../engine/fakes.js';
import { scene } from '../engine/scene.js';

const line = (type, content, nodeId = 'agent', runIndex = 0) =>
  `${JSON.stringify({ type, content, metadata: { nodeId, runIndex } })}\n`;

async function answerTo(body, type = 'application/json') {
  const stream = new FakeStream({ headers: { 'content-type': type } }).write(body).close();
  const { world, page } = await scene([stream], { protocol: 'n8n' });
  await page.send('Go');
  await world.settle();
  const { status, parts, error } = page.messages.at(-1);
  return { status, shown: parts.map(({ text, data }) => text ?? data), error };
}

test('each run of a node is a paragraph of its own, also where they write at once', async () => {
  const lines = [
    ...[line('begin'), line('begin', undefined, 'other'), line('item', 'One'), line('item', 'Two', 'other')],
    ...['{"type":"keepalive"}\n', line('item', ' more'), line('end'), line('end', undefined, 'other')],
    ...[line('begin', undefined, 'agent', 1), line('item', 'Three', 'agent', 1), line('end', undefined, 'agent', 1)],
  ];
  for (const type of ['application/json', 'application/x-ndjson', 'text/plain', 'text/html']) {
    assert.deepEqual(await answerTo(lines.join(''), type), {
      status: 'done',
      shown: ['One more', 'Two', 'Three'],
      error: undefined,
    });
  }
});

test('a workflow that does not stream is shown, whatever shape its reply has', async () => {
  for (const [body, shown] of [
    ['{"output":"Hi"}', ['Hi']],
    ['{"text":"Hi"}', ['Hi']],
    ['{"message":"Hi"}', ['Hi']],
    ['[{"output":"One"},{"output":"Two"}]', ['One', 'Two']],
    [JSON.stringify([{ output: 'Hi', scores: [1, {}] }], null, 2), ['Hi']],
    ['{"answer":"Hi"}', [{ answer: 'Hi' }]],
    ['"Hi",\n\n1.50\n- a list\n', ['"Hi",\n\n1.50\n- a list\n']],
    ['[The manual](/manual) says so.', ['[The manual](/manual) says so.']],
  ]) {
    assert.deepEqual(await answerTo(body, 'text/plain'), { status: 'done', shown, error: undefined }, body);
  }
});

test('a reply that is not whole does not look whole', async () => {
  const begun = line('begin') + line('item', 'Half');
  for (const [body, status, message] of [
    [begun, 'interrupted', /./],
    [`${begun}{"type":"en`, 'interrupted', /./],
    [begun + line('error', 'The model is out of order'), 'failed', /^The model is out of order$/],
    [`${begun}<!DOCTYPE html>\n<html></html>`, 'failed', /proxy gave up/],
    ['{"output":"Hal', 'failed', /no reply, or only a part/],
    ['', 'failed', /no reply/],
    ['{"executionStarted":true,"executionId":"7"}', 'failed', /WebSocket.*Response Mode/],
  ]) {
    const answer = await answerTo(body);
    assert.equal(answer.status, status, body);
    assert.match(answer.error.message, message);
  }
});

test('a workflow may recover from the error of one node', async () => {
  const body = line('begin') + line('error', 'Slow') + line('item', 'Fine', 'other') + line('end', undefined, 'other');
  assert.equal((await answerTo(body)).status, 'done');
});
