import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, reply } from '../engine/fakes.js';
import { lostConnection, scene } from '../engine/scene.js';

const line = (type, content, nodeId = 'agent', runIndex = 0) =>
  `${JSON.stringify({ type, content, metadata: { nodeId, runIndex } })}\n`;

async function pageAfter(body, type = 'application/json') {
  const stream = new FakeStream({ headers: { 'content-type': type } }).write(body).close();
  const { world, page } = await scene([stream], { protocol: 'n8n' });
  await page.send('Go');
  await world.settle();
  return page;
}

async function answerTo(body, type) {
  const { status, parts, error } = (await pageAfter(body, type)).messages.at(-1);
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
    ['{"executionStarted":true}', 'failed', /did not name its execution/],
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

const spoken = (text, node) => line('begin', undefined, node) + line('item', text, node) + line('end', undefined, node);

test('an agent that speaks before and after a tool has two paragraphs', async () => {
  const { shown } = await answerTo(spoken('Let me work it out.') + spoken('It is 4.'));
  assert.deepEqual(shown, ['Let me work it out.', 'It is 4.']);
});

test('the error of a node after the answer leaves that done, and the host hears of it', async () => {
  const page = await pageAfter(spoken('Hi') + line('error', 'The log is full', 'log'));
  const { status, error } = page.messages.at(-1);
  assert.deepEqual([status, error], ['done', undefined]);
  assert.deepEqual(page.problems, [{ code: 'agent', message: 'A node after the answer failed: The log is full' }]);
});

test('the error of a node that has spoken, or was about to, fails the answer', async () => {
  const second = line('begin', undefined, 'other') + line('error', 'Broken', 'other');
  for (const body of [spoken('Hi') + line('error', 'Broken'), spoken('Hi') + second, line('error', 'Broken', 'log')]) {
    const { status, error } = await answerTo(body);
    assert.deepEqual([status, error.message], ['failed', 'Broken'], body);
  }
});

test('buttons that come without a socket are shown as links', async () => {
  const buttons = [{ text: 'Yes &amp; [go]', link: 'https://n8n.test/a (1)?ok=true' }, { text: 'No link' }];
  const item = { type: 'with-buttons', text: 'Pick', buttons };
  for (const body of [spoken(JSON.stringify(item)), spoken(item), JSON.stringify({ output: item })]) {
    const { shown } = await answerTo(body);
    assert.deepEqual(shown, ['Pick\n\n- [Yes \\& \\[go\\]](<https://n8n.test/a%20(1)?ok=true>)'], body);
  }
});

test('a message with files goes as a form, with each byte as it was', async () => {
  const { world, page, asked } = await scene([reply(200, { output: 'Got it' })], {
    protocol: 'n8n',
    body: { metadata: { shop: 7 } },
    headers: { 'content-type': 'application/json' },
  });
  const file = { id: 'file', type: 'file', name: 'a.bin', mediaType: 'image/png', url: 'data:image/png;base64,AP+A' };
  await page.command({ type: 'send', turnId: 'turn', parts: [{ id: 'text', type: 'text', text: 'See' }, file] });
  await world.settle();
  const [{ body, headers }] = asked;
  const { files, sessionId, ...fields } = Object.fromEntries(body);
  assert.deepEqual(fields, { metadata: '{"shop":7}', action: 'sendMessage', chatInput: 'See' });
  assert.match(sessionId, /^[\da-f-]{36}$/);
  assert.deepEqual([files.name, files.type], ['a.bin', 'image/png']);
  assert.deepEqual([...new Uint8Array(await files.arrayBuffer())], [0, 255, 128]);
  assert.equal(headers['content-type'], undefined);
});

test('a reply that the browser cannot read may also be of a workflow that is not published', async () => {
  const { world, page } = await scene([lostConnection], {
    protocol: 'n8n',
    endpoint: 'https://n8n.test/webhook/7/chat',
  });
  await page.send('Go');
  await world.settle();
  assert.match(page.problems.at(-1).message, /CORS refuses it.*Or the workflow is not published/);
});

test('an error with no words names its node', async () => {
  const { error } = await answerTo('{"type":"error","metadata":{"nodeId":"7","nodeName":"Log"}}');
  assert.equal(error.message, 'The node "Log" failed. Check its execution in n8n.');
});
