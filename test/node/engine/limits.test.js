import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, ORIGIN, reply, sse } from './fakes.js';
import { FINISH, scene, streamOf, text, transcript } from './scene.js';

const nested = (levels) => `${'['.repeat(levels)}${']'.repeat(levels)}`;

async function assertRefused(stream, config, message) {
  const { world, page, openPage } = await scene([stream], config);
  await page.send('Hi');
  await world.clock.advance(100);
  world.kill();
  const { status, error, parts } = (await openPage()).messages[1];
  assert.deepEqual([status, error.code, parts[0].text, stream.isOpen], ['failed', 'limit', 'kept', false]);
  assert.match(error.message, message);
}

test('a frame that never ends fails the run at the frame limit', () =>
  assertRefused(streamOf([text('kept')]).write(`data: ${'x'.repeat(2 ** 23 + 2000)}`), {}, /8 MiB.*limits\.frame/));

test('a whole frame over the limit fails the run', () =>
  assertRefused(streamOf([text('kept'), text('x'.repeat(200))]), { limits: { frame: 100 } }, /limits\.frame/));

test('an answer over the run limit fails the run', () =>
  assertRefused(streamOf([text('kept'), text('x'.repeat(2000))]), { limits: { run: 1000 } }, /limits\.run/));

test('JSON that is nested too deeply fails the run', () =>
  assertRefused(streamOf([text('kept'), `{"type":"custom","data":${nested(100_000)}}`]), {}, /64.*limits\.depth/));

test('JSON that is nested too deeply inside a string fails the run too', () => {
  const chunk = (delta, finish_reason) => ({ choices: [{ index: 0, delta, finish_reason }] });
  const call = { index: 0, id: 'c', function: { name: 'f', arguments: nested(100_000) } };
  const frames = [chunk({ content: 'kept' }), chunk({ tool_calls: [call] }), chunk({}, 'tool_calls'), '[DONE]'];
  return assertRefused(streamOf(frames), { protocol: 'openai' }, /limits\.depth/);
});

test('calls that are nested too deeply fail the run', () => {
  const event = (level, values) => ({
    call_id: `c${level}`,
    parent_call_id: level ? `c${level - 1}` : null,
    root_call_id: 'c0',
    ...values,
  });
  const starts = Array.from({ length: 70 }, (_, at) => event(at + 1, { type: 'start', content: {} }));
  return assertRefused(
    streamOf([event(0, { type: 'delta', content: 'kept' }), ...starts]),
    { protocol: 'agentflow' },
    /calls.*limits\.depth/,
  );
});

test('content that replaces itself does not add up to the run limit', async () => {
  const call = { type: 'tool-invocation', toolInvocationId: 't', toolName: 'work', state: 'call' };
  const progress = Array.from({ length: 200 }, (_, at) => ({
    type: 'tool-progress',
    toolName: 'work',
    label: `${at}`.repeat(20),
  }));
  const { world, page } = await scene([sse([call, ...progress, FINISH])], { limits: { run: 1000 } });
  await page.send('Hi');
  await world.settle();
  assert.equal(page.messages[1].status, 'done');
});

test('a full queue refuses the next message and keeps the others', async () => {
  const { page } = await scene([new FakeStream()], { limits: { queue: 2 } });
  for (const word of ['running', 'a', 'b']) await page.send(word);
  await assert.rejects(page.send('c'), { code: 'limit', message: /limits\.queue/ });
  assert.deepEqual(transcript(page), ['done: running', 'streaming: ', 'queued: a', 'queued: b']);
});

test('ten times the deltas write about ten times the bytes', async () => {
  const written = async (count) => {
    const stream = new FakeStream();
    const { world, page } = await scene([stream]);
    let bytes = 0;
    world.storage.afterWrite = ({ put }) => void (bytes += JSON.stringify(put).length);
    await page.send('Hi');
    for (let at = 0; at < count; at++) {
      stream.send(text('word'), { id: at });
      if (at % 30 === 0) await world.clock.advance(33);
    }
    stream.send(FINISH).close();
    await world.settle();
    assert.equal(page.messages[1].parts[0].text.length, count * 4);
    return bytes;
  };
  assert.ok((await written(20_000)) < 11 * (await written(2000)));
});

for (const id of ['__proto__', 'constructor', '../../admin', '..', 'a?b=c#d', '"x" ']) {
  test(`the id ${id} stays data in objects, keys and URLs`, async () => {
    const approval = {
      type: 'approval-required',
      data: { id, kind: 'tool', target: id, payload: JSON.parse('{"__proto__":{"bad":1}}') },
    };
    const routes = { approval: `${ORIGIN}/c/{conversationId}/approvals/{id}/respond` };
    const { world, page, asked, openPage } = await scene(
      [streamOf([approval]), reply(200)],
      { routes },
      { conversationId: id },
    );
    const turnId = await page.send('Hi');
    await world.clock.advance(100);
    const [part] = page.messages[1].parts;
    await page.command({ type: 'decide', turnId, partId: part.id, decision: { approved: true } });
    await world.clock.advance(100);
    assert.match(asked[1].url, /^https:\/\/site\.test\/c\/[^/?#]+\/approvals\/[^/?#]+\/respond$/);
    assert.equal(asked[1].body.id, id);
    assert.deepEqual([Object.keys(part.input), {}.bad], [['__proto__'], undefined]);
    assert.equal((await openPage()).messages.length, 2);
    assert.equal((await openPage({ conversationId: id.slice(0, -1) })).messages.length, 0);
  });
}

test('a protocol cannot send a request to another origin', async () => {
  const { world, asked } = await scene([]);
  world.protocols.push({
    name: 'stray',
    send: () => ({ url: 'https://site.test.other.test/', body: {} }),
    decode() {},
  });
  const page = await world.openPage({ protocol: 'stray' }, { headers: () => ({ authorization: 'secret' }) });
  await page.send('Hi');
  await world.settle();
  assert.deepEqual([asked.length, page.messages[0].status, page.messages[0].error.code], [0, 'failed', 'config']);
});
