import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { assertProperty } from '../../support/property.js';
import { Decoding, plain, protocolNamed } from '../../support/decode.js';

const agentflow = protocolNamed('agentflow');
const endpoint = 'https://host.test/api/v1/agent/support/chat';
const API = 'https://host.test/api/v1';

const root = (type, content, more) => ({
  type,
  call_id: 'r',
  parent_call_id: null,
  root_call_id: 'r',
  content,
  ...more,
});
const under = (parent, id, type, content, more) =>
  root(type, content, { call_id: id, parent_call_id: parent, ...more });
const as = (content_type) => ({ metadata: { content_type } });
const run = (...frames) => new Decoding('agentflow').feed(root('start', {}), ...frames);
const snapshot = (content, type = 'conversation_snapshot') => ({ type, seq: 1, content });
const thread = (text, status = 'running', more = {}) => ({
  is_active: status === 'running',
  messages: [
    { id: 'm1', role: 'user', content: 'Hello' },
    { id: 'a1', role: 'assistant', content: text },
  ],
  runs: [{ run_id: 'run', message_id: 'm1', root_call_id: 'r', status }],
  ...more,
});

test('a send has stable ids, the host’s body, and verbose with operations', () => {
  const { body } = agentflow.send(run().context({ body: { team: 7, message_id: 'x' }, operations: true }));
  assert.deepEqual(body, {
    team: 7,
    verbose: true,
    message: 'Hello',
    conversation_id: 'c1',
    message_id: 'm1',
    stream: true,
  });
});

test('routes start at the part of the endpoint before /agent/, else at its folder', () => {
  const bases = {
    [endpoint]: API,
    'https://host.test/api/v1/agent/agent/chat': API,
    'https://host.test/agent/v1/agent/x/chat': 'https://host.test/agent/v1',
    'https://host.test/api/v1/agent/chat': API,
    'https://host.test/api/v1/chat': API,
  };
  for (const [endpoint, base] of Object.entries(bases)) {
    assert.equal(agentflow.resume(run().context({ endpoint })).url, `${base}/conversations/c1/stream`);
  }
});

test('text comes out in seq order, once, however it is shuffled and repeated', () => {
  const words = [...'abcdefgh'].map((letter, at) => root('delta', letter, { seq: 10 + at * 2 }));
  const order = fc.shuffledSubarray(words, { minLength: words.length });
  assertProperty(fc.property(order, order, (first, again) => run(...first, ...again).text === 'abcdefgh'));
});

test('the root’s end gives the final text and metrics', () => {
  const metrics = { input_tokens: 5, output_tokens: 2, cost_usd: 0.5, duration_ms: 900 };
  for (const content of ['Whole', { result: 'Whole' }, { text: 'Whole' }, { content: 'Whole' }]) {
    const answer = run(root('delta', 'Wle'), root('end', content));
    assert.deepEqual([answer.text, answer.shape, answer.ending], ['Whole', ['text'], { status: 'done' }]);
  }
  const answer = run(root('delta', 'Kept'), root('end', { metrics }));
  assert.equal(answer.text, 'Kept');
  assert.deepEqual(answer.usage, { inputTokens: 5, outputTokens: 2, cost: 0.5, currency: 'USD', latency: 900 });
});

test('a nested call keeps its text, reasoning and error to itself', () => {
  const answer = run(
    root('delta', 'Plan', as('reasoning')),
    under('r', 'a', 'start', {}, { metadata: { display_name: 'Auditor' }, timestamp: '2030-01-01T00:00:00' }),
    under('r', 'a', 'delta', 'Inner'),
    under('r', 'a', 'delta', 'Hmm', as('reasoning')),
    under('a', 't', 'start', { tool_name: 'count', arguments: { aisle: 2 } }),
    under('a', 't', 'error', { message: 'Jammed' }),
    under('r', 'a', 'end', { result: 'Inner' }, { timestamp: '2030-01-01T00:00:02Z' }),
  );
  assert.deepEqual([answer.text, answer.ending, answer.shape], ['', undefined, ['reasoning', 'agent', 'tool']]);
  assert.deepEqual(answer.pick('a', 'name', 'text', 'reasoning', 'output', 'duration'), [
    'Auditor',
    'Inner',
    'Hmm',
    undefined,
    2000,
  ]);
  assert.deepEqual(answer.pick('t', 'parent', 'input', 'status', 'error'), ['a', { aisle: 2 }, 'error', 'Jammed']);
});

test('an error of the root fails the run', () => {
  const failed = { status: 'failed', error: { code: 'agent', message: 'No fuel' } };
  assert.deepEqual(run(root('error', 'No fuel')).ending, failed);
});

