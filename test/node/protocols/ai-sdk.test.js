import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import * as ai6 from 'ai';
import { MockLanguageModelV3 } from 'ai/test';
import * as ai7 from 'ai7';
import { MockLanguageModelV4 } from 'ai7/test';
import { z } from 'zod';
import { Decoding, plain, protocolNamed } from '../../support/decode.js';

const aiSdk = protocolNamed('ai-sdk');
const run = (...frames) => new Decoding('ai-sdk').feed({ type: 'start', messageId: 'a1' }, ...frames);
const prose = (kind, delta, more) => [
  { type: `${kind}-start`, id: '0' },
  { type: `${kind}-delta`, id: '0', delta },
  { type: `${kind}-end`, id: '0', ...more },
];
const step = { type: 'start-step' };
const input = (toolCallId, more) => ({
  type: 'tool-input-available',
  toolCallId,
  toolName: 'pay',
  input: { sum: 3 },
  ...more,
});
const output = (toolCallId, output, more) => ({ type: 'tool-output-available', toolCallId, output, ...more });
const nextSend = (...history) => aiSdk.send(new Decoding('ai-sdk', { id: 'm2' }).context({ history }));

for (const [version, ai, Model] of [
  [6, ai6, MockLanguageModelV3],
  [7, ai7, MockLanguageModelV4],
]) {
  describe(`against ai ${version}`, () => {
    const finish = (unified) => ({
      type: 'finish',
      finishReason: { unified },
      usage: { inputTokens: {}, outputTokens: {} },
    });
    const signed = { providerMetadata: { mock: { signature: 's' } } };
    const ask = [
      ...prose('reasoning', 'Hm', signed),
      { type: 'tool-call', toolCallId: 'c', toolName: 'pay', input: '{"sum":3}', ...signed },
      finish('tool-calls'),
    ];
    const reply = [...prose('text', 'Settled'), finish('stop')];

    /** A server of the real package. It feeds its chunks to `answer`, and notes what its model and tool were given. */
    function startServer() {
      const server = { paid: 0, prompts: [] };
      const tools = {
        pay: ai.tool({ inputSchema: z.object({ sum: z.number() }), needsApproval: true, execute: () => ++server.paid }),
      };
      server.post = async (request, script, answer) => {
        const messages = await ai.validateUIMessages({ messages: plain(request.body.messages), tools });
        const doStream = async ({ prompt }) => {
          server.prompts.push(prompt);
          return { stream: ai.simulateReadableStream({ chunks: script }) };
        };
        const result = ai.streamText({
          model: new Model({ doStream }),
          tools,
          messages: await ai.convertToModelMessages(messages),
        });
        for await (const chunk of result.toUIMessageStream({
          originalMessages: messages,
          generateMessageId: () => 'a1',
        })) {
          answer.feed(chunk);
        }
        assert.deepEqual([answer.ending, answer.skipped, answer.all('data')], [{ status: 'done' }, [], []]);
        return answer;
      };
      server.begin = (answer = new Decoding('ai-sdk')) => server.post(aiSdk.send(answer.context()), ask, answer);
      return server;
    }

    for (const status of ['approved', 'denied']) {
      test(`an approval that is ${status} goes on in the same answer, and the next message does not repeat it`, async () => {
        const server = startServer();
        const answer = await server.begin();
        const decided = answer.decide('approval:c', { status, reason: 'Because' });
        await server.post(aiSdk.respond(answer.context(), [decided]), reply, answer);
        assert.deepEqual([answer.shape, answer.text], [['reasoning', 'tool', 'approval', 'text'], 'Settled']);
        assert.equal(answer.part('c').status, status === 'approved' ? 'done' : 'denied');

        await server.post(nextSend(answer), reply, new Decoding('ai-sdk'));
        assert.equal(server.paid, status === 'approved' ? 1 : 0);
        const prompt = server.prompts.at(-1);
        assert.deepEqual(
          prompt.map(({ role }) => role),
          ['user', 'assistant', 'tool', 'assistant', 'user'],
        );
        assert.deepEqual(
          prompt[1].content.map((part) => part.providerOptions),
          Array(2).fill(signed.providerMetadata),
        );
      });
    }

    test('an approval left unanswered does not block the next message', async () => {
      const server = startServer();
      const answer = await server.begin();
      answer.decide('approval:c', { status: 'expired' });
      assert.equal((await server.post(nextSend(answer), reply, new Decoding('ai-sdk'))).text, 'Settled');
      assert.equal(server.paid, 0);
    });

    test('every kind of part goes back in a form that the package accepts', async () => {
      const answer = run(
        step,
        { type: 'tool-input-start', toolCallId: 'cut', toolName: 'pay' },
        { type: 'tool-input-error', toolCallId: 'bad', toolName: 'pay', input: '{', errorText: 'Not JSON' },
        input('any', { dynamic: true, title: 'Paying' }),
        output('any', null),
        input('hosted', { providerExecuted: true }),
        output('hosted', 1),
        { type: 'source-url', sourceId: 's', url: 'https://host.test/' },
        { type: 'source-document', sourceId: 'd', mediaType: 'text/plain', title: 'Notes' },
        { type: 'file', url: 'data:image/png;base64,QQ==', mediaType: 'image/png' },
        { type: 'data-map', data: { zoom: 2 } },
        { type: 'message-metadata', messageMetadata: { a: 1 } },
        ...(version === 7
          ? [
              { type: 'reasoning-file', url: 'data:image/png;base64,QQ==', mediaType: 'image/png' },
              { type: 'custom', kind: 'mock.note' },
              { type: 'steering-message', id: 'more', parts: [{ type: 'text', text: 'Faster' }] },
            ]
          : []),
      );
      const { messages } = plain(nextSend(answer, run()).body);
      assert.deepEqual(
        [messages.map(({ role }) => role), messages[1].parts.length],
        [['user', 'assistant', 'user', 'assistant', 'user'], answer.parts.length],
      );
      const model = await ai.convertToModelMessages(await ai.validateUIMessages({ messages }));
      const ids = (type) =>
        model
          .flatMap(({ content }) => content)
          .filter((part) => part.type === type)
          .map((part) => part.toolCallId)
          .sort();
      assert.deepEqual([ids('tool-call'), ids('tool-result')], Array(2).fill(['any', 'bad', 'cut', 'hosted']));
    });
  });
}

