import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Decoding, protocolNamed } from '../../support/decode.js';

const flowai = protocolNamed('flowai');
const run = (...frames) => new Decoding('flowai').feed({ type: 'step-start' }, ...frames);
const text = (text) => ({ type: 'text', text });
const call = (id, state = 'call', result) => ({
  type: 'tool-invocation',
  toolInvocationId: id,
  toolName: 'price',
  args: { id },
  state,
  result,
});

test('a step starts a new block of text, and a custom event does not', () => {
  const custom = { type: 'custom', event_type: 'ping', data: 1 };
  const answer = run(text('**A'), custom, text('**'), { type: 'step-start' }, text('B'), text('C'));
  assert.deepEqual(
    answer.parts.map((part) => part.text ?? [part.name, part.internal]),
    ['**A**', ['ping', true], 'BC'],
  );
});

test('progress belongs to the newest open call of its name', () => {
  const progress = {
    type: 'tool-progress',
    toolName: 'price',
    label: 'Adding',
    phaseIndex: 2,
    totalPhases: 3,
    milestone: { n: 1 },
  };
  const answer = run(call('a'), call('b'), call('c'), call('c', 'result', 5), progress);
  const expected = { label: 'Adding', step: 2, total: 3, data: { n: 1 } };
  assert.deepEqual(
    answer.parts.map(({ progress }) => progress),
    [undefined, expected, undefined],
  );
});

test('a sub-agent gets its usage before or after its result', () => {
  const agent = (state) => ({ type: 'tool-agent', agentName: 'scout', state });
  const usage = { type: 'data-tool-agent', data: { agentName: 'scout', model: 'small', usage: { totalTokens: 9 } } };
  const { parts } = run(agent('call'), usage, agent('result'), agent('call'), agent('result'), usage);
  assert.deepEqual(
    parts.map(({ status, model, usage }) => [status, model, usage.totalTokens]),
    Array(2).fill(['done', 'small', 9]),
  );
});

test('a tool approval shows its call’s arguments, and any outcome but approve is a refusal', () => {
  const answer = run(call('a'), {
    type: 'approval-required',
    data: { id: 'p', kind: 'tool', target: 'price', payload: {} },
  });
  assert.deepEqual(answer.pick('approval:p', 'callId', 'input', 'kind'), ['a', { id: 'a' }, 'tool']);
  assert.deepEqual(
    flowai.respond(answer.context(), [answer.decide('approval:p', { status: 'approved', reason: 'Ok' })]),
    {
      url: 'https://host.test/api/chat/approvals/p',
      body: { id: 'p', approved: true, feedback: 'Ok' },
    },
  );
  answer.feed(
    { type: 'approval-decision', data: { id: 'p', outcome: { outcome: 'revise' }, feedback: 'Less' } },
    call('a', 'result'),
  );
  assert.deepEqual(answer.pick('approval:p', 'status', 'outcome', 'reason'), ['denied', 'revise', 'Less']);
  assert.equal(answer.part('a').status, 'denied');
});

test('a plan is one part through its changes, and a file keeps its whole payload', () => {
  const move = (from, to) => ({ type: 'plan-status-change', data: { planId: 'p', from, to } });
  const data = { filename: 'a.csv', odd: true };
  const answer = run(move('a', 'b'), move('b', 'c'), { type: 'data-file-registered', data });
  assert.deepEqual(
    [answer.shape, answer.pick('plan:p', 'previous', 'status')],
    [
      ['plan', 'file'],
      ['b', 'c'],
    ],
  );
  assert.deepEqual([answer.parts[1].name, answer.parts[1].data], ['a.csv', data]);
});

test('summaries after finish still count', () => {
  const answer = run(
    { type: 'finish', usage: { promptTokens: 3, completionTokens: 4 } },
    { type: 'data-cost-summary', data: { totalCostUsd: 0.2, odd: 1 } },
    { type: 'data-latency-summary', data: { totalMs: 50 } },
  );
  assert.deepEqual([answer.ending, answer.trailing], [{ status: 'done' }, true]);
  assert.deepEqual(answer.usage, { inputTokens: 3, outputTokens: 4, cost: 0.2, currency: 'USD', latency: 50 });
  assert.deepEqual(answer.usage.details.cost, { totalCostUsd: 0.2, odd: 1 });
});

test('an error ends the run at once', () => {
  const answer = run({ type: 'error', error: { message: 'Down', code: 'X' } });
  assert.deepEqual([answer.ending.error.message, answer.trailing], ['Down', false]);
});

test('where two open calls could be the one to approve, the card lists both', () => {
  const invoke = (id, sum) => ({
    type: 'tool-invocation',
    toolInvocationId: id,
    toolName: 'pay',
    args: { sum },
    state: 'call',
  });
  const ask = (id, payload = {}) => ({ type: 'approval-required', data: { id, kind: 'tool', target: 'pay', payload } });
  const feed = (...frames) =>
    new Decoding('flowai')
      .feed(...frames)
      .all('approval')
      .map(({ callId, input }) => [callId, input]);
  const both = [undefined, { calls: [{ sum: 1 }, { sum: 900 }] }];
  assert.deepEqual(feed(invoke('a', 1), invoke('b', 900), ask('x'), ask('y')), [both, both]);
  const each = [
    ['a', { sum: 1 }],
    ['b', { sum: 900 }],
  ];
  assert.deepEqual(feed(invoke('a', 1), ask('x'), invoke('b', 900), ask('y')), each);
  assert.deepEqual(feed(invoke('a', 1), invoke('b', 900), ask('x', { sum: 1 }), ask('y', { sum: 900 })), each);
});
