// What gateways and servers of open models send, and what they need back.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Decoding, plain, protocolNamed } from '../../support/decode.js';
import { reply } from '../engine/fakes.js';
import { answerOf, notingTool, toolScene } from '../engine/tool-scene.js';

const CONTEXT = 'Context from the page that the person is on:\n/cart';
const HELLO = { role: 'user', content: 'Hello' };
const PICTURE = 'data:image/png;base64,AAAA';

const chunk = (delta, finish_reason) => ({ choices: [{ delta, finish_reason }] });
const calling = (id, fields) => ({
  tool_calls: [{ index: 0, id, function: { name: 'add', arguments: '{}' }, ...fields }],
});
const event = (kind, fields) => ({ type: `response.${kind}`, ...fields });
const done = (output_index, item) => event('output_item.done', { output_index, item });
const CREATED = event('created', { response: { id: 'r1' } });
const COMPLETED = event('completed', { response: {} });

const bodyOf = (name, values) => plain(protocolNamed(name).send(new Decoding(name).context(values)).body);
const prose = ({ parts }) => parts.flatMap(({ type, text }) => (/text|reasoning/.test(type) ? [[type, text]] : []));

async function converse(protocol, ...replies) {
  const scene = toolScene(protocol, ...replies);
  const page = await scene.play({ tools: { add: notingTool() } });
  assert.deepEqual([answerOf(page).status, page.problems], ['done', []]);
  return { posts: plain(scene.posts), answer: answerOf(page) };
}

test("openai: the context joins the host's system message, or else goes first", () => {
  const messagesWith = (...messages) => bodyOf('openai', { body: { messages }, context: '/cart' }).messages;
  const brief = { type: 'text', text: 'Be brief.' };
  assert.deepEqual(messagesWith({ role: 'system', content: 'Be brief.' }), [
    { role: 'system', content: `Be brief.\n\n${CONTEXT}` },
    HELLO,
  ]);
  assert.deepEqual(messagesWith({ role: 'developer', content: [brief] }), [
    { role: 'developer', content: [brief, { type: 'text', text: CONTEXT }] },
    HELLO,
  ]);
  const example = [HELLO, { role: 'assistant', content: 'Hi' }];
  assert.deepEqual(messagesWith(...example), [{ role: 'system', content: CONTEXT }, ...example, HELLO]);
});

test('openai-responses: the context makes no second system message, and leaves a stored prompt alone', () => {
  const sent = (body) => {
    const { instructions, input } = bodyOf('openai-responses', { body, context: '/cart' });
    return [instructions, input];
  };
  assert.deepEqual(sent({}), [CONTEXT, [HELLO]]);
  assert.deepEqual(sent({ instructions: 'Be brief.' }), [`Be brief.\n\n${CONTEXT}`, [HELLO]]);
  assert.deepEqual(sent({ input: [{ role: 'system', content: 'Be brief.' }] }), [
    undefined,
    [{ role: 'system', content: `Be brief.\n\n${CONTEXT}` }, HELLO],
  ]);
  assert.deepEqual(sent({ prompt: { id: 'p' } }), [undefined, [HELLO, { role: 'developer', content: CONTEXT }]]);
});

test("openai: OpenRouter's reasoning details go back whole, each with the calls of its own round", async () => {
  const text = (fields) => ({ type: 'reasoning.text', index: 0, format: 'f', ...fields });
  const sealed = (data) => ({ type: 'reasoning.encrypted', index: 0, data });
  const { posts, answer } = await converse(
    'openai',
    [
      chunk({ reasoning: 'Let me', reasoning_details: [text({ text: 'Let me', signature: '' })] }),
      chunk({ reasoning: ' see.', reasoning_details: [text({ text: ' see.' })] }),
      chunk({ reasoning_details: [text({ signature: 'signed' })] }),
      chunk(calling('one')),
      chunk({ reasoning_details: [sealed('first')] }, 'tool_calls'),
      '[DONE]',
    ],
    [chunk({ ...calling('two'), reasoning_details: [sealed('second')] }, 'tool_calls'), '[DONE]'],
    [chunk({ content: 'Done.', reasoning_details: [sealed('unneeded')] }, 'stop'), '[DONE]'],
  );
  assert.deepEqual(
    posts[2].messages.filter(({ role }) => role === 'assistant').map((message) => message.reasoning_details),
    [[text({ text: 'Let me see.', signature: 'signed' }), sealed('first')], [sealed('second')]],
  );
  assert.deepEqual(prose(answer), [
    ['reasoning', 'Let me see.'],
    ['text', 'Done.'],
  ]);
  assert.doesNotMatch(JSON.stringify(answer), /unneeded/);
});

