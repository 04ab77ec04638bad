import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FrameReader } from '../../../src/engine/stream/frames.ts';
import { DEFAULT_LIMITS } from '../../../src/model/config.ts';
import { FakeStream } from './fakes.js';

async function read(stream) {
  const frames = [];
  const sink = { frame: ({ id, data }) => void frames.push([id, data]), alive() {} };
  await new FrameReader(stream, DEFAULT_LIMITS).read(new AbortController().signal, sink);
  return frames;
}

for (const [name, end] of Object.entries({ LF: '\n', CR: '\r', CRLF: '\r\n' })) {
  test(`lines that end in ${name} give the same frames wherever the bytes are split`, async () => {
    const lines = ['\ufeffid: 1', 'data: 🧵 é', '', ': note', 'data:two', 'data: lines', 'id: ✓', '', ''];
    const bytes = Buffer.from(lines.join(end));
    for (let at = 0; at <= bytes.length; at++) {
      const stream = new FakeStream().write(bytes.subarray(0, at)).write(bytes.subarray(at)).drop();
      assert.deepEqual(
        await read(stream),
        [
          ['1', '🧵 é'],
          ['✓', 'two\nlines'],
        ],
        `Split at ${at}`,
      );
    }
  });
}

test('a last frame without its blank line counts only after a clean close, and only if whole', async () => {
  const after = (text) => new FakeStream().write(text);
  assert.deepEqual(await read(after('id: 7\ndata: {"a":1}').close()), [['7', '{"a":1}']]);
  assert.deepEqual(await read(after('data: [DONE]\n').close()), [[undefined, '[DONE]']]);
  assert.deepEqual(await read(after('id: 7\ndata: {"a":').close()), []);
  assert.deepEqual(await read(after('id: 7\ndata: {"a":1}\n').drop()), []);
});
