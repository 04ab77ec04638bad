import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Decoding, plain, protocolNamed } from '../../support/decode.js';

const responses = protocolNamed('openai-responses');
const event = (kind, fields) => ({ type: `response.${kind}`, ...fields });
const created = (fields) => event('created', { sequence_number: 0, response: { id: 'r1', ...fields } });
const run = (...frames) => new Decoding('openai-responses').feed(...frames);
const delta = (delta, fields) => event('output_text.delta', { output_index: 0, content_index: 0, delta, ...fields });
const done = (output_index, item) => event('output_item.done', { output_index, item });
const COMPLETED = event('completed', { response: {} });
const asking = { id: 'ask', type: 'mcp_approval_request', name: 'pay', server_label: 'bank', arguments: '{"sum":3}' };
const lookUp = { id: 'fc', type: 'function_call', call_id: 'c', name: 'find', arguments: '{}' };

test('an item is known by its place, and its whole text wins over its deltas', () => {
  const answer = run(created(), delta('On', { item_id: 'x' }), delta('e', { item_id: 'y' }));
  assert.equal(answer.all('text').length, 1);
  answer.feed(event('output_text.done', { output_index: 0, content_index: 0, item_id: 'z', text: 'One.' }));
  assert.equal(answer.text, 'One.');
});

test('a citation is placed once, by code points, and a file is a source too', () => {
  const annotations = [
    { type: 'url_citation', url: 'https://a.test/', title: 'A', start_index: 0, end_index: 5 },
    { type: 'file_citation', file_id: 'f', filename: 'b.pdf', index: 6 },
  ];
  const added = event('output_text.annotation.added', {
    output_index: 0,
    content_index: 0,
    annotation: annotations[0],
  });
  const message = { type: 'message', content: [{ type: 'output_text', text: '🧵 One.', annotations }] };
  const sources = run(created(), delta('🧵 One.'), added, done(0, message)).all('source');
  assert.deepEqual(
    sources.map(({ title, citedAt }) => [title, citedAt]),
    [
      ['A', [6]],
      ['b.pdf', [7]],
    ],
  );
});

test('the server’s own tools show their input and their outcome', () => {
  const answer = run(
    created(),
    done(0, { id: 'a', type: 'file_search_call', queries: ['tax'], results: [{ text: 'Found' }] }),
    done(1, { id: 'b', type: 'code_interpreter_call', code: '1 + 1', outputs: [{ logs: '2' }] }),
    done(2, { id: 'c', type: 'mcp_call', name: 'pay', arguments: '{"sum":3}', error: 'Declined' }),
    done(3, { id: 'd', type: 'image_generation_call', result: 'AAAA', output_format: 'webp' }),
  );
  assert.deepEqual(
    answer.all('tool').map(({ name, status, input }) => [name, status, input]),
    [
      ['file_search', 'done', ['tax']],
      ['code_interpreter', 'done', '1 + 1'],
      ['pay', 'error', { sum: 3 }],
      ['image_generation', 'done', undefined],
    ],
  );
  assert.equal(answer.all('file')[0].url, 'data:image/webp;base64,AAAA');
});

test('each ending is told apart', () => {
  const ending = (frame) => run(created(), delta('Half'), frame);
  const incomplete = (reason) => ending(event('incomplete', { response: { incomplete_details: { reason } } }));
  assert.deepEqual([ending(COMPLETED).shape, incomplete('max_output_tokens').shape], [['text'], ['text', 'note']]);
  assert.match(incomplete('content_filter').ending.error.message, /content filter/);
  for (const frame of [
    event('failed', { response: { error: { message: 'Down' } } }),
    { type: 'error', code: 'x', message: 'Down' },
  ]) {
    assert.equal(ending(frame).ending.error.message, 'Down');
  }
});

test('items that come only with the ending are shown', () => {
  const output = [{ type: 'message', content: [{ type: 'refusal', refusal: 'No.' }] }];
  assert.equal(run(created(), event('completed', { response: { output } })).text, 'No.');
  assert.equal(
    run(created(), delta('Once', { output_index: 1 }), event('completed', { response: { output } })).text,
    'Once',
  );
});

test('only a background response is rejoined and cancelled, and a repeated event is dropped', () => {
  const foreground = run(created(), delta('One', { sequence_number: 1 })).context();
  assert.deepEqual([responses.resume(foreground), responses.cancel(foreground)], [undefined, undefined]);
  const answer = run(created({ background: true }), delta('One', { sequence_number: 1 }));
  assert.equal(responses.resume(answer.context()).url, 'https://host.test/api/chat/r1?stream=true&starting_after=1');
  assert.equal(responses.cancel(answer.context()).url, 'https://host.test/api/chat/r1/cancel');
  answer.resumed = true;
  assert.equal(answer.feed(delta('One', { sequence_number: 1 }), delta('.', { sequence_number: 2 })).text, 'One.');
});

test('a decision names the stored response, or else brings all that led to it', () => {
  const thought = { id: 'rs', type: 'reasoning', summary: [], encrypted_content: 'secret' };
  const decide = (store) => {
    const answer = run(created({ store }), done(0, thought), done(1, asking), COMPLETED);
    return plain(
      responses.respond(answer.context(), [answer.decide('approval:ask', { status: 'denied', reason: 'No' })]).body,
    );
  };
  const decision = { type: 'mcp_approval_response', approval_request_id: 'ask', approve: false, reason: 'No' };
  assert.deepEqual(decide(true), { stream: true, previous_response_id: 'r1', input: [decision] });
  assert.deepEqual(decide(false), {
    stream: true,
    input: [{ role: 'user', content: 'Hello' }, thought, asking, decision],
  });
});

test('what an answer left open is left out of the history, or closed where the server keeps the conversation', () => {
  const first = run(created(), delta('Wait.'), done(1, lookUp), done(2, asking), COMPLETED);
  first.decide('approval:ask', { status: 'expired' });
  const inputWith = (body) => plain(responses.send(run().context({ body, history: [first] })).body.input);
  const hello = { role: 'user', content: 'Hello' };
  assert.deepEqual(inputWith({}), [hello, { type: 'message', role: 'assistant', content: 'Wait.' }, hello]);
  assert.deepEqual(inputWith({ conversation: 'conv' }), [
    { type: 'function_call_output', call_id: 'c', output: 'The call was not completed.' },
    { type: 'mcp_approval_response', approval_request_id: 'ask', approve: false },
    hello,
  ]);
});