test('live content is classified by either field, and the result replaces what was partial', () => {
  const answer = new Decoding('agentflow').feed(
    { type: 'delta', call_id: 't', content: { message: 'Dialling' }, ...as('tool_progress') },
    { type: 'delta', call_id: 't', content: { type: 'tool_result_delta', line: 1 } },
  );
  assert.equal(answer.part('t').progress.label, 'Dialling');
  assert.deepEqual(answer.part('t').partial, [{ type: 'tool_result_delta', line: 1 }]);
  answer.feed(under('r', 't', 'end', { result: { lines: 2 } }));
  assert.deepEqual(answer.pick('t', 'status', 'partial', 'output'), ['done', undefined, { lines: 2 }]);
  assert.equal(answer.ending, undefined);
});

test('a call that only reported progress is done when the run is', () => {
  const answer = run(under('r', 't', 'delta', { type: 'tool_progress' }), root('end', 'Ok'));
  assert.equal(answer.part('t').status, 'done');
});

test('each approval event gives its outcome', () => {
  const outcomes = {
    approved: 'approved',
    denied: 'denied',
    timeout: 'expired',
    escalated: 'pending',
    bypassed: 'bypassed',
  };
  for (const [event, status] of Object.entries(outcomes)) {
    const asked = root('approval_required', { id: 'p', tool_name: 'pay', arguments: { sum: 3 } });
    const answer = run(asked, root(`approval_${event}`, { approval_id: 'p' }));
    assert.deepEqual(answer.pick('approval:p', 'status', 'name', 'input'), [status, 'pay', { sum: 3 }]);
    assert.equal(answer.part('approval:p').escalated, event === 'escalated' || undefined);
  }
});

test('an outcome without an id settles the newest pending request', () => {
  const answer = run(root('question_required', { id: 'q', question: 'Which?' }), root('question_timeout', {}));
  assert.deepEqual(answer.pick('question:q', 'status', 'prompt'), ['expired', 'Which?']);
});

test('decisions go to the assumed routes, or to the host’s', () => {
  const answer = run(
    root('approval_required', { approval_id: 'p/1', tool_name: 'pay' }),
    root('question_required', { question_id: 'q', question: 'Which?', options: ['A', { label: 'B' }] }),
  );
  assert.deepEqual(answer.part('question:q').options, ['A', 'B']);
  const denied = answer.decide('approval:p/1', { status: 'denied', reason: 'Too dear' });
  assert.deepEqual(agentflow.respond(answer.context({ endpoint }), [denied]), {
    url: `${API}/approvals/p%2F1/respond`,
    body: { decision: 'denied', reason: 'Too dear' },
  });
  const answered = answer.decide('question:q', { status: 'answered', answer: 'B' });
  const context = answer.context({ routes: { question: '/own/{id}' } });
  assert.deepEqual(agentflow.respond(context, [answered]), { url: '/own/q', body: { answer: 'B' } });
});

test('a refinement takes the rejected draft out of the answer', () => {
  const answer = run(root('delta', 'Bad'), under('r', 't', 'start', {}), root('refinement', {}), root('delta', 'Good'));
  assert.deepEqual([answer.text, answer.shape], ['Good', ['tool', 'text']]);
});

test('an artifact is a placeholder, then progress, then its fetched content', () => {
  const answer = run(
    root('artifact_started', { artifact_type: 'chart' }),
    root('delta', { type: 'artifact_progress', message: 'Plotting' }),
    root('delta', { points: 1 }, as('artifact_result_delta')),
  );
  const [draft] = answer.all('artifact');
  assert.deepEqual(
    [draft.status, draft.progress.label, draft.partial],
    ['running', 'Plotting', [{ type: 'artifact_result_delta', points: 1 }]],
  );
  answer.feed(root('artifact_completed', { artifact_id: 'x' }));
  assert.deepEqual(answer.lookups, [{ name: 'artifact', id: 'artifact:x' }]);
  const request = agentflow.lookup(answer.context({ endpoint }), 'artifact', 'artifact:x');
  assert.equal(request.url, `${API}/artifacts/x`);
  answer.write((out) => request.failed('Refused', out));
  assert.deepEqual(answer.pick('artifact:x', 'status', 'error'), ['error', 'Refused']);
  answer.write((out) => request.read({ id: 'x', content: { points: 2 } }, out));
  assert.deepEqual(answer.parts, [
    { id: 'artifact:x', type: 'artifact', name: 'chart', status: 'done', content: { points: 2 } },
  ]);
});

test('a failed artifact does not fail the run', () => {
  const answer = run(root('artifact_error', { artifact_id: 'x', error: 'No ink' }));
  assert.deepEqual([...answer.pick('artifact:x', 'status', 'error'), answer.ending], ['error', 'No ink', undefined]);
});

test('a snapshot never shrinks the text of an active run, and keeps live cards', () => {
  const answer = run(under('r', 't', 'start', {}), root('delta', 'One two', { seq: 9 }), snapshot(thread('One')));
  assert.deepEqual([answer.text, answer.ending], ['One two', undefined]);
  answer.feed(snapshot(thread({ text: 'One two three' }), 'conversation_update'), {
    type: 'conversation_stream_complete',
  });
  assert.deepEqual(
    [answer.text, answer.part('t').status, answer.ending],
    ['One two three', 'done', { status: 'done' }],
  );
});

