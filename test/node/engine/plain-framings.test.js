import assert from 'node:assert/strict';
import { test } from 'node:test';
import { textOf } from '../../../src/model/parts.ts';
import { FakeStream, FakeWorld, ORIGIN, page as htmlPage, reply } from './fakes.js';

const body = (type, ...chunks) =>
  chunks.reduce((stream, chunk) => stream.write(chunk), new FakeStream({ headers: { 'content-type': type } }));

/** A custom protocol that notes each frame's data, in front of a server with these replies. */
async function read(framing, replies, config = {}) {
  const frames = [];
  const world = new FakeWorld(({ method }) => (method === 'HEAD' ? reply(405) : (replies.shift() ?? reply(404))));
  world.protocols.push({
    name: 'plain',
    resumes: 'replay',
    send: () => ({ url: '/send', body: {}, framing }),
    resume: () => ({ url: '/resume', framing }),
    acceptsText: () => true,
    decode({ data }, out) {
      frames.push(data);
      out.text(data.word ?? `${data}`);
    },
    closed: (out) => out.end(),
  });
  const page = await world.openPage({ protocol: 'plain', endpoint: `${ORIGIN}/send`, ...config });
  await page.send('Go');
  await world.settle();
  const { status, parts, error } = page.messages.at(-1);
  return { frames, status, text: textOf(parts), error };
}

test('lines give the same frames wherever the bytes are split, with or without a last line end', async () => {
  const bytes = Buffer.from('\ufeff{"word":"🧵"}\r\n\n  \n7\nplain é\n{"word":"end"}');
  for (let at = 0; at <= bytes.length; at++) {
    const stream = body('application/x-ndjson', bytes.subarray(0, at), bytes.subarray(at)).close();
    const { frames, status } = await read('lines', [stream]);
    assert.deepEqual([frames, status], [[{ word: '🧵' }, 7, 'plain é', { word: 'end' }], 'done'], `Split at ${at}`);
  }
});

test('a last line that was cut is no frame', async () => {
  assert.deepEqual((await read('lines', [body('text/plain', '1\n{"word":"ha').close()])).frames, [1]);
});

test('text stays as it is under any content type, also where a piece reads as JSON', async () => {
  const pieces = ['"a"', ' ', '1.50', 'null', '\n\n', '[DONE]', '<b>'];
  const [first, second] = [Buffer.from('é').subarray(0, 1), Buffer.from('é').subarray(1)];
  for (const type of ['text/plain', 'text/html', 'text/event-stream', 'application/json', '']) {
    const { text, status } = await read('text', [body(type, ...pieces, first, second).close()]);
    assert.deepEqual([text, status], [`${pieces.join('')}é`, 'done'], type);
    assert.equal((await read('text', [body(type, 'Hi').close()])).text, 'Hi', type);
  }
});

for (const framing of ['lines', 'text']) {
  test(`${framing}: a page is not taken for an answer`, async () => {
    for (const [answer, code] of [
      [htmlPage(), 'not-a-stream'],
      [htmlPage(200, { redirected: true }), 'unauthorized'],
    ]) {
      const { frames, status, error } = await read(framing, [answer]);
      assert.deepEqual([frames, status, error.code], [[], 'failed', code]);
    }
  });

  test(`${framing}: a stream that breaks is rejoined in the same framing, and doubles nothing`, async () => {
    const lines = ['one\n', 'two\n', 'three\n'];
    const replies = [body('text/plain', ...lines.slice(0, 2)).drop(), body('application/json', ...lines).close()];
    const { text, status } = await read(framing, replies);
    assert.deepEqual([text.replaceAll('\n', ''), status], ['onetwothree', 'done']);
  });

  test(`${framing}: an answer past limits.run fails, and keeps its start`, async () => {
    const stream = body('text/plain', ...Array(50).fill(`${'x'.repeat(99)}\n`));
    const { text, error } = await read(framing, [stream], { limits: { run: 2000 } });
    assert.match(error.message, /limits\.run/);
    assert.ok(text.length > 1000);
  });
}

test('a line past limits.frame fails before it has ended, and a large piece of text does not', async () => {
  const config = { limits: { frame: 100 } };
  assert.match((await read('lines', [body('text/plain', 'x'.repeat(101))], config)).error.message, /limits\.frame/);
  assert.equal((await read('text', [body('text/plain', 'x'.repeat(250)).close()], config)).text.length, 250);
});

test('an unknown framing is named', async () => {
  assert.match((await read('xml', [body('text/plain').close()])).error.message, /"xml".*sse, lines or text/);
});
