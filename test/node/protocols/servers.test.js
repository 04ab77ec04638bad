// Ways of a vendor's server that its player does not have, through the real engine.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { textOf } from '../../../src/model/parts.ts';
import { FakeStream, FakeWorld, ORIGIN, reply, sse } from '../engine/fakes.js';

/** Sends a message to a server that gives these replies in turn. A missing one loses the connection. */
async function converse(config, ...replies) {
  const world = new FakeWorld(({ method }) => {
    const next = method === 'HEAD' ? reply(405) : replies.shift();
    return typeof next === 'function' ? next() : (next ?? Promise.reject(new TypeError('Lost')));
  });
  const page = await world.openPage(config);
  const turnId = await page.send('Go');
  await world.clock.advance(20_000);
  return {
    async command(body) {
      await page.command({ turnId, ...body });
      await world.clock.advance(20_000);
    },
    page,
    clock: world.clock,
    answer: () => [page.messages[1].status, textOf(page.messages[1].parts)],
    requests: () =>
      world.requests
        .filter(({ method }) => method !== 'HEAD')
        .map(({ method, url }) => `${method} ${url.slice(ORIGIN.length).replace(/[\da-f-]{36}/, 'id')}`),
  };
}

const inkeep = { protocol: 'inkeep', endpoint: `${ORIGIN}/run/api/chat` };
const delta = (delta) => ({ type: 'text-delta', id: 't', delta });
const asked = [
  delta('May I? '),
  { type: 'tool-input-available', toolCallId: 'c', toolName: 'pay', input: {} },
  { type: 'tool-approval-request', toolCallId: 'c', approvalId: 'p' },
];
const rest = [{ type: 'tool-output-available', toolCallId: 'c', output: 1 }, delta('Paid.')];
const approve = { type: 'decide', partId: 'approval:c', decision: { approved: true } };

test('a durable Inkeep run goes on in the reply to its approval, or else by its replay', async () => {
  const cut = () => new FakeStream().send(rest[0]).drop();
  for (const replies of [
    [sse(rest)],
    [reply(200, { success: true }), sse([...asked, ...rest])],
    [cut(), sse([...asked, ...rest])],
  ]) {
    const chat = await converse(inkeep, sse(asked), ...replies);
    assert.deepEqual(chat.answer(), ['waiting', 'May I? ']);
    await chat.command(approve);
    assert.deepEqual([chat.answer(), chat.requests().length], [['done', 'May I? Paid.'], 1 + replies.length]);
  }
});

test('a durable Inkeep run whose replay stops at the approval gets the rest from the history', async () => {
  const stored =
    (...answers) =>
    () => {
      const { id } = chat.page.messages[0];
      const messages = [
        { id, role: 'user', content: 'Go' },
        ...answers.map((content) => ({ role: 'assistant', content })),
      ];
      return reply(200, { data: { messages } });
    };
  let chat;
  for (const arrived of [[], rest]) {
    const cut = arrived.reduce((stream, frame) => stream.send(frame), new FakeStream()).drop();
    const tries = [stored(), stored('May I? '), stored('May I? Paid. Thanks.')].flatMap((page) => [sse(asked), page]);
    chat = await converse(inkeep, sse(asked), cut, ...tries);
    const shown = [];
    chat.page.chat.on('change', () => shown.push(chat.answer()[1]));
    await chat.command(approve);
    assert.deepEqual([chat.answer(), chat.page.problems], [['done', 'May I? Paid. Thanks.'], []]);
    assert.deepEqual(shown, shown.toSorted(), 'The text never shrinks');
    assert.equal(chat.requests().filter((request) => request.startsWith('POST')).length, 2);
  }
});

test('an Inkeep server that has no message ids is not sent a message twice', async () => {
  for (const [opening, posts] of [
    [[], 2],
    [[{ type: 'start', messageId: 'a' }], 3],
  ]) {
    const lost = [undefined, ...(opening.length ? [sse([delta('Two')])] : Array(5).fill(() => reply(404)))];
    const chat = await converse(inkeep, sse([...opening, delta('One'), '[DONE]']), ...lost);
    await chat.page.send('Again');
    await chat.clock.advance(60_000);
    assert.equal(chat.requests().filter((request) => request.startsWith('POST')).length, posts);
    assert.equal(chat.page.messages.at(-1).status, opening.length ? 'done' : 'interrupted');
  }
});

test('an Inkeep stream is read on after an error operation', async () => {
  const stream = new FakeStream()
    .send({ type: 'start' })
    .send({ type: 'data-operation', data: { type: 'error', message: 'Slow' } });
  const chat = await converse(inkeep, stream);
  stream.send(delta('Here it is.')).send('[DONE]');
  await chat.clock.advance(1000);
  assert.deepEqual([chat.answer(), chat.page.problems], [['done', 'Here it is.'], []]);
});

