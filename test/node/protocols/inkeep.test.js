import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Decoding, plain, protocolNamed, withFields } from '../../support/decode.js';

const inkeep = protocolNamed('inkeep');
const endpoint = 'https://host.test/run/api/chat';

const run = (...frames) => new Decoding('inkeep').feed(...frames);
const start = { type: 'start', messageId: 'a1' };
const bare = (type, data, details) => ({ type, details: { subAgentId: 'desk', data, ...details } });
const wrap = (data) => ({ type: 'data-operation', data });
const op = (...args) => wrap(bare(...args));
const delta = (delta) => ({ type: 'text-delta', id: 't', delta });
const said = (text) => [{ type: 'text-start', id: 't' }, delta(text), { type: 'text-end', id: 't' }];
const card = { name: 'Card', props: { n: 1 } };
const call = { type: 'tool-input-available', toolCallId: 'c', toolName: 'refund', input: { sum: 3 } };

test('a send has only the new message, and asks for operations', () => {
  const file = { type: 'file', url: 'data:text/plain;base64,QQ==', mediaType: 'text/plain' };
  const answer = new Decoding('inkeep', { parts: [{ ...file, name: 'a.txt' }] });
  const { headers, body } = inkeep.send(answer.context({ operations: true, history: [run()] }));
  assert.deepEqual(headers, { 'x-emit-operations': 'true' });
  const parts = [
    { type: 'text', text: 'Hello' },
    { ...file, filename: 'a.txt' },
  ];
  assert.deepEqual(body, { conversationId: 'c1', messages: [{ id: 'm1', role: 'user', content: 'Hello', parts }] });
});

test('runs of text join, also around operations that were held back', () => {
  const late = [op('agent_reasoning', { parts: [{ type: 'text', content: 'Hm' }] }), op('compression', {})];
  const answer = run(...said('**Bo'), ...late, { type: 'data-summary', data: { label: 'Reading' } }, ...said('ld**'));
  assert.deepEqual(
    answer.all('text').map(({ text }) => text),
    ['**Bold**'],
  );
  assert.deepEqual(answer.shape, ['text', 'note']);
});

test('both spellings of an operation, wrapped or bare, give the same parts', () => {
  const scene = (form, agent, input, output, target) =>
    run(
      ...[
        bare('transfer', { fromSubAgent: 'desk', [target]: 'billing', reason: 'Money' }),
        bare(
          'delegation_sent',
          { delegationId: 'd', [target]: 'ledger', taskDescription: 'Find' },
          { timestamp: 2e12 },
        ),
        {
          type: 'tool_call',
          details: { [agent]: 'ledger', data: { toolCallId: 'c', toolName: 'find', [input]: { q: 1 } } },
        },
        bare('tool_result', { toolCallId: 'c', [output]: [2], duration: 30 }),
        {
          type: 'agent_generate',
          details: { [agent]: 'ledger', data: { parts: [{ type: 'text', content: 'Inner' }] } },
        },
        bare('delegation_returned', { delegationId: 'd', result: 'Found' }, { timestamp: 2e12 + 70 }),
      ].map(form),
    );
  const answer = scene(wrap, 'subAgentId', 'input', 'output', 'targetSubAgent');
  assert.deepEqual(scene((frame) => frame, 'agentId', 'args', 'result', 'targetAgent').parts, answer.parts);
  assert.deepEqual([answer.shape, answer.text, answer.parts[0].to], [['handoff', 'agent', 'tool'], '', 'billing']);
  assert.deepEqual(answer.pick('d', 'name', 'text', 'output', 'duration'), ['ledger', 'Inner', 'Found', 70]);
  assert.deepEqual(answer.pick('c', 'parent', 'input', 'output', 'duration'), ['d', { q: 1 }, [2], 30]);
});

test('a call that is told of three times is one card', () => {
  const planned = op('agent_reasoning', { parts: [{ type: 'tool_call', toolName: 'refund', args: {} }] });
  const failed = op('tool_result', { toolCallId: 'c', result: null, error: 'Declined' });
  const answer = run(planned, call, op('tool_call', { toolCallId: 'c', toolName: 'refund' }), planned, failed);
  assert.deepEqual([answer.shape, answer.pick('c', 'status', 'error')], [['tool'], ['error', 'Declined']]);
});

test('a mixed generation shows once and in emission order, whichever of it also streams', () => {
  const items = [
    { type: 'text', content: 'Before it.' },
    { type: 'data_component', data: card },
    { type: 'text', content: 'After it.' },
  ];
  const generated = op('agent_generate', { generationType: 'mixed_generation', parts: items });
  const chunk = { type: 'data-component', data: card };
  const streamed = [delta('Before'), delta(' it.'), chunk, delta('After'), delta(' it.')];
  const cases = [
    [generated],
    [chunk, generated],
    [...streamed.filter((frame) => frame !== chunk), generated],
    ...[0, 1, 2, 3, 4, 5].map((at) => [...streamed.slice(0, at), generated, ...streamed.slice(at)]),
  ];
  for (const frames of cases) {
    const shown = run(...frames)
      .parts.filter(({ internal }) => !internal)
      .map(({ text, data }) => text ?? data);
    assert.deepEqual(shown, ['Before it.', card.props, 'After it.'], JSON.stringify(frames));
  }
});

