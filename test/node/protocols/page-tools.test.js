// How each protocol carries a page's tools, their results and its context, through the real engine.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeWorld, reply, sse } from '../engine/fakes.js';

const inputSchema = { type: 'object', properties: { sku: { type: 'string' } } };
const CONTEXT = { page: '/lamps' };
const CONTEXT_TEXT = 'Context from the page that the person is on:\n{"page":"/lamps"}';
const ARGUMENTS = '{"sku":"A"}';

/** The bodies of the requests that one message leads to, and then another. */
async function converse(protocol, replies, options) {
  const bodies = [];
  const world = new FakeWorld(({ method, body }) =>
    method === 'POST' ? (bodies.push(body), sse(replies.shift() ?? [])) : reply(404),
  );
  if (typeof protocol === 'object') world.protocols.push(protocol);
  let runs = 0;
  const tools = { add: { description: 'Adds', inputSchema, execute: ({ sku }) => ({ sku, size: ++runs }) } };
  const page = await world.openPage({ protocol: protocol.name ?? protocol, tools, context: CONTEXT, ...options });
  for (const text of ['Go', 'More']) {
    await page.send(text);
    await world.settle();
  }
  return bodies;
}

const result = (size) => JSON.stringify({ sku: 'A', size });

test('openai: each round is a message with its calls, also where the host reuses their ids', async () => {
  const chunk = (delta, finish_reason) => ({ choices: [{ delta, finish_reason }] });
  const wireCall = { id: 'call_0', type: 'function', function: { name: 'add', arguments: ARGUMENTS } };
  const round = [chunk({ tool_calls: [{ index: 0, ...wireCall }] }, 'stop'), '[DONE]'];
  const bodies = await converse('openai', [
    [chunk({ content: 'One moment.' }), ...round],
    round,
    [chunk({ content: 'Done.' }), '[DONE]'],
  ]);
  assert.deepEqual(bodies[0].tools, [
    { type: 'function', function: { name: 'add', description: 'Adds', parameters: inputSchema } },
  ]);
  assert.deepEqual(bodies[3].messages, [
    { role: 'system', content: CONTEXT_TEXT },
    { role: 'user', content: 'Go' },
    { role: 'assistant', content: 'One moment.', tool_calls: [wireCall] },
    { role: 'tool', tool_call_id: 'call_0', content: result(1) },
    { role: 'assistant', content: null, tool_calls: [wireCall] },
    { role: 'tool', tool_call_id: 'call_0', content: result(2) },
    { role: 'assistant', content: 'Done.' },
    { role: 'user', content: 'More' },
  ]);
  assert.deepEqual(bodies[2].messages, bodies[3].messages.slice(0, -2));
});

test('openai-responses: a result names the stored response, or else comes with its call', async () => {
  const item = { type: 'function_call', call_id: 'c', name: 'add', arguments: ARGUMENTS };
  const output = { type: 'function_call_output', call_id: 'c', output: result(1) };
  const response = (id, store, ...items) => [
    { type: 'response.created', response: { id, store } },
    { type: 'response.completed', response: { output: items } },
  ];
  const play = (store) => converse('openai-responses', [response('r1', store, item), response('r2', store)]);
  const [stored, unstored] = [await play(true), await play(false)];
  assert.deepEqual(stored[0].tools, [
    { type: 'function', name: 'add', description: 'Adds', parameters: inputSchema, strict: false },
  ]);
  assert.deepEqual([stored[1].previous_response_id, stored[1].input], ['r1', [output]]);
  assert.deepEqual([stored[1].instructions, unstored[1].instructions], [CONTEXT_TEXT, CONTEXT_TEXT]);
  assert.deepEqual(unstored[1].input, [{ role: 'user', content: 'Go' }, item, output]);
  assert.deepEqual(stored[2].input.slice(1, 3), [item, output]);
});