test('every start opens a new part, even with a used id, and open parts can interleave', () => {
  const [open, ...rest] = prose('text', 'A');
  const answer = run(
    open,
    { type: 'text-start', id: '1' },
    { type: 'text-delta', id: '1', delta: 'B' },
    ...rest,
    ...prose('text', 'C'),
  );
  assert.deepEqual(
    answer.parts.map(({ text }) => text),
    ['A', 'B', 'C'],
  );
});

test('a later step can use a call’s id again', () => {
  const answer = run(step, input('c'), output('c', 1), step, input('c'), output('c', 2));
  assert.deepEqual(
    answer.parts.map(({ output }) => output),
    [1, 2],
  );
});

test('streamed arguments and preliminary output give way to the final ones', () => {
  const answer = run(
    { type: 'tool-input-start', toolCallId: 'c', toolName: 'pay' },
    { type: 'tool-input-delta', toolCallId: 'c', inputTextDelta: '{"s' },
  );
  assert.equal(answer.part('c').inputText, '{"s');
  answer.feed(input('c'), output('c', 1, { preliminary: true }));
  assert.deepEqual(answer.pick('c', 'inputText', 'partial', 'status'), [undefined, [1], 'running']);
  assert.deepEqual(answer.feed(output('c', 2)).pick('c', 'partial', 'output', 'status'), [undefined, 2, 'done']);
});

test('reset-step removes the parts of the current step only', () => {
  const asked = { type: 'tool-approval-request', toolCallId: 'c', approvalId: 'p' };
  const answer = run(
    step,
    ...prose('text', 'A'),
    step,
    ...prose('text', 'B'),
    input('c'),
    asked,
    { type: 'reset-step' },
    ...prose('text', 'C'),
  );
  assert.deepEqual(
    answer.parts.map(({ text }) => text),
    ['A', 'C'],
  );
});