test('text that only begins like a generation is not swallowed', () => {
  const answer = run(
    op('agent_generate', { parts: [{ type: 'text', content: 'I looked. ' }] }),
    delta('I '),
    delta('paid.'),
  );
  assert.equal(answer.text, 'I looked. I paid.');
});

test('an artifact joins its preview and its full fields', () => {
  for (const full of ['data', 'fullData']) {
    const answer = run(
      { type: 'data-artifact', data: { artifactId: 'x', name: 'Bill', type: 'invoice', data: { sum: 3 } } },
      op('artifact_saved', { artifactId: 'x', [full]: { scan: 'blob://one' } }),
    );
    const expected = ['invoice', 'Bill', { sum: 3 }, { sum: 3, scan: 'blob://one' }];
    assert.deepEqual(
      [answer.pick('artifact:x', 'name', 'title', 'preview', 'content'), answer.lookups],
      [expected, []],
    );
  }
});

test('an approval goes to the chat URL, and its stand-in is not shown as the output', () => {
  const flagged = op('tool_call', { toolCallId: 'c', needsApproval: true });
  const answer = run(call, { type: 'tool-approval-request', approvalId: 'aitxt-c', toolCallId: 'c' }, flagged);
  const request = inkeep.respond(answer.context({ endpoint }), [answer.decide('approval:c', { status: 'approved' })]);
  const part = {
    type: 'tool-refund',
    toolCallId: 'c',
    state: 'approval-responded',
    approval: { id: 'aitxt-c', approved: true },
  };
  assert.deepEqual([request.url, plain(request.body.messages)], [endpoint, [{ role: 'assistant', parts: [part] }]]);
  answer.feed({ type: 'tool-output-available', toolCallId: 'c', output: { status: 'approved' } });
  assert.deepEqual([answer.shape, answer.part('c').output ?? null], [['tool', 'approval'], null]);
  answer.write((out) => request.read({ results: [{ error: 'Too late' }] }, out));
  assert.deepEqual(answer.pick('approval:c', 'status', 'error'), ['pending', 'Too late']);
});

test('an approval of the older flow goes to tool-approvals', () => {
  const answer = run(op('tool_call', { toolCallId: 'c', toolName: 'wipe', args: { all: true }, needsApproval: true }));
  assert.deepEqual(answer.pick('approval:c', 'name', 'input'), ['wipe', { all: true }]);
  assert.deepEqual(
    inkeep.respond(answer.context(), [answer.decide('approval:c', { status: 'denied', reason: 'No' })]),
    {
      url: 'https://host.test/api/tool-approvals',
      body: { conversationId: 'c1', toolCallId: 'c', approved: false, reason: 'No' },
    },
  );
});

test('a close ends a durable stream, but not a classic or a broken one', () => {
  const status = (...frames) => run(...frames).close().ending?.status;
  assert.equal(status(delta('A')), 'done');
  assert.equal(status(start, delta('A')), undefined);
  assert.equal(status(start, delta('A'), '[DONE]'), 'done');
  assert.equal(status(start, delta('A'), bare('completion')), 'done');
  assert.equal(status(delta('A'), withFields({ event: 'error' }, { error: 'Stream error' })), undefined);
});

test('an error fails the run although [DONE] follows, unless the run recovers', () => {
  const flat = { type: 'error', message: 'Out of credit', severity: 'error' };
  const ending = (...frames) => run(start, ...frames, '[DONE]').ending;
  for (const frames of [[flat], [delta('Sorry'), wrap(flat)], [op('error', flat)]]) {
    assert.deepEqual(ending(...frames), { status: 'failed', error: { code: 'agent', message: 'Out of credit' } });
  }
  for (const frames of [
    [{ ...flat, severity: 'warning' }],
    [wrap(flat), bare('completion')],
    [op('error', flat), delta('A')],
    [wrap(flat), delta('A')],
  ]) {
    assert.deepEqual(ending(...frames), { status: 'done' });
  }
});

test('a replay of the previous turn is not this answer', () => {
  const answer = new Decoding('inkeep', { resumed: true, previous: { messageId: 'a1' } }).feed(start);
  assert.deepEqual([answer.gone, answer.changes], [true, []]);
  assert.equal(inkeep.resume(answer.context({ endpoint })).url, 'https://host.test/run/v1/conversations/c1/stream');
});

test('history is read page by page', () => {
  const parts = [
    { type: 'tool-invocation', toolCallId: 'c', toolName: 'find', args: {} },
    { type: 'text', text: 'Hi' },
    { type: 'data-component', data: card },
    { type: 'data-artifact', data: { artifactId: 'x' } },
    { type: 'file', url: 'https://host.test/a.png' },
  ];
  const messages = [
    { id: 'm1', role: 'user', content: 'Hello' },
    { id: 'a1', role: 'assistant', parts },
  ];
  const context = run().context({ endpoint });
  const { turns, next } = inkeep.readHistory({ data: { messages }, pagination: { page: 1, pages: 2 } }, context);
  assert.deepEqual(
    turns[0].answer.map(({ type }) => type),
    ['tool', 'text', 'data', 'artifact', 'file'],
  );
  assert.equal(next.url, 'https://host.test/run/v1/conversations/c1?page=2&limit=100');
});

