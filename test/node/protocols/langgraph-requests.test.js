// What a graph asks, and what it is resumed with. test/integration/servers/langgraph has the same on the real server.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, ORIGIN, reply } from '../engine/fakes.js';
import { scene } from '../engine/scene.js';
import { Decoding, plain } from '../../support/decode.js';
import { call, END, interrupts, langgraph, run, update } from './langgraph-frames.js';

const ID = 'f133e808f3a666f9673592f411b40142';
const asked = (value, more) => run(update(call), interrupts({ id: ID, value, ...more }), END);
const requestOf = (answer) => answer.parts.find(({ status }) => status === 'pending');

function bodyAfter(answer, decision) {
  const decided = answer.decide(requestOf(answer).id, decision);
  return plain(langgraph.respond(answer.context(), [decided]).body);
}

const resumed = (answer, decision) => bodyAfter(answer, decision).command.resume;
const typed = (value, answer, more) => resumed(asked(value, more), { status: 'answered', answer });

const USUAL = { question: 'Go on?', details: 'Pay 500' };

test('the usual approval node shows its details, and takes real booleans', () => {
  const { prompt, input, takesBoolean } = requestOf(asked(USUAL));
  assert.deepEqual([prompt, input, takesBoolean], ['Go on?', { details: 'Pay 500' }, true]);
  assert.deepEqual([typed(USUAL, 'true'), typed(USUAL, 'false')], [true, { [ID]: false }]);
});

test('a typed refusal resumes with false, and other words as they were typed', () => {
  for (const words of ['no', 'No.', ' NO ', 'no thanks', 'No, wait', "Don't do that", 'cancel it', 'Nein', 'いいえ']) {
    assert.deepEqual(typed(USUAL, words), { [ID]: false }, words);
  }
  for (const words of ['yes', 'No onions', 'Norway', 'Stop 4']) assert.equal(typed(USUAL, words), words);
  assert.deepEqual(typed({ question: 'Wrap it?', options: [true, false] }, 'no'), { [ID]: false });
});

test('a question that wants words gets "no" as a word', () => {
  for (const value of ['Which town?', 'Go on? (yes/no)', { question: 'Go on?', options: ['yes', 'no'] }]) {
    assert.deepEqual([requestOf(asked(value)).takesBoolean, typed(value, 'no')], [undefined, 'no']);
  }
  assert.equal(typed('Anything else?', 'no', { response_schema: { type: 'string' } }), 'no');
});

test('false is not wrapped in an object, which is truthy, for an interrupt that has no id', () => {
  assert.equal(typed(USUAL, 'no', { id: undefined }), false);
});

test('a response schema decides what is shown and sent', () => {
  const flag = { response_schema: { type: 'boolean' } };
  assert.deepEqual(resumed(asked('Ship it?', flag), { status: 'denied' }), { [ID]: false });
  assert.equal(resumed(asked('Ship it?', flag), { status: 'approved' }), true);
  const form = (properties, more) => ({ response_schema: { properties, required: Object.keys(properties), ...more } });
  assert.deepEqual(resumed(asked('Ship it?', form({ ok: { type: 'boolean' } })), { status: 'denied' }), { ok: false });
  const sizes = form({ size: { $ref: '#/$defs/Size' } }, { $defs: { Size: { enum: [1, 2] } } });
  assert.deepEqual([requestOf(asked('Size?', sizes)).options, typed('Size?', '2', sizes)], [['1', '2'], { size: 2 }]);
  const two = form({ gift: { type: 'boolean' }, to: { type: 'string' } });
  assert.deepEqual(typed('Details?', '{"gift":true,"to":"Ely"}', two), { gift: true, to: 'Ely' });
});

test('a per-call interrupt is an approval of its call, and takes one decision', () => {
  const description = "Tool execution requires approval\n\nTool: pay\nArgs: {'sum': 3}";
  const value = { type: 'tool_approval', tool_call_id: 'c', name: 'pay', args: { sum: 3 }, description };
  const { type, callId, prompt } = requestOf(asked(value));
  assert.deepEqual([type, callId, prompt], ['approval', 'c', undefined]);
  assert.deepEqual(resumed(asked(value), { status: 'approved' }), { type: 'approve' });
  assert.deepEqual(resumed(asked(value), { status: 'denied', reason: 'No' }), { type: 'reject', message: 'No' });
  const onlyApprove = { response_schema: { properties: { type: { const: 'approve' } } } };
  assert.equal(requestOf(asked(value, onlyApprove)).endsIfDenied, true);
});

const review = (...allowed_decisions) => ({
  action_requests: [{ name: 'pay', args: { sum: 3 }, description: 'It is final.' }],
  review_configs: [{ action_name: 'pay', allowed_decisions }],
});

test('a review shows its description, and sends only a decision that is allowed', () => {
  assert.equal(requestOf(asked(review('approve', 'reject'))).prompt, 'It is final.');
  assert.deepEqual(typed(review('respond'), 'Paid'), { decisions: [{ type: 'respond', message: 'Paid' }] });
  const [edit] = resumed(asked(review('edit', 'reject')), { status: 'approved' }).decisions;
  assert.deepEqual([edit.type, edit.edited_action], ['edit', { name: 'pay', args: { sum: 3 } }]);
  assert.equal(requestOf(asked(review('reject'))).isOnlyDeniable, true);
  assert.throws(() => resumed(asked(review('approve', 'edit')), { status: 'denied' }), /nothing was sent/);
});

test('a breakpoint asks about its call, and goes on with no input and no command', () => {
  const answer = run(update(call), interrupts(), END);
  assert.equal(requestOf(answer).callId, 'c');
  const { input, command } = bodyAfter(answer, { status: 'approved' });
  assert.deepEqual([input, command], [undefined, undefined]);
});

test('a denial at a breakpoint starts no run, and the next message closes the call', async () => {
  const paused = new FakeStream()
    .send({ run_id: 'r' }, { event: 'metadata' })
    .send({ model: { messages: [call] } }, { event: 'updates' })
    .send({ __interrupt__: [] }, { event: 'updates' })
    .send({}, { event: 'end' });
  const thread = () => reply(200, { values: { messages: [{ type: 'human', id: turnId }, call] } });
  const { world, page } = await scene([paused, thread, new FakeStream()], { protocol: 'langgraph', endpoint: ORIGIN });
  const turnId = await page.send('Pay');
  await world.settle();
  const partId = requestOf(page.messages[1]).id;
  await page.command({ type: 'decide', turnId, partId, decision: { approved: false } });
  await world.settle();
  const { status, parts } = page.messages[1];
  assert.deepEqual([status, parts.map((part) => part.status)], ['done', ['cancelled', 'denied']]);
  assert.deepEqual([world.requests.length, page.problems], [1, []]);
  await page.send('Hello');
  await world.clock.advance(1000);
  assert.equal(world.requests[2].body.input.messages[0].tool_call_id, 'c');
});

test('a call that another device has decided gets no second result', () => {
  const [history, next] = [[asked(USUAL)], new Decoding('langgraph', { id: 'm2' })];
  const messages = [{ type: 'human', id: 'm1' }, call, { type: 'tool', id: 't', tool_call_id: 'c', content: 'Paid' }];
  next.write((out) => langgraph.prepare(next.context({ history })).read({ values: { messages } }, out));
  assert.equal(langgraph.send(next.context({ history })).body.input.messages.length, 1);
});
