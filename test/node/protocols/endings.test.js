// An answer that ended badly does not look whole, and does not spoil the next request.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Decoding, plain, protocolNamed } from '../../support/decode.js';

const said = { type: 'TEXT_MESSAGE_CHUNK', messageId: 'a', delta: 'Half' };
const agUi = (metadata) => ['ag-ui', { type: 'RUN_STARTED' }, said, { type: 'RUN_FINISHED', metadata }];

const FINISHES = {
  openai: (finish_reason) => ['openai', { choices: [{ delta: { content: 'Half' }, finish_reason }] }],
  'ai-sdk': (finishReason) => [
    'ai-sdk',
    { type: 'text-delta', id: 't', delta: 'Half' },
    { type: 'finish', finishReason },
  ],
  flowai: (finishReason) => ['flowai', { type: 'text', text: 'Half' }, { type: 'finish', finishReason }],
  CopilotKit: (finishReason) => agUi({ finishReason }),
  'TanStack AI': (finishReason) => agUi({ tanstack: { finishReason } }),
};

const play = ([protocol, ...frames]) => new Decoding(protocol).feed(...frames);

for (const [server, framesFor] of Object.entries(FINISHES)) {
  test(`${server}: any finish reason that is not a normal one leaves a note, or fails`, () => {
    const outcomeOf = (reason) => {
      const answer = play(framesFor(reason));
      return [answer.text, answer.ending.status, answer.part('cut-short')?.data.reason];
    };
    for (const reason of ['stop', 'tool_calls', 'tool-calls'])
      assert.deepEqual(outcomeOf(reason), ['Half', 'done', undefined]);
    for (const reason of ['length', 'other', 'novel']) assert.deepEqual(outcomeOf(reason), ['Half', 'done', reason]);
    for (const reason of ['error', 'content_filter', 'content-filter']) assert.equal(outcomeOf(reason)[1], 'failed');
  });
}

test("a later run's normal finish takes the note away", () => {
  const [, ...second] = agUi({ finishReason: 'stop' });
  assert.equal(
    play(agUi({ finishReason: 'length' }))
      .feed(...second)
      .part('cut-short'),
    undefined,
  );
});

const error = { code: 'overloaded', message: 'Too busy' };

for (const frames of [
  ['openai', { choices: [{ delta: {}, finish_reason: 'error', error }] }],
  ['openai', { error }],
  ['ai-sdk', { type: 'error', errorText: JSON.stringify({ ...error, stack: 'at /srv/app.js' }) }],
  ['flowai', { type: 'error', error }],
  ['ag-ui', { type: 'RUN_ERROR', ...error }],
]) {
  test(`${JSON.stringify(frames)} fails with the server's message, and keeps its code`, () => {
    const answer = play(frames);
    const shown = ['ai-sdk', 'ag-ui'].includes(frames[0]) && { forVisitor: 'Too busy' };
    assert.deepEqual(answer.ending, { status: 'failed', error: { code: 'agent', message: 'Too busy', ...shown } });
    assert.deepEqual([answer.all('data').map(({ data }) => data), answer.shape], [[error], []]);
  });
}

for (const [protocol, frame] of Object.entries({
  openai: { choices: [{ delta: { reasoning: 'Hm' } }] },
  'ai-sdk': { type: 'reasoning-delta', id: 'r', delta: 'Hm' },
  'ag-ui': { type: 'REASONING_MESSAGE_CHUNK', messageId: 'r', delta: 'Hm' },
  'zeta-alpha': { sender: 'bot', content: '', reasoning_summary: 'Hm' },
})) {
  test(`${protocol}: roles alternate after an answer that stopped in its reasoning, or before it`, () => {
    const history = [play([protocol, frame]), new Decoding(protocol, { id: 'm2' })];
    const { body } = plain(protocolNamed(protocol).send(new Decoding(protocol, { id: 'm3' }).context({ history })));
    const messages = (body.messages ?? body.conversation).filter(({ role }) => role !== 'reasoning');
    const isUser = ({ role, sender }) => (role ?? sender) === 'user';
    assert.deepEqual(messages.map(isUser), [true, false, true, false, true]);
    assert.ok(messages.every(({ content, parts }) => content || parts.some(({ type }) => type === 'text')));
  });
}

for (const [protocol, field] of [
  ['openai', 'stream_options'],
  ['ag-ui', 'protocolVersion'],
  ['ag-ui', 'tools'],
]) {
  test(`${protocol}: null in body leaves out ${field}, and any other null stays`, () => {
    const bodyFor = (body) => plain(protocolNamed(protocol).send(new Decoding(protocol).context({ body })).body);
    assert.ok(field in bodyFor({}));
    const sent = bodyFor({ [field]: null, seed: null });
    assert.deepEqual([field in sent, sent.seed], [false, null]);
  });
}

test('ai-sdk: a step that stopped in its reasoning is not sent back, since it would be an empty message', () => {
  const thought = [{ type: 'start-step' }, { type: 'reasoning-delta', id: 'r', delta: 'Hm' }];
  const spoken = [{ type: 'start-step' }, { type: 'text-delta', id: 't', delta: 'One' }];
  for (const frames of [thought, [...spoken, ...thought]]) {
    const history = [play(['ai-sdk', ...frames])];
    const { messages } = protocolNamed('ai-sdk').send(new Decoding('ai-sdk').context({ history })).body;
    assert.deepEqual(
      messages[1].parts.map(({ type }) => type).filter((type) => type !== 'step-start'),
      ['text'],
    );
  }
});
