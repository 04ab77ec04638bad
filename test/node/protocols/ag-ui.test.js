import assert from 'node:assert/strict';
import { test } from 'node:test';
import { EventType } from '@ag-ui/core';
import { EventSchema, RunAgentInputSchema } from '@ag-ui/core/schemas';
import fc from 'fast-check';
import fastJsonPatch from 'fast-json-patch';
import { applyPatch } from '../../../src/protocols/ag-ui/patch.js';
import { assertProperty } from '../../support/property.js';
import { Decoding, plain, protocolNamed } from '../../support/decode.js';

const agUi = protocolNamed('ag-ui');
const ids = { threadId: 'c1', runId: 'r' };

/** Only what the real schemas accept gets into a test. */
const event = (type, fields) => EventSchema.parse({ type, ...fields });
const checked = ({ body }) => RunAgentInputSchema.parse(plain(body));
const started = event('RUN_STARTED', ids);
const finished = (outcome, more) => event('RUN_FINISHED', { ...ids, outcome, ...more });
const interrupted = (...interrupts) => finished({ type: 'interrupt', interrupts });
const run = (...frames) => new Decoding('ag-ui').feed(started, ...frames);
const say = (messageId, delta, more, kind = 'TEXT') => [
  event(`${kind}_MESSAGE_START`, { messageId, ...more }),
  event(`${kind}_MESSAGE_CONTENT`, { messageId, delta }),
  event(`${kind}_MESSAGE_END`, { messageId }),
];
const call = (toolCallId, more) => [
  event('TOOL_CALL_START', { toolCallId, toolCallName: 'ship', ...more }),
  event('TOOL_CALL_ARGS', { toolCallId, delta: '{"to":1}' }),
  event('TOOL_CALL_END', { toolCallId }),
];
const result = (toolCallId, content) =>
  event('TOOL_CALL_RESULT', { messageId: `${toolCallId}-r`, toolCallId, content });
const nextSend = (history, options) =>
  checked(agUi.send(new Decoding('ag-ui', { id: 'm2', ...options }).context({ history })));

test('every event type of the package is known', () => {
  for (const type of Object.values(EventType)) {
    assert.deepEqual(
      run({ type }).parts.filter(({ name }) => name === type),
      [],
      type,
    );
  }
});

test('chunks without ids continue the last message or call', () => {
  const answer = run(
    ...['REASONING', 'TEXT'].flatMap((kind) => [
      event(`${kind}_MESSAGE_CHUNK`, { messageId: 'a', delta: 'A' }),
      event(`${kind}_MESSAGE_CHUNK`, { delta: 'B' }),
    ]),
    event('TOOL_CALL_CHUNK', { toolCallId: 'c', toolCallName: 'ship', delta: '[1' }),
    event('TOOL_CALL_CHUNK', { delta: ']' }),
    finished(),
  );
  assert.deepEqual(
    answer.parts.map(({ text, input }) => text ?? input),
    ['AB', 'AB', [1]],
  );
});

test('a sub-agent’s text and error, and other roles’ text, stay out of the answer', () => {
  const nested = { subagentRunId: 's' };
  const answer = run(
    event('SUBAGENT_STARTED', { ...nested, name: 'scout' }),
    ...say('a', 'Inner', nested),
    ...call('c', nested),
    event('SUBAGENT_ERROR', { ...nested, message: 'Lost' }),
    ...say('u', 'Echo', { role: 'user' }),
  );
  assert.deepEqual([answer.text, answer.ending, answer.part('c').parent], ['', undefined, 's']);
  assert.deepEqual(answer.pick('s', 'text', 'status', 'error'), ['Inner', 'error', 'Lost']);
});

test('a stream can hold several runs, whose usage adds up', () => {
  const usage = [{ inputTokens: 2, outputTokens: 1 }];
  const answer = run(...say('a', 'A'), finished(undefined, { usage }), started);
  assert.equal(answer.ending, undefined);
  answer.feed(...say('b', 'B'), finished({ type: 'cancelled' }, { usage }));
  assert.deepEqual(
    [answer.text, answer.ending, answer.usage],
    ['AB', { status: 'stopped' }, { inputTokens: 4, outputTokens: 2, totalTokens: 6 }],
  );
});