test('an automatic approval is never offered to the person', () => {
  const answer = run(input('c'), {
    type: 'tool-approval-request',
    toolCallId: 'c',
    approvalId: 'p',
    isAutomatic: true,
  });
  assert.equal(answer.part('approval:c').status, 'bypassed');
  answer.feed({ type: 'tool-approval-response', approvalId: 'p', approved: false, reason: 'Policy' });
  assert.deepEqual(answer.pick('approval:c', 'status', 'reason'), ['denied', 'Policy']);
});

test('an approval goes back with the fields that came with it', () => {
  const answer = run(input('c'), {
    type: 'tool-approval-request',
    toolCallId: 'c',
    approvalId: 'p',
    signature: 's',
    approvalDescriptor: 1,
    reason: 'Why',
  });
  const { body } = plain(aiSdk.respond(answer.context(), [answer.decide('approval:c', { status: 'approved' })]));
  assert.deepEqual(body.messages[1].parts[0].approval, {
    id: 'p',
    signature: 's',
    descriptor: 1,
    requestReason: 'Why',
    approved: true,
  });
  assert.deepEqual([body.messageId, body.messages[1].id], ['a1', 'a1']);
});

test('data parts update by id, and transient ones are neither shown nor sent back', () => {
  const answer = run(
    { type: 'data-map', id: 'x', data: 1 },
    { type: 'data-map', id: 'x', data: 2 },
    { type: 'data-tick', data: 3, transient: true },
  );
  assert.deepEqual(answer.shape, ['data']);
  assert.deepEqual(plain(nextSend(answer).body.messages[1].parts), [
    { type: 'data-map', id: 'x', data: 2 },
    { type: 'text', text: '[No answer was given.]' },
  ]);
});

test('citations become sources', () => {
  const citations = [{ source: { sourceType: 'url', id: 's', url: 'https://host.test/' }, citedText: 'So' }];
  assert.deepEqual(run(...prose('text', 'A', { citations })).pick('source:s', 'url', 'excerpt'), [
    'https://host.test/',
    'So',
  ]);
});

test('each ending gives its status', () => {
  const endings = [
    { type: 'abort' },
    { type: 'error', errorText: 'No' },
    { type: 'finish', finishReason: 'error' },
    { type: 'finish' },
    '[DONE]',
  ];
  assert.deepEqual(
    endings.map((frame) => run(frame).ending.status),
    ['stopped', 'failed', 'failed', 'done', 'done'],
  );
  assert.equal(run({ type: 'finish' }, step).ending, undefined);
});

test('a stored answer is adopted without doubling what streamed', () => {
  const frames = [
    { type: 'data-tick', data: 1, transient: true },
    step,
    input('c'),
    output('c', 1),
    { type: 'file', url: 'data:,', mediaType: 'text/plain' },
    step,
    ...prose('text', 'Whole'),
  ];
  const whole = run(...frames);
  const [turn] = aiSdk.readHistory(plain(nextSend(whole).body), whole.context()).turns;
  const cut = run(...frames.slice(0, 5));
  cut.write((out) => out.adopt(turn.answer, true));
  assert.deepEqual([turn.id, turn.state.messageId, cut.shape, cut.text], ['m1', 'a1', whole.shape, 'Whole']);
});

test('a denied call stays denied when a result follows', () => {
  const answer = new Decoding('ai-sdk').feed(
    { type: 'tool-input-available', toolCallId: 'c', toolName: 'pay', input: {} },
    { type: 'tool-approval-request', toolCallId: 'c', approvalId: 'p' },
  );
  answer.decide('approval:c', { status: 'denied' });
  answer.feed({ type: 'tool-output-available', toolCallId: 'c', output: 'The person said no' });
  assert.equal(answer.part('c').status, 'denied');
});
