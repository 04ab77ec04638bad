import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import fc from 'fast-check';
import { parseJson } from '../../../src/model/json.ts';
import { builtInProtocols } from '../../../src/protocols/registry.ts';
import { FakeStream, FakeWorld } from '../engine/fakes.js';
import { assertProperty } from '../../support/property.js';
import { Decoding, plain, withFields } from '../../support/decode.js';
import { record } from './theatre.js';

const AWKWARD = ['__proto__', 'constructor', '..', '', '\ud800', '[DONE]'];

/** Frames that are almost right, since a value that is wholly random never gets past a decoder's first check. */
function almostRight(samples) {
  const keys = new Set(AWKWARD);
  const words = new Set(AWKWARD);
  JSON.stringify(samples, (key, value) => {
    keys.add(key);
    if (typeof value === 'string') words.add(value);
    return value;
  });
  const [key, word] = [keys, words].map((set) => fc.constantFrom(...set));
  const value = fc.oneof(
    word,
    fc.jsonValue({ maxDepth: 2 }),
    fc.dictionary(key, fc.oneof(word, fc.jsonValue({ maxDepth: 1 })), { maxKeys: 3 }),
  );
  const damage = (data, [turn, ...way], replacement) => {
    const entries = Object.entries(typeof data === 'object' && data ? data : {});
    if (turn === undefined || !entries.length) return replacement;
    const [name, child] = entries[turn % entries.length];
    const changed = damage(child, way, replacement);
    return Array.isArray(data) ? data.with(+name, changed) : { ...data, [name]: changed };
  };
  const sample = fc.constantFrom(...samples);
  const damaged = fc.tuple(sample, fc.array(fc.nat(), { maxLength: 5 }), value).map((parts) => damage(...parts));
  const extended = fc.tuple(sample, key, value).map(([data, name, value]) => ({ ...data, [name]: value }));
  return fc.oneof(sample, damaged, damaged, extended, value);
}

/** The changes that the engine commits for a stream that arrives in these chunks. */
async function changesFor(protocol, headers, chunks) {
  const stream = new FakeStream({ headers });
  const world = new FakeWorld(({ method }) => (method === 'POST' ? stream : new FakeStream({ status: 404 }).close()));
  const page = await world.openPage({ protocol });
  const events = [];
  page.chat.on('event', (event) => events.push({ ...event, messageId: undefined }));
  await page.send('Go');
  for (const chunk of chunks) stream.write(chunk);
  stream.close();
  await world.clock.advance(0);
  const { status, parts, usage } = page.messages.at(-1);
  // The network chooses the pieces of plain text, so only their sum can be the same.
  if (protocol === 'text') return { events: [{ delta: events.map(({ delta }) => delta).join('') }], status, parts };
  // A lookup's result is no frame's doing, and can land between any two.
  return { events: events.filter(({ raw }) => raw), status, parts, usage };
}

const STRING_FIELDS = [
  'id',
  'name',
  'text',
  'reasoning',
  'label',
  'prompt',
  'title',
  'url',
  'error',
  'reason',
  'parent',
];

for (const protocol of builtInProtocols) {
  const { frames, headers } = await record(protocol.name);
  const samples = frames
    .map((frame) => /^data: (.*)/m.exec(frame)?.[1] ?? frame)
    .map((text) => parseJson(text) ?? text);
  const names = frames.flatMap((frame) => /^event: (.*)/m.exec(frame)?.[1] ?? []);
  const data = almostRight(samples);

  describe(protocol.name, () => {
    test('any chunking gives the same changes', async () => {
      const bytes = Buffer.from(frames.join(''));
      const expected = await changesFor(protocol.name, headers, [bytes]);
      assert.ok(expected.events.length >= 10 || expected.events.map(({ delta }) => delta).join('').length > 200);
      const check = async (cuts) => {
        const edges = [0, ...cuts.sort((a, b) => a - b)];
        assert.deepEqual(
          await changesFor(
            protocol.name,
            headers,
            edges.map((from, at) => bytes.subarray(from, edges[at + 1])),
          ),
          expected,
        );
      };
      const everyByte = [[...bytes.keys()]];
      await assertProperty(fc.asyncProperty(fc.array(fc.nat(bytes.length), { maxLength: 200, size: 'max' }), check), {
        numRuns: 15,
        examples: [everyByte],
      });
    });

    test('no JSON value makes it throw, write a misshapen part, or spoil the next request', () => {
      const event = fc.constantFrom(undefined, undefined, undefined, 'new_message', 'stream_status', 'error', ...names);
      const check = (stream, resumed) => {
        const answer = new Decoding(protocol.name, { resumed });
        answer
          .feed(
            ...stream.map(([data, event]) =>
              withFields({ event, source: event ? undefined : JSON.stringify(data) }, data),
            ),
          )
          .close();
        const { parts } = answer;
        assert.equal(new Set(parts.map(({ id }) => id)).size, parts.length);
        for (const part of parts) {
          for (const field of STRING_FIELDS) assert.equal(typeof (part[field] ?? ''), 'string', field);
          if (/approval|question/.test(part.type)) plain(protocol.respond(answer.context(), [part]));
        }
        for (const [data, event] of plain(stream)) {
          protocol.recognizes(data, event);
          protocol.readHistory?.(data, answer.context());
        }
        plain(protocol.send(answer.context({ history: [answer] })));
        for (const request of [protocol.resume?.(answer.context()), protocol.cancel?.(answer.context())]) {
          if (request) assert.equal(new URL(request.url).origin, 'https://host.test');
          for (const [data] of plain(stream)) answer.write((out) => request?.read?.(data, out));
        }
        assert.deepEqual(Object.keys(Object.prototype), []);
      };
      assertProperty(
        fc.property(fc.array(fc.tuple(data, event), { maxLength: 20, size: 'max' }), fc.boolean(), check),
        {
          numRuns: 300,
        },
      );
    });
  });
}