test('state is kept, patched in a later turn, and sent back', () => {
  const first = run(event('STATE_SNAPSHOT', { snapshot: { seen: [1] } }));
  const delta = (op, path) => event('STATE_DELTA', { delta: [{ op, path, value: 2 }] });
  const second = new Decoding('ag-ui', { previous: first.turn.state }).feed(
    started,
    delta('add', '/seen/-'),
    delta('test', '/seen'),
  );
  assert.deepEqual([nextSend([first, second]).state, second.skipped.length], [{ seen: [1, 2] }, 1]);
});

test('an activity is one part through its snapshots and patches', () => {
  const activity = { messageId: 'x', activityType: 'list' };
  const answer = run(
    event('ACTIVITY_SNAPSHOT', { ...activity, content: { n: 1 } }),
    event('ACTIVITY_DELTA', { ...activity, patch: [{ op: 'replace', path: '/n', value: 2 }] }),
    event('ACTIVITY_SNAPSHOT', { ...activity, content: { n: 0 }, replace: false }),
  );
  assert.deepEqual(answer.parts, [{ id: 'activity:x', type: 'data', name: 'list', data: { n: 2 } }]);
});

test('a snapshot of the messages corrects this answer and copies no earlier one', () => {
  const earlier = [
    { id: 'm0', role: 'user', content: 'Before' },
    { id: 'a0', role: 'assistant', content: 'Old' },
  ];
  const snapshot = (...messages) => event('MESSAGES_SNAPSHOT', { messages: [...earlier, ...messages] });
  const own = (content) =>
    snapshot({ id: 'm1', role: 'user', content: 'Hello' }, { id: 'stored', role: 'assistant', content });
  const answer = new Decoding('ag-ui', { previous: { asked: 'm0' } }).feed(
    started,
    snapshot(),
    ...say('live', 'New'),
    own('New'),
  );
  assert.deepEqual([answer.text, answer.feed(own('Newer')).text], ['New', 'Newer']);
});

test('history has each call under its message, followed by a result', () => {
  const answer = run(
    ...say('t', 'Hm', { role: 'reasoning' }, 'REASONING'),
    event('REASONING_ENCRYPTED_VALUE', { subtype: 'message', entityId: 't', encryptedValue: 'secret' }),
    ...say('a', 'Shipping'),
    ...call('done', { parentMessageId: 'a' }),
    ...call('open', { parentMessageId: 'a' }),
    result('done', '{"ok":true}'),
    finished(),
  );
  const parts = [
    { type: 'file', mediaType: 'image/png', url: 'data:image/png;base64,QQ==' },
    { type: 'context', data: { page: 1 } },
  ];
  const { messages, context } = nextSend([answer], { parts });
  assert.deepEqual(
    messages.map(({ role }) => role),
    ['user', 'reasoning', 'assistant', 'tool', 'tool', 'user'],
  );
  assert.deepEqual(
    [messages[1].encryptedValue, messages[2].toolCalls.length, messages[3].content],
    ['secret', 2, '{"ok":true}'],
  );
  assert.deepEqual(messages[5].content[1], {
    type: 'image',
    source: { type: 'data', value: 'QQ==', mimeType: 'image/png' },
  });
  assert.equal(context[0].value, '{"page":1}');
});

test('interrupts are answered together, each in the shape of its schema', () => {
  const schema = (properties) => ({ responseSchema: { type: 'object', properties } });
  const answer = run(
    ...call('c'),
    interrupted(
      { id: 'c', reason: 'tool_call', toolCallId: 'c' },
      { id: 'sure', reason: 'confirmation', responseSchema: { type: 'boolean' } },
      {
        id: 'size',
        reason: 'input_required',
        message: 'How many?',
        ...schema({ count: { type: 'integer', enum: [1, 2] } }),
      },
      { id: 'free', reason: 'input_required', message: 'Why?' },
    ),
  );
  assert.deepEqual(
    [answer.pick('approval:c', 'name', 'input'), answer.part('question:size').options],
    [
      ['ship', { to: 1 }],
      ['1', '2'],
    ],
  );
  const decided = [
    answer.decide('approval:c', { status: 'denied' }),
    answer.decide('approval:sure', { status: 'approved' }),
    answer.decide('question:size', { status: 'answered', answer: '2' }),
    answer.decide('question:free', { status: 'answered', answer: '7' }),
  ];
  const { resume, messages, runId } = checked(agUi.respond(answer.context(), decided));
  assert.deepEqual(
    resume.map(({ status, payload }) => status === 'resolved' && payload),
    [{ approved: false }, true, { count: 2 }, '7'],
  );
  assert.deepEqual([messages.map(({ role }) => role), runId === 'm1'], [['user', 'assistant'], false]);
});