for (const repeated of ['', 'Hm, yes.']) {
  test(`openai: LiteLLM's thinking blocks go back, where the signature comes with "${repeated}"`, async () => {
    const thinking = (fields) => chunk({ thinking_blocks: [{ type: 'thinking', ...fields }] });
    const redacted = { type: 'redacted_thinking', data: 'hidden' };
    const fields = { thought_signature: 'of Gemini' };
    const { posts } = await converse('openai', [
      thinking({ thinking: 'Hm,' }),
      thinking({ thinking: ' yes.' }),
      thinking({ thinking: repeated, signature: 'signed' }),
      chunk({ thinking_blocks: [redacted] }),
      chunk(calling('one', { provider_specific_fields: fields }), 'tool_calls'),
      '[DONE]',
    ]);
    const [, { thinking_blocks: blocks, tool_calls: calls }] = posts[1].messages;
    assert.deepEqual(blocks, [{ type: 'thinking', thinking: 'Hm, yes.', signature: 'signed' }, redacted]);
    assert.deepEqual(calls[0].provider_specific_fields, fields);
  });
}

test('openai: a piece of signed reasoning stores only itself', () => {
  const piece = chunk({ reasoning_details: [{ type: 'reasoning.text', text: 'word ' }] });
  const { changes } = new Decoding('openai').feed(...Array(500).fill(piece));
  assert.ok(JSON.stringify(changes).length < 500 * 100);
});

for (const [content, expected] of [
  [
    'Hmm, a > b.</think>\n\nHello </think>',
    [
      ['reasoning', 'Hmm, a > b.'],
      ['text', 'Hello </think>'],
    ],
  ],
  ['End it with `</think>`.', [['text', 'End it with `</think>`.']]],
  ['Write <think>so</think>.', [['text', 'Write <think>so</think>.']]],
]) {
  test(`openai: ${JSON.stringify(content)} is read alike however it is split`, () => {
    const splits = [...content].map((_, at) => [content.slice(0, at), content.slice(at)]);
    for (const pieces of [[...content], ...splits]) {
      const answer = new Decoding('openai').feed(...pieces.map((content) => chunk({ content })), '[DONE]');
      assert.deepEqual(prose(answer), expected);
    }
  });
}

test("openai: the response after a call's result can think again", async () => {
  const { answer } = await converse(
    'openai',
    [chunk({ content: '<think>One</think>Wait.' }), chunk(calling('one'), 'tool_calls'), '[DONE]'],
    [chunk({ content: '<think>Two</think>Done.' }, 'stop'), '[DONE]'],
  );
  assert.deepEqual(prose(answer).flat(), ['reasoning', 'One', 'text', 'Wait.', 'reasoning', 'Two', 'text', 'Done.']);
});

test('openai-responses: items with no index show once each, and go back whole to a server that stores nothing', async () => {
  const item = (stage, item) => event(`output_item.${stage}`, { item });
  const thought = { id: 'rs', type: 'reasoning', summary: [], content: [{ type: 'reasoning_text', text: 'Hm' }] };
  const call = (id) => ({ type: 'function_call', call_id: id, name: 'add', arguments: `{"id":"${id}"}` });
  const { posts, answer } = await converse('openai-responses', [
    CREATED,
    event('reasoning_text.delta', { item_id: 'rs', delta: 'Hm' }),
    event('output_text.delta', { item_id: 'msg', delta: 'Wait.' }),
    item('added', call('a')),
    item('added', call('b')),
    item('done', thought),
    item('done', { id: 'msg', type: 'message', content: [{ text: 'Wait.' }] }),
    item('done', call('a')),
    item('done', call('b')),
    COMPLETED,
  ]);
  assert.deepEqual(prose(answer).flat(), ['reasoning', 'Hm', 'text', 'Wait.', 'text', 'Done.']);
  const output = (id, output) => ({ type: 'function_call_output', call_id: id, output });
  assert.equal(posts[1].previous_response_id, undefined);
  assert.deepEqual(posts[1].input.slice(1), [
    thought,
    { type: 'message', role: 'assistant', content: 'Wait.' },
    call('a'),
    output('a', 'run 1'),
    call('b'),
    output('b', 'run 2'),
  ]);
});