test('an artifact takes its title from its summary, and never shows the placeholders', () => {
  const artifactSummary = { title: 'Returns', url: 'https://docs.test/returns' };
  const data = {
    artifactId: 'a',
    name: 'Processing...',
    description: 'Name and description being generated...',
    artifactSummary,
  };
  assert.deepEqual(run({ type: 'data-artifact', data }).pick('artifact:a', 'title', 'description', 'preview'), [
    'Returns',
    undefined,
    artifactSummary,
  ]);
});

test('two stored messages of one turn are two paragraphs', () => {
  const messages = [
    { id: 'u', role: 'user', content: 'Hello' },
    { role: 'assistant', content: 'One.' },
    { role: 'assistant', parts: [{ type: 'text', text: 'Two.' }] },
  ];
  const { turns } = inkeep.readHistory({ data: { messages } }, run().context());
  assert.deepEqual(
    turns[0].answer.map(({ text }) => text),
    ['One.\n\nTwo.'],
  );
});

const texts = (answer) => answer.all('text').map(({ text }) => text);
const result = { type: 'tool-output-available', toolCallId: 'c', output: 1 };
const citation = (artifactId, type = 'citation') => ({
  type: 'data-artifact',
  data: { artifactId, type, name: 'Processing...', artifactSummary: { title: 'Returns', url: 'https://docs.test/r' } },
});

test('a citation is a source that is cited where the sentence has got to, and no card', () => {
  const answer = run(delta('Within 30 days'), citation('a'), delta(' of delivery'), citation('a'), delta('.'));
  assert.deepEqual([answer.shape, texts(answer)], [['text', 'source'], ['Within 30 days of delivery.']]);
  assert.deepEqual(answer.pick('source:artifact:a', 'title', 'url', 'citedAt'), [
    'Returns',
    'https://docs.test/r',
    [14, 26],
  ]);
  assert.deepEqual(run(delta('See'), citation('a', 'policy'), delta(' here.')).shape, ['text', 'artifact', 'source']);
});

test('a call that overtakes paced text leaves the sentence whole, and text after its result is a new paragraph', () => {
  assert.deepEqual(
    texts(run(delta('Let me ch'), call, delta('eck'), result, delta('. One moment.'), delta('\n\nPaid.'))),
    ['Let me check. One moment.', '\n\nPaid.'],
  );
  assert.deepEqual(texts(run(delta('Checking.'), call, result, delta('Paid.'))), ['Checking.', 'Paid.']);
});

test('reasoning and the artifact of a tool result are for those who see operations', () => {
  const thought = op('agent_reasoning', { parts: [{ type: 'text', content: 'Hm' }] });
  const answer = run(thought, op('artifact_saved', { artifactId: 'x', artifactType: 'tool_result', summaryData: {} }));
  assert.deepEqual([answer.shape, answer.all('reasoning')[0].text, answer.all('artifact').length], [[], 'Hm', 1]);
});

test('no documented field of an operation is dropped', () => {
  const scenes = {
    agent_generate: { parts: [{ type: 'text', content: 'v-text' }], generationType: 'v-generation' },
    tool_call: { toolName: 'v-tool', args: { a: 'v-args' }, toolCallId: 'v-call', toolId: 'v-id' },
    tool_result: { toolName: 'v-tool', result: 'v-result', toolCallId: 'v-call', toolId: 'v-id', error: 'v-error' },
    transfer: { fromSubAgent: 'v-from', targetAgent: 'v-to', reason: 'v-reason', context: { a: 'v-context' } },
    delegation_sent: {
      delegationId: 'v-id',
      fromSubAgent: 'v-from',
      targetAgent: 'v-to',
      taskDescription: 'v-task',
      context: 'v-context',
    },
    delegation_returned: { delegationId: 'v-id', fromSubAgent: 'v-from', targetAgent: 'v-to', result: 'v-result' },
    artifact_saved: {
      artifactId: 'v-id',
      taskId: 'v-task',
      toolCallId: 'v-call',
      artifactType: 'v-type',
      summaryData: { a: 'v-summary' },
      fullData: { b: 'v-full' },
      metadata: { c: 'v-metadata' },
    },
  };
  for (const [type, data] of Object.entries(scenes)) {
    const operation = { ...bare(type, data, { subAgentId: 'v-agent', timestamp: 'v-time' }), label: 'v-label' };
    const shown = JSON.stringify(run(wrap(operation)).parts.map((part) => ({ ...part, meta: undefined })));
    const dropped = JSON.stringify(operation)
      .match(/v-\w+/g)
      .filter((value) => !shown.includes(value));
    assert.deepEqual(dropped, [], type);
  }
});