test('a new message cancels open interrupts, once', () => {
  const waiting = run(...call('c'), interrupted({ id: 'i', reason: 'tool_call', toolCallId: 'c' }));
  assert.deepEqual(nextSend([waiting]).resume, [{ interruptId: 'i', status: 'cancelled' }]);
  const later = nextSend([waiting, run(finished())]);
  assert.deepEqual([later.resume, later.messages[2].role], [undefined, 'tool']);
});

/** What fast-json-patch gives, called as @ag-ui/client calls it, or `undefined` if it refuses. */
function referencePatch(document, patch) {
  const apply = (before, operation) =>
    fastJsonPatch.applyPatch(before, [structuredClone(operation)], true, false).newDocument;
  // It does not check the target of a copy or a move, so they are spelled out as the RFC defines them.
  const step = (before, operation) => {
    const { op, from, path } = operation;
    if (op !== 'copy' && op !== 'move') return apply(before, operation);
    assert.ok(op === 'copy' || !path.startsWith(`${from}/`));
    const without = apply(before, { op: 'remove', path: from });
    const value = fastJsonPatch.getValueByPointer(before, from);
    return apply(op === 'move' ? without : before, { op: 'add', path, value });
  };
  try {
    return patch.reduce(step, document);
  } catch {
    return undefined;
  }
}

test("a patch applies or fails as it does in AG-UI's own client, and leaves its input alone", () => {
  const pointer = fc.constantFrom('/a', '/a/0', '/a/1', '/a/3', '/a/-', '/a/c', '/b', '/b/c', '/b/c~1d', '/b/-', '/e');
  const operation = fc.record({
    op: fc.constantFrom('add', 'replace', 'remove', 'copy', 'move', 'test'),
    path: pointer,
    from: pointer,
    value: fc.constantFrom(1, [2], { c: 3 }),
  });
  const document = { a: [1, 2], b: { c: 1, 'c/d': 2 } };
  const original = structuredClone(document);
  let applied = 0;
  const agrees = (patch) => {
    const sent = JSON.stringify(patch);
    const ours = applyPatch(document, patch);
    assert.deepEqual([document, JSON.stringify(patch)], [original, sent]);
    assert.deepEqual(ours, referencePatch(document, patch));
    if (ours !== undefined && patch.length) applied++;
  };
  assertProperty(fc.property(fc.array(operation, { maxLength: 3 }), agrees), { numRuns: 3000 });
  assert.ok(applied > 50);
});

test('an operation that the RFC refuses fails the whole patch', () => {
  const document = { list: [{}, {}], text: 'ab' };
  for (const operation of [
    { op: 'merge', path: '/text', value: 1 },
    { op: 'add', path: 'text', value: 1 },
    { op: 'add', path: '/new' },
    { op: 'add', path: '/list/01', value: 1 },
    { op: 'replace', path: '/list/length', value: 0 },
    { op: 'remove', path: '/toString' },
    { op: 'copy', path: '/new' },
    { op: 'copy', from: '/text/0', path: '/new' },
    { op: 'move', from: '/list/0', path: '/list/2' },
    { op: 'move', from: '/list/0', path: '/list/0/inner' },
    { op: 'test', path: '/missing' },
  ]) {
    const patch = [{ op: 'add', path: '/first', value: 1 }, operation];
    assert.equal(applyPatch(document, patch), undefined, JSON.stringify(operation));
  }
  assert.deepEqual(document, { list: [{}, {}], text: 'ab' });
});

test("a patch's test ignores the order of keys", () => {
  const document = { a: 1, b: 2 };
  assert.deepEqual(applyPatch(document, [{ op: 'test', path: '', value: { b: 2, a: 1 } }]), document);
});

test('a patch can replace or remove the whole document', () => {
  assert.deepEqual(applyPatch([1], [{ op: 'add', path: '', value: { a: 1 } }]), { a: 1 });
  assert.equal(applyPatch({ a: 1 }, [{ op: 'remove', path: '' }]), null);
});

test('a patch finds no key in a document that is a plain value', () => {
  for (const document of [0, 7, 'ab', null]) {
    for (const op of ['add', 'replace', 'remove']) {
      assert.equal(applyPatch(document, [{ op, path: '/0', value: 1 }]), undefined, `${op} in ${document}`);
    }
  }
});