test('openai-responses: a result goes again with its call, once, if the server has lost what it called stored', async () => {
  const call = { type: 'function_call', call_id: 'c', name: 'add', arguments: '{}' };
  const stored = [event('created', { response: { id: 'r1', store: true } }), done(0, call), COMPLETED];
  const lost = () => reply(400, { error: { message: "Previous response with id 'r1' not found." } });
  const { posts } = await converse('openai-responses', stored, lost);
  assert.deepEqual(
    posts.map((body) => [body.previous_response_id, body.input.length]),
    [
      [undefined, 1],
      ['r1', 1],
      [undefined, 3],
    ],
  );
  const stubborn = toolScene('openai-responses', stored, lost, lost);
  const page = await stubborn.play({ tools: { add: notingTool() } });
  assert.deepEqual([answerOf(page).status, stubborn.posts.length], ['failed', 3]);
});

test('openai-responses: reasoning that is signed only as its response ends goes back before its call', async () => {
  const thought = { id: 'rs', type: 'reasoning', summary: [{ text: 'Hm' }] };
  const signed = { ...thought, encrypted_content: 'signed' };
  const call = { type: 'function_call', call_id: 'c', name: 'add', arguments: '{}' };
  const completed = event('completed', { response: { output: [signed, call] } });
  const { posts } = await converse('openai-responses', [CREATED, done(0, thought), done(1, call), completed]);
  assert.deepEqual(posts[1].input.slice(1, 3), [signed, call]);
});

test('openai-responses: each message goes back with its phase', () => {
  const message = (phase, text) => ({ type: 'message', phase, content: [{ text }] });
  const first = new Decoding('openai-responses');
  first.feed(CREATED, done(0, message('commentary', 'Wait.')), done(1, message('final_answer', 'Yes.')), COMPLETED);
  assert.deepEqual(bodyOf('openai-responses', { history: [first] }).input.slice(1, 3), [
    { type: 'message', role: 'assistant', content: 'Wait.', phase: 'commentary' },
    { type: 'message', role: 'assistant', content: 'Yes.', phase: 'final_answer' },
  ]);
});

for (const [name, field, drawing] of [
  ['openai', 'messages', (data) => [chunk({ images: [{ image_url: { url: `data:image/png;base64,${data}` } }] })]],
  ['openai-responses', 'input', (result) => [CREATED, done(0, { type: 'image_generation_call', result }), COMPLETED]],
]) {
  test(`${name}: the latest generated picture goes back, with the message that followed it`, () => {
    const [older, latest] = ['BBBB', 'AAAA'].map((data) => new Decoding(name).feed(...drawing(data)));
    const sent = (...history) => bodyOf(name, { history })[field].map((message) => JSON.stringify(message));
    const carriers = (messages) => messages.flatMap((message, at) => (message.includes(PICTURE) ? at : []));
    const next = sent(older, latest);
    assert.deepEqual([carriers(next), carriers(sent(latest, new Decoding(name)))], [[4], [2]]);
    assert.match(next[4], /"role":"user".*earlier answer.*Hello/);
    assert.doesNotMatch(next.join(), /BBBB|No answer/);
  });
}

test('openai-responses: the hosted shell shows its output as it comes, and finishes', () => {
  const action = { commands: ['ls'] };
  const result = { id: 'out', type: 'shell_call_output', call_id: 'c' };
  const output = [{ stdout: 'a.txt', stderr: '', outcome: { type: 'exit', exit_code: 0 } }];
  const answer = new Decoding('openai-responses').feed(
    CREATED,
    event('output_item.added', { output_index: 0, item: { type: 'shell_call', call_id: 'c' } }),
    event('shell_call_command.delta', { output_index: 0, command_index: 0, delta: 'ls' }),
    done(0, { type: 'shell_call', call_id: 'c', action }),
    event('output_item.added', { output_index: 1, item: { ...result, output: [] } }),
    event('shell_call_output_content.delta', { output_index: 1, command_index: 0, delta: { stdout: 'a.txt' } }),
  );
  assert.deepEqual(answer.pick('c', 'status', 'partial'), ['running', ['a.txt']]);
  answer.feed(done(1, { ...result, output }), COMPLETED);
  assert.deepEqual(answer.pick('c', 'status', 'input', 'output'), ['done', action, output]);
  assert.deepEqual([answer.parts.length, answer.skipped], [1, []]);
});
