import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Decoding, protocolNamed } from './decode.js';

const run = (...frames) => new Decoding('openai').feed(...frames);
const chunk = (delta, finish_reason = null, index = 0) => ({ choices: [{ index, delta, finish_reason }] });
const piece = (index, text, id, name) => chunk({ tool_calls: [{ index, id, function: { name, arguments: text } }] });

test('content, refusals and both spellings of reasoning show, and filler and other choices do not', () => {
  const answer = run(
    chunk({ role: 'assistant', content: '', refusal: null, tool_calls: [] }),
    chunk({ reasoning_content: 'Hm', content: null }),
    chunk({ reasoning: 'm' }),
    chunk({ content: 'Other' }, 'stop', 1),
    chunk({ content: 'Sorry, ' }),
    chunk({ refusal: 'no.' }),
  );
  assert.deepEqual([answer.parts.map(({ text }) => text), answer.ending], [['Hmm', 'Sorry, no.'], undefined]);
});

test('arguments join by index, or by order where a host gives none', () => {
  const interleaved = [piece(0, '[1', 'a', 'f'), piece(1, '[2', 'b', 'g'), piece(0, ']'), piece(1, ']')];
  const inOrder = (index) => [piece(index, '[1', 'a', 'f'), piece(index, ']'), piece(index, '[2]', 'b', 'g')];
  for (const frames of [interleaved, inOrder(undefined), inOrder(0)]) {
    const { parts } = run(...frames, chunk({}, 'tool_calls'));
    assert.deepEqual(
      parts.map(({ id, name, input }) => [id, name, input]),
      [
        ['a', 'f', [1]],
        ['b', 'g', [2]],
      ],
    );
  }
});

test('usage can follow the finish reason', () => {
  const answer = run(chunk({ content: 'A' }, 'length'), {
    choices: [],
    usage: { prompt_tokens: 1, completion_tokens: 2, total_tokens: 3 },
  });
  assert.deepEqual([answer.ending, answer.trailing], [{ status: 'done' }, true]);
  assert.deepEqual(answer.usage, { inputTokens: 1, outputTokens: 2, totalTokens: 3 });
});

test('an error in place of a chunk, or a content filter, fails the run', () => {
  assert.equal(run({ error: { message: 'Overloaded' } }).ending.error.message, 'Overloaded');
  assert.match(run(chunk({ content: 'A' }, 'content_filter')).ending.error.message, /content filter/);
});

test('a send has the host’s messages first, attachments, and no unanswered call', () => {
  const system = { role: 'system', content: 'Be brief' };
  const history = [run(chunk({ reasoning: 'Hm', content: 'Hi' }), piece(0, '{}', 'a', 'f'))];
  const url = 'data:image/png;base64,QQ==';
  const next = new Decoding('openai', { text: 'See', parts: [{ type: 'file', mediaType: 'image/png', url }] });
  const { body } = protocolNamed('openai').send(next.context({ history, body: { model: 'm', messages: [system] } }));
  assert.deepEqual(body, {
    model: 'm',
    stream: true,
    stream_options: { include_usage: true },
    messages: [
      system,
      { role: 'user', content: 'Hello' },
      { role: 'assistant', content: 'Hi' },
      {
        role: 'user',
        content: [
          { type: 'text', text: 'See' },
          { type: 'image_url', image_url: { url } },
        ],
      },
    ],
  });
});
