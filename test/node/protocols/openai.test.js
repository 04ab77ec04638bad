import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Decoding, protocolNamed } from '../../support/decode.js';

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

const prose = ({ parts }) => parts.map(({ type, text }) => [type, text]);

test('content can be a list of text and thinking chunks', () => {
  const thinking = { type: 'thinking', thinking: [{ type: 'text', text: 'Hm' }] };
  const answer = run(chunk({ content: [thinking] }), chunk({ content: [thinking, { type: 'text', text: 'Yes' }] }));
  assert.deepEqual(prose(answer), [
    ['reasoning', 'HmHm'],
    ['text', 'Yes'],
  ]);
});

for (const [content, expected] of [
  [
    '<think>a < b</think>\n\nUse <think> tags',
    [
      ['reasoning', 'a < b'],
      ['text', 'Use <think> tags'],
    ],
  ],
  ['\n<think>\n\n</think>\n\nHi', [['text', 'Hi']]],
  ['<think>Cut at </thi', [['reasoning', 'Cut at </thi']]],
  ['<thin> is no tag', [['text', '<thin> is no tag']]],
  ['<thi', [['text', '<thi']]],
]) {
  test(`${JSON.stringify(content)} is read alike however it is split`, () => {
    const splits = [...content].map((_, at) => [content.slice(0, at), content.slice(at)]);
    for (const pieces of [[...content], ...splits]) {
      assert.deepEqual(prose(run(...pieces.map((content) => chunk({ content })), '[DONE]')), expected);
    }
  });
}

test('sources and pictures show once each, and a source does not split the text', () => {
  const [one, two] = ['https://one.test/', 'https://two.test/'];
  const perplexity = { citations: [one], search_results: [{ url: one, title: 'One', snippet: 'First' }] };
  const annotations = [{ type: 'url_citation', url_citation: { url: two, title: 'Two' } }];
  const images = [{ type: 'image_url', image_url: { url: 'data:image/png;base64,QQ==' } }];
  const answer = run(
    { ...chunk({ content: '**A ' }), ...perplexity },
    { ...chunk({ content: 'fact**', annotations }), ...perplexity },
    chunk({ images, annotations }),
    chunk({ images }),
  );
  assert.deepEqual(answer.shape, ['text', 'source', 'source', 'file']);
  assert.deepEqual(
    answer.all('source').map(({ url, title }) => [url, title]),
    [
      [one, 'One'],
      [two, 'Two'],
    ],
  );
  const { body } = protocolNamed('openai').send(new Decoding('openai').context({ history: [answer] }));
  assert.deepEqual(body.messages[1], { role: 'assistant', content: '**A fact**' });
});