test('Inkeep’s 409 after a lost reply joins the run, although its first resume is too early', async () => {
  const answer = (text) => sse([{ type: 'start' }, delta(text), '[DONE]']);
  const chat = await converse(inkeep, answer('First'), undefined, reply(409), reply(204), answer('Once'));
  await chat.page.send('Again');
  await chat.clock.advance(20_000);
  const { status, parts } = chat.page.messages[3];
  assert.deepEqual([status, textOf(parts)], ['done', 'Once']);
  assert.deepEqual(chat.requests().slice(3), Array(2).fill('GET /run/v1/conversations/id/stream'));
});

const zeta = { protocol: 'zeta-alpha', endpoint: `${ORIGIN}/stream?tenant=t`, body: { stateful: true } };
const says = (content) => new FakeStream().send({ sender: 'bot', content }, { event: 'new_message', id: 'z:3' });

test('a Zeta Alpha turn whose reply was lost is found by its session, and not sent again', async () => {
  const chat = await converse(
    zeta,
    undefined,
    reply(200, { message_id: 'z', status: 'running' }),
    says('Once').close(),
  );
  assert.deepEqual(chat.answer(), ['done', 'Once']);
  assert.deepEqual(chat.requests(), [
    'POST /stream?tenant=t',
    'GET /stream/status?tenant=t&session_id=id',
    'GET /stream/z?tenant=t&start_index=0&session_id=id',
  ]);
});

test('Zeta Alpha’s 409 joins the turn that it names', async () => {
  const chat = await converse(zeta, reply(409, { detail: { message_id: 'z' } }), says('Joined').close());
  assert.deepEqual(chat.answer(), ['done', 'Joined']);
});

test('Retry restarts a dead Zeta Alpha turn from its checkpoint', async () => {
  const chat = await converse(
    zeta,
    says('Half').send({ reason: 'dead' }, { event: 'stream_status' }),
    says('Half, whole').close(),
  );
  assert.deepEqual(chat.answer(), ['interrupted', 'Half']);
  await chat.command({ type: 'retry' });
  assert.deepEqual(
    [chat.answer(), chat.requests()[1]],
    [['done', 'Half, whole'], 'POST /stream?tenant=t&resume=true&message_id=z'],
  );
});

test('a stored AI SDK conversation can be answered where it waits, and its older requests are closed', async () => {
  const waiting = (id) => [
    { id: `m${id}`, role: 'user', parts: [{ type: 'text', text: 'Go' }] },
    {
      id: `a${id}`,
      role: 'assistant',
      parts: [{ type: 'tool-pay', toolCallId: id, input: {}, state: 'approval-requested', approval: { id } }],
    },
  ];
  const world = new FakeWorld(({ method, path }) => {
    if (method === 'POST') return sse([{ type: 'start' }, ...rest, '[DONE]']);
    return path === '/history' ? reply(200, [...waiting('b'), ...waiting('c')]) : reply(204);
  });
  const page = await world.openPage(
    { protocol: 'ai-sdk', routes: { history: `${ORIGIN}/history` } },
    { conversationId: 'old' },
  );
  await world.clock.advance(5000);
  await page.command({ ...approve, turnId: 'mc' });
  await world.clock.advance(5000);
  const statuses = (at) => page.messages[at].parts.map(({ status, text }) => status ?? text);
  assert.deepEqual(
    [statuses(1), statuses(3)],
    [
      ['cancelled', 'expired'],
      ['done', 'approved', 'Paid.'],
    ],
  );
});

test("an error of AgentFlow's SSE layer leads to a rejoin", async () => {
  const event = (type, content, seq) => ({ type, content, seq, call_id: 'root', root_call_id: 'root' });
  const chat = await converse(
    { protocol: 'agentflow' },
    sse([event('delta', 'One, ', 0), { type: 'error', content: 'The connection to the queue was lost' }]),
    sse([event('delta', 'two.', 1), event('end', 'One, two.', 2)]),
  );
  assert.deepEqual([chat.answer(), chat.requests().length], [['done', 'One, two.'], 2]);
});

test('an AgentFlow error before any call leads to a rejoin too, and is the cause if no run has started', async () => {
  const error = () => sse([{ type: 'error', content: { message: 'No fuel' } }]);
  const snapshot = (messages) => sse([{ type: 'conversation_snapshot', content: { is_active: false, messages } }]);
  const failed = await converse({ protocol: 'agentflow' }, error(), snapshot([]));
  assert.deepEqual(failed.page.problems, [{ code: 'agent', message: 'No fuel' }]);

  const world = new FakeWorld(({ method }) => {
    if (method === 'POST') return error();
    return snapshot([
      { id, role: 'user', content: 'Go' },
      { role: 'assistant', content: 'Fine.' },
    ]);
  });
  const page = await world.openPage({ protocol: 'agentflow' });
  const id = await page.send('Go');
  await world.settle();
  assert.deepEqual([page.messages[1].status, textOf(page.messages[1].parts)], ['done', 'Fine.']);
});

test('the error line of an older llama.cpp server fails the answer with its message', async () => {
  const line = 'error: {"code":400,"message":"The context is full","type":"invalid_request_error"}\n\n';
  const chat = await converse({ protocol: 'openai' }, new FakeStream().write(line).send('[DONE]').close());
  assert.deepEqual(chat.page.problems, [{ code: 'agent', message: 'The context is full' }]);
});