test('a run’s status ends the turn, and a strange one goes by is_active', () => {
  const ending = (status, more) => run(snapshot(thread('A', status, more))).ending?.status;
  assert.deepEqual(
    ['completed', 'cancelled', 'failed', 'odd'].map((status) => ending(status)),
    ['done', 'stopped', 'failed', 'done'],
  );
  assert.equal(ending('odd', { is_active: true }), undefined);
});

test('a snapshot that does not know the message, or a completion without a snapshot, is no ending', () => {
  for (const frame of [snapshot({ messages: [], runs: [] }), { type: 'conversation_stream_complete' }]) {
    const answer = run(root('delta', 'Half'), frame);
    assert.deepEqual([answer.gone, answer.ending, answer.text], [true, undefined, 'Half']);
  }
});

test('a snapshot gives the heartbeat and pending requests, and leaves a decision alone', () => {
  const approvals = [{ id: 'p', tool_name: 'pay' }];
  const runs = [{ message_id: 'm1', status: 'running', last_heartbeat_at: '2030-01-01T00:00:00Z' }];
  const questions = [{ id: 'q', question: 'Which?' }];
  const answer = run(snapshot(thread('', 'running', { approvals, questions, runs })));
  assert.equal(answer.turn.answer.heartbeatAt, Date.UTC(2030, 0));
  answer.decide('approval:p', { status: 'approved' });
  answer.feed(snapshot(thread('', 'running', { approvals, questions: [] })));
  assert.deepEqual([answer.parts.map(({ status }) => status), answer.lookups], [['approved', 'expired'], []]);
});

test('without approvals in the snapshot, it asks for those of this conversation', () => {
  const answer = run(snapshot(thread('')));
  const request = agentflow.lookup(answer.context({ endpoint }), answer.lookups[0].name);
  assert.equal(request.url, `${API}/approvals/pending`);
  answer.write((out) => request.read({ approvals: [{ id: 'ours' }, { id: 'other', conversation_id: 'c2' }] }, out));
  assert.deepEqual(
    answer.all('approval').map(({ id }) => id),
    ['approval:ours'],
  );
});

test('a snapshot’s artifacts are fetched once, and earlier turns’ are left with them', () => {
  const content = thread('', 'running', { approvals: [], artifacts: [{ artifact_id: 'old' }, { artifact_id: 'new' }] });
  const answer = new Decoding('agentflow', { previous: { artifacts: ['old'] } }).feed(
    snapshot(content),
    snapshot(content),
  );
  assert.deepEqual(answer.lookups, [{ name: 'artifact', id: 'artifact:new' }]);
});

test('history pairs each answer with the message before it, in seq order', () => {
  const messages = [
    { message_id: 'm2', role: 'user', content: 'Again', seq: 3 },
    { id: 'm1', role: 'user', content: { text: 'Hello' }, seq: 1 },
    { id: 'a1', role: 'assistant', content: 'Hi', seq: 2 },
  ];
  const { turns } = agentflow.readHistory(snapshot({ is_active: true, messages }));
  assert.deepEqual(
    turns.map(({ id, user, answer, status }) => [id, user[0].text, answer?.[0].text, status]),
    [
      ['m1', 'Hello', 'Hi', 'done'],
      ['m2', 'Again', undefined, 'streaming'],
    ],
  );
});

test('Stop cancels by message until the root is known, and asks again while there is no run', () => {
  const early = new Decoding('agentflow');
  const request = agentflow.cancel(early.context({ endpoint }));
  assert.deepEqual([request.url, request.patient], [`${API}/cancel/conversation-message`, true]);
  assert.deepEqual(request.body, { conversation_id: 'c1', message_id: 'm1' });
  assert.equal(request.read({ success: false }), request);
  assert.equal(agentflow.cancel(run().context({ endpoint })).url, `${API}/cancel/r`);
});

test('cancelling one call never uses a route that would stop the whole run', () => {
  const url = (cancel, callId) => agentflow.cancel(run().context({ endpoint, routes: { cancel } }), callId).url;
  assert.deepEqual([url('/stop'), url('/stop/{id}', 't'), url('/stop', 't')], ['/stop', '/stop/t', `${API}/cancel/t`]);
});

test('an id from the wire stays one segment of a URL', () => {
  for (const call of ['..', '.', '../all', 'a?b#c', '\ud800', '$&']) {
    const url = new URL(agentflow.cancelTarget(run().context({ endpoint }), { call }).url);
    assert.match(url.pathname + url.search + url.hash, /^\/api\/v1\/cancel\/[^/?#]+$/);
  }
});

test('a direct run carries its key, and its result need not be text', () => {
  const request = agentflow.direct({}, { url: '/tools/count', input: { aisle: 1 }, idempotencyKey: 'k' });
  assert.deepEqual(plain(request.body), { stream: true, aisle: 1, idempotency_key: 'k' });
  const answer = run(root('end', { result: { count: 4 } }));
  assert.deepEqual(answer.pick('r', 'status', 'output'), ['done', { count: 4 }]);
});