test('ag-ui: the page’s tools follow those of body, and a result is a tool message in a new run', async () => {
  const calling = { type: 'TOOL_CALL_CHUNK', toolCallId: 'c', toolCallName: 'add', delta: ARGUMENTS };
  const run = (...events) => [{ type: 'RUN_STARTED' }, ...events, { type: 'RUN_FINISHED' }];
  const [first, second] = await converse('ag-ui', [run(calling), run()], { body: { tools: [{ name: 'own' }] } });
  assert.deepEqual(first.tools, [{ name: 'own' }, { name: 'add', description: 'Adds', parameters: inputSchema }]);
  assert.deepEqual(second.context, [{ description: 'Context from the page', value: '{"page":"/lamps"}' }]);
  assert.deepEqual(second.messages.at(-1), { id: 'c-result', role: 'tool', toolCallId: 'c', content: result(1) });
  assert.notEqual(second.runId, first.runId);
});

test('the context goes in each vendor’s own field', async (t) => {
  t.mock.method(console, 'warn', () => {});
  const first = async (protocol, body) => (await converse(protocol, [], { body }))[0];
  assert.deepEqual((await first('inkeep', { properties: { plan: 'pro' } })).properties, { plan: 'pro', ...CONTEXT });
  assert.deepEqual((await first('n8n')).metadata, CONTEXT);
  assert.deepEqual((await first('zeta-alpha')).conversation[0].content_parts.at(-1), {
    type: 'context',
    context: { custom_context: { items: [{ document_id: 'page', content: CONTEXT }] } },
  });
});

test('a custom protocol gets the tools, the context and the results', async () => {
  const acme = {
    name: 'acme',
    callsPageTools: true,
    carriesContext: true,
    decisions: 'next-stream',
    send: ({ endpoint, tools, context }) => ({ url: endpoint, body: { tools, context } }),
    respond: ({ endpoint, results }) => ({ url: endpoint, body: results.map(({ id, output }) => [id, output.size]) }),
    decode({ data }, out) {
      if (data.id) out.put({ id: data.id, type: 'tool', name: 'add', status: 'running', input: {} });
      out.end();
    },
  };
  const bodies = await converse(acme, [[{ id: 'a' }], [{ id: 'b' }], [{}]]);
  assert.deepEqual(bodies.slice(0, 3), [
    { tools: [{ name: 'add', description: 'Adds', inputSchema }], context: CONTEXT },
    [['a', 1]],
    [['b', 2]],
  ]);
});

test('openai: all that a step said goes in the message with its calls, so the request ends with their results', async () => {
  const chunk = (delta) => ({ choices: [{ delta }] });
  const wireCall = { id: 'c', type: 'function', function: { name: 'add', arguments: ARGUMENTS } };
  const round = [
    chunk({ reasoning_content: 'Hm' }),
    chunk({ tool_calls: [wireCall] }),
    chunk({ content: 'Wait.' }),
    '[DONE]',
  ];
  assert.deepEqual((await converse('openai', [round]))[1].messages.slice(2), [
    { role: 'assistant', content: 'Wait.', reasoning_content: 'Hm', tool_calls: [wireCall] },
    { role: 'tool', tool_call_id: 'c', content: result(1) },
  ]);
});

test('ag-ui: an echo of a finished call changes nothing, and its id can start a call of another tool', async () => {
  const calling = (toolCallName) => ({ type: 'TOOL_CALL_CHUNK', toolCallId: 'c', toolCallName, delta: ARGUMENTS });
  const echo = { type: 'TOOL_CALL_RESULT', toolCallId: 'c', content: 'Echoed' };
  const run = (...events) => [{ type: 'RUN_STARTED' }, ...events, { type: 'RUN_FINISHED' }];
  const tools = { add: { execute: () => Promise.reject(new Error('Sold out')) }, look: { execute: () => 'Seen' } };
  const bodies = await converse('ag-ui', [run(calling('add')), run(calling('add'), echo, calling('look')), run()], {
    tools,
  });
  const results = bodies[2].messages.filter(({ role }) => role === 'tool');
  assert.deepEqual(
    results.map(({ content }) => content),
    ['Error: Sold out', 'Seen'],
  );
  assert.notEqual(results[0].toolCallId, results[1].toolCallId);
});