test('a move finds its target after its value has left', () => {
  assert.deepEqual(applyPatch([0, [1], [2, 3]], [{ op: 'move', from: '/0', path: '/1/-' }]), [[1], [2, 3, 0]]);
});

test('a patch keeps every key of the document and of its values as it is', () => {
  const keys = '{"0":1,"":2,"$":3,"$0":4,"01":5,"__proto__":{"a":6},"constructor":{"name":"b"}}';
  const patched = applyPatch(JSON.parse(keys), [{ op: 'add', path: '/constructor/c', value: JSON.parse(keys) }]);
  assert.equal(JSON.stringify(patched), keys.replace('"b"', `"b","c":${keys}`));
});

test('a patch takes "-" as the end of an array, and as a plain key of an object', () => {
  const patch = ['/list/-', '/map/-'].map((path) => ({ op: 'add', path, value: 2 }));
  assert.deepEqual(applyPatch({ list: [1], map: {} }, patch), { list: [1, 2], map: { '-': 2 } });
});

test('a patch treats __proto__ and constructor as plain keys', () => {
  const patch = [
    { op: 'add', path: '/__proto__', value: {} },
    { op: 'move', from: '/constructor', path: '/__proto__/x' },
  ];
  assert.equal(JSON.stringify(applyPatch({ constructor: null }, patch)), '{"__proto__":{"x":null}}');
  assert.equal(applyPatch({}, [{ op: 'add', path: '/__proto__/x', value: 1 }]), undefined);
  assert.equal({}.x, undefined);
});

test('the reasoning events from before version 1.0 are reasoning', () => {
  const thought = (delta) =>
    ['START', 'TEXT_MESSAGE_START', 'TEXT_MESSAGE_CONTENT', 'TEXT_MESSAGE_END', 'END'].map((name) => ({
      type: `THINKING_${name}`,
      delta: name.endsWith('CONTENT') ? delta : undefined,
    }));
  const answer = run(...thought('First'), ...say('a', 'Hi'), ...thought('Second'));
  assert.deepEqual(
    answer.parts.map(({ type, text }) => `${type} ${text}`),
    ['reasoning First', 'text Hi', 'reasoning Second'],
  );
});

test('a result that TanStack AI marks as an error makes its call one', () => {
  const failure = { ...result('c', '{"error":"No stock"}'), metadata: { tanstack: { state: 'output-error' } } };
  assert.deepEqual(run(...call('c'), failure).pick('c', 'status', 'error'), ['error', 'No stock']);
});

test("LangChain's interrupt gives an approval for each action, and their decisions go in order", () => {
  const actions = [
    { name: 'ship', args: { to: 1 } },
    { name: 'ship', args: { to: 1 } },
  ];
  const value = JSON.stringify({ action_requests: actions });
  const answer = run(
    ...call('c'),
    ...call('d'),
    event('CUSTOM', { name: 'on_interrupt', value, rawEvent: { id: 'i' } }),
    finished(),
  );
  assert.deepEqual(
    answer.all('approval').map(({ callId }) => callId),
    ['c', 'd'],
  );
  const decided = [
    answer.decide('approval:i#1', { status: 'denied', reason: 'No' }),
    answer.decide('approval:i#0', { status: 'approved' }),
  ];
  const { resume, parentRunId, forwardedProps } = checked(agUi.respond(answer.context(), decided));
  const payload = { decisions: [{ type: 'approve' }, { type: 'reject', message: 'No' }] };
  assert.deepEqual([resume, parentRunId], [[{ interruptId: 'i', status: 'resolved', payload }], 'r']);
  assert.deepEqual(forwardedProps.command.resume, payload);
});

test("any other interrupt of LangGraph's is a question", () => {
  const answer = run(event('CUSTOM', { name: 'on_interrupt', value: 'Which city?' }), finished());
  assert.deepEqual(
    answer.all('question').map(({ prompt }) => prompt),
    ['Which city?'],
  );
});

test("TanStack AI's RUN_FINISHED before it runs a tool is no ending, unless the stream then closes", () => {
  const finishedFor = (finishReason) => finished(undefined, { metadata: { tanstack: { finishReason } } });
  const calling = () => run(...call('c'), finishedFor('tool_calls'));
  const turn = calling().feed(result('c', 'Shipped'), ...say('a', 'Done.'));
  assert.equal(turn.ending, undefined);
  assert.equal(turn.feed(finishedFor('stop')).ending.status, 'done');
  assert.equal(calling().close().ending.status, 'done');
  assert.equal(run(...call('c')).close().ending, undefined);
});
