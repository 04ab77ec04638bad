// What goes back to an AG-UI server that checks the history, or keeps a thread of its own.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { EventSchema, RunAgentInputSchema } from '@ag-ui/core/schemas';
import { Decoding, plain, protocolNamed } from '../../support/decode.js';

const agUi = protocolNamed('ag-ui');
const ids = { threadId: 'c1', runId: 'r' };
const event = (type, fields) => EventSchema.parse({ type, ...fields });
const checked = ({ body }) => RunAgentInputSchema.parse(plain(body));
const finished = (outcome) => event('RUN_FINISHED', { ...ids, outcome });
const run = (...frames) => new Decoding('ag-ui').feed(event('RUN_STARTED', ids), ...frames);
const nextSend = (...history) => checked(agUi.send(new Decoding('ag-ui', { id: 'm2' }).context({ history })));
const rolesOf = ({ messages }) => messages.map(({ role }) => role);
const call = (more) => [
  event('TOOL_CALL_START', { toolCallId: 'c', toolCallName: 'ship', ...more }),
  event('TOOL_CALL_ARGS', { toolCallId: 'c', delta: '{"to":1}' }),
  event('TOOL_CALL_END', { toolCallId: 'c' }),
];

test('a call whose interrupt a new message cancels gets a made-up result, except on Pydantic AI', () => {
  function cancelling(id) {
    const interrupts = [{ id, reason: 'tool_call', toolCallId: 'c' }];
    const input = nextSend(run(...call(), finished({ type: 'interrupt', interrupts })));
    return [rolesOf(input), input.resume[0].status];
  }
  assert.deepEqual(cancelling('int-c'), [['user', 'assistant', 'user'], 'cancelled']);
  assert.deepEqual(cancelling('c'), [['user', 'assistant', 'tool', 'user'], 'cancelled']);
});

test('a call that the provider ran is done, and goes back with its metadata and no result', () => {
  const metadata = { providerExecuted: true, anthropic: { found: 3 } };
  const answer = run(...call({ metadata }), finished());
  const input = nextSend(answer);
  assert.deepEqual([answer.part('c').status, rolesOf(input)], ['done', ['user', 'assistant', 'user']]);
  assert.deepEqual(input.messages[1].metadata, { tanstack: { toolCallMetadata: { c: metadata } } });
});

test('the encrypted value of a result goes back on its tool message', () => {
  const answer = run(
    ...call(),
    event('TOOL_CALL_RESULT', { messageId: 't', toolCallId: 'c', content: 'No stock' }),
    event('REASONING_ENCRYPTED_VALUE', { subtype: 'message', entityId: 't', encryptedValue: 'failed' }),
    finished(),
  );
  const input = nextSend(answer);
  assert.deepEqual([answer.shape, rolesOf(input)], [['tool'], ['user', 'assistant', 'tool', 'user']]);
  assert.deepEqual(
    [input.messages[1].toolCalls[0].encryptedValue, input.messages[2].encryptedValue],
    [undefined, 'failed'],
  );
});

const ID = 'f133e808f3a666f9673592f411b40142';
const graphAsks = (value) =>
  run(
    ...call(),
    event('CUSTOM', { name: 'on_interrupt', value: JSON.stringify(value), rawEvent: { id: ID } }),
    finished(),
  );

function payloadAfter(answer, decision) {
  const decided = answer.decide(answer.parts.at(-1).id, decision);
  return checked(agUi.respond(answer.context(), [decided])).resume[0].payload;
}

test('a typed refusal is false where a graph or a schema may want a boolean', () => {
  const no = { status: 'answered', answer: 'no' };
  assert.deepEqual(payloadAfter(graphAsks({ question: 'Go on?', details: 'Pay 500' }), no), { [ID]: false });
  const interrupts = [{ id: 'i', reason: 'input_required', responseSchema: { type: 'boolean' } }];
  assert.equal(payloadAfter(run(finished({ type: 'interrupt', interrupts })), no), false);
});

test('LangChain’s reviews keep their description, their allowed decisions and their per-call form', () => {
  const action = { name: 'ship', args: { to: 1 }, description: 'Where is it?' };
  const answer = graphAsks({
    actionRequests: [action],
    reviewConfigs: [{ actionName: 'ship', allowedDecisions: ['respond'] }],
  });
  assert.equal(answer.all('question')[0].prompt, 'Where is it?');
  assert.deepEqual(payloadAfter(answer, { status: 'answered', answer: 'Ely' }), {
    decisions: [{ type: 'respond', message: 'Ely' }],
  });
  assert.deepEqual(payloadAfter(graphAsks({ type: 'tool_approval', ...action }), { status: 'denied' }), {
    type: 'reject',
  });
});
