// The orders in which Inkeep 0.37.2 sends its paced text and its operations.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Decoding } from '../../support/decode.js';

const op = (type, data, subAgentId = 'desk') => ({
  type: 'data-operation',
  data: { type, details: { subAgentId, data } },
});
const deltas = (tokens) => tokens.map((delta) => ({ type: 'text-delta', id: 't', delta }));
const listed = (tokens) => tokens.map((content) => ({ type: 'text', content }));
const generated = (tokens, agent) => op('agent_generate', { parts: listed(tokens) }, agent);
const run = (...frames) => new Decoding('inkeep').feed(op('agent_initializing'), ...frames);
const shown = ({ parts }) =>
  parts.filter(({ internal }) => !internal).map(({ type, text }) => (type === 'text' ? text : type));
const refund = { toolName: 'refund', toolCallId: 'c', needsApproval: true };

/** Each list that has `inserted` at some place among `frames`. */
const everywhere = (frames, ...inserted) =>
  [...frames, undefined].map((_, at) => [...frames.slice(0, at), ...inserted, ...frames.slice(at)]);

test('a generation that lists each token leaves one sentence, wherever it arrives', () => {
  const tokens = ['It', ' takes', ' ', '30', ' days', '.'];
  for (const frames of everywhere(deltas(tokens), generated(tokens))) {
    assert.deepEqual(shown(run(...frames)), ['It takes 30 days.']);
  }
});

test('a generation that spans a call is not shown again, though its last words are still to come', () => {
  const [before, after] = [
    ['Let me', ' look.'],
    ['\n\nIt', ' shipped', '.'],
  ];
  const call = op('tool_call', { toolName: 'look_up', toolCallId: 'c' });
  for (const frames of everywhere(deltas(after.slice(1)), generated([...before, ...after]))) {
    const answer = run(...deltas(before), call, ...deltas(after.slice(0, 1)), ...frames);
    assert.deepEqual(shown(answer), ['Let me look.', 'tool', '\n\nIt shipped.']);
  }
});

test('an artifact that a generation lists as a nameless result does not split the sentence', () => {
  const parts = [...listed(['Within 30 days']), { type: 'tool_result', content: '{}' }, ...listed([' of delivery.'])];
  const answer = run(...deltas(['Within 30 days', ' of delivery.']), op('agent_generate', { parts }));
  assert.deepEqual(shown(answer), ['Within 30 days of delivery.']);
});

test('a call that needs approval does not split the sentence that it overtakes', () => {
  const answer = run(...deltas(['I', ' will']), op('tool_call', refund), ...deltas([' refund', ' it.', '\n\nDone.']));
  assert.deepEqual(shown(answer), ['I will refund it.', 'tool', 'approval', '\n\nDone.']);
});

test('an answer does not begin with the blank line that follows a result', () => {
  assert.equal(run(op('tool_call', refund), ...deltas(['\n\nDone.']), generated(['\n\nDone.'])).text, 'Done.');
});

test('a transfer stands between the words of the two agents, however early or late it arrives', () => {
  const [desk, billing] = [
    ['One', ' moment', '.'],
    ['Billing', ' here', '.'],
  ];
  const transfer = op('transfer', { fromSubAgent: 'desk', targetSubAgent: 'billing' });
  const late = everywhere(deltas(billing), transfer, generated(desk)).map((frames) => [...deltas(desk), ...frames]);
  const early = everywhere(deltas(desk), transfer).map((frames) => [...frames, ...deltas(billing), generated(desk)]);
  for (const frames of [...late, ...early]) {
    assert.deepEqual(shown(run(...frames, generated(billing, 'billing'))), ['One moment.', 'handoff', 'Billing here.']);
  }
});

const delegating = { toolName: 'delegate_to_ledger', toolCallId: 'c', input: { message: 'Find' } };
const sent = op('delegation_sent', { delegationId: 'd', fromSubAgent: 'desk', targetSubAgent: 'ledger' });

test('a delegation and the call that makes it are one row, in either order', () => {
  const returned = op('delegation_returned', { delegationId: 'd', fromSubAgent: 'ledger', result: 'Two' });
  for (const opening of everywhere([sent], op('tool_call', delegating))) {
    const answer = run(...opening, generated(['Found two.'], 'ledger'), returned, op('tool_result', delegating));
    const [{ name, status, text, output }] = answer.all('agent');
    assert.deepEqual([shown(answer), name, status, text, output], [['agent'], 'ledger', 'done', 'Found two.', 'Two']);
  }
});

test('a delegation that fails ends its row', () => {
  const answer = run(op('tool_call', delegating), sent, op('tool_result', { ...delegating, error: 'Away' }));
  assert.deepEqual([shown(answer), answer.pick('c', 'status', 'error')], [['agent'], ['error', 'Away']]);
});

test('a run that began and did not complete is not done', () => {
  const half = deltas(['Half', ' of']);
  assert.equal(run(...half, '[DONE]').ending.status, 'failed');
  assert.equal(run(...half).close().ending, undefined);
  assert.equal(run(...half, op('completion'), '[DONE]').ending.status, 'done');
  assert.equal(run(...half, op('completion')).close().ending.status, 'done');
});

test('a run may close its stream to wait for an approval', () => {
  assert.equal(run(op('tool_call', refund), ...deltas(['May I?'])).close().ending.status, 'done');
});

const headersFor = (context) => run().protocol.send(run().context({ context })).headers;

test('the plain tag asks for operations, without which an older server announces no approval', () => {
  assert.deepEqual(headersFor(undefined), { 'x-emit-operations': 'true' });
});

test('the context goes in a header, in any script, and one that is too long for that is refused', () => {
  const context = { page: '/größe', title: '日本 😀\n' };
  assert.deepEqual(JSON.parse(new Headers(headersFor(context)).get('x-page-context')), context);
  assert.throws(() => headersFor('x'.repeat(8000)), { code: 'limit', message: /8002 characters.*Give less/ });
});
