// A request that a server will always refuse is not repeated, and does not spoil later messages.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { reply, sse } from './fakes.js';
import { delta, FINISH, scene, transcript } from './scene.js';

const FULL = "This model's maximum context length is 4096 tokens. However, your messages resulted in 5000 tokens.";
const NO_CREDIT = { error: { message: 'You exceeded your current quota.', code: 'insufficient_quota' } };
const QUOTA_SENTENCE =
  'You exceeded your current quota, please check your plan and billing details. For more information on this error, read the docs.';
const LONG = 'long '.repeat(300);
const PICTURE = { id: 'file:0', type: 'file', url: 'data:image/png;base64,QUJD', mediaType: 'image/png' };

const answer = (words) => sse([delta(words), FINISH]);
const carries = ({ body }, what) => JSON.stringify(body).includes(what);
const errorOf = ({ page }) => page.messages.at(-1).error;
const offersNewConversation = ({ page }) => !!page.view.turns.at(-1).run.outgrown;

async function ask({ world, page }, words, ...files) {
  await page.command({
    type: 'send',
    turnId: words.slice(0, 9),
    parts: [{ id: 'text', type: 'text', text: words }, ...files],
  });
  await world.settle(120_000);
}

for (const [server, [status, body]] of Object.entries({
  OpenAI: [400, { error: { message: 'Too long.', code: 'context_length_exceeded' } }],
  "OpenAI's limit for one string": [400, { error: { message: "Invalid 'input[3].output': string too long." } }],
  "OpenAI's limit for each minute": [429, { error: { message: 'Request too large for m on tokens per min (TPM).' } }],
  'llama.cpp': [400, { error: { code: 400, message: 'No room', type: 'exceed_context_size_error' } }],
  vLLM: [400, { object: 'error', message: FULL }],
  Gemini: [400, [{ error: { message: 'The input token count (9) exceeds the maximum number of tokens allowed' } }]],
  OpenRouter: [502, { error: { message: 'Error', metadata: { raw: '{"error":{"message":"prompt is too long"}}' } } }],
  'a route that throws': [500, { detail: FULL }],
})) {
  test(`a full context window calls for a new conversation: ${server}`, async () => {
    const played = await scene([answer(LONG), reply(status, body)], { protocol: 'ai-sdk' });
    await ask(played, 'First');
    await ask(played, 'Second');
    const { label, message, forVisitor } = errorOf(played);
    assert.deepEqual([label, forVisitor, offersNewConversation(played)], ['outgrown', undefined, true]);
    assert.match(message, new RegExp(`answered ${status} \\(.+\\)\\. .*Start a new conversation`));
    assert.equal(played.asked.length, 2);
  });
}

const FAILURES = {
  'ai-sdk': (message) => [{ type: 'error', errorText: message }],
  'ag-ui': (message) => [{ type: 'RUN_STARTED' }, { type: 'RUN_ERROR', message }],
  openai: (message) => [{ error: { message } }],
  'openai-responses': (message) => [{ type: 'response.failed', response: { error: { message } } }],
};

for (const [protocol, failure] of Object.entries(FAILURES)) {
  test(`${protocol}: a message that alone fills the window inside a stream is blamed, and left out`, async () => {
    const played = await scene([sse(failure(FULL)), sse(failure('Other'))], { protocol });
    await ask(played, LONG);
    const { label, forVisitor } = errorOf(played);
    assert.deepEqual([label, forVisitor, offersNewConversation(played)], ['tooMuch', undefined, false]);
    await ask(played, 'Short');
    assert.deepEqual(
      played.asked.map((request) => carries(request, 'long')),
      [true, false],
    );
  });

  test(`${protocol}: no credit inside a stream tells the visitor to come back later`, async () => {
    const played = await scene([sse(failure(JSON.stringify(NO_CREDIT)))], { protocol });
    await ask(played, 'Hello');
    const { situation, forVisitor, message } = errorOf(played);
    assert.deepEqual([situation, forVisitor, played.asked.length], ['unavailable', undefined, 1]);
    assert.match(message, /no credit left/);
  });
}

test('a full window inside a stream calls for a new conversation', async () => {
  const played = await scene([answer(LONG), sse(FAILURES['ai-sdk'](FULL))], { protocol: 'ai-sdk' });
  await ask(played, 'First');
  await ask(played, 'Second');
  assert.deepEqual([errorOf(played).label, offersNewConversation(played), played.asked.length], ['outgrown', true, 2]);
});

test('a server that keeps the conversation, and with it a message that failed, calls for a new one', async () => {
  const full = () => sse([{ type: 'error', error: FULL }]);
  const played = await scene([full, full]);
  await ask(played, LONG);
  assert.equal(errorOf(played).label, 'tooMuch');
  await ask(played, 'Short');
  assert.deepEqual([errorOf(played).label, offersNewConversation(played), played.asked.length], ['outgrown', true, 2]);
});

const TOOL = [
  { type: 'tool-input-available', toolCallId: 'call', toolName: 'search', input: {} },
  { type: 'tool-output-available', toolCallId: 'call', output: { found: `START${'x '.repeat(5000)}END` } },
];

test("a server's long result that failed its run goes on only as its start", async () => {
  const played = await scene([sse([...TOOL, ...FAILURES['ai-sdk'](FULL)]), answer('Fine')], { protocol: 'ai-sdk' });
  await ask(played, 'Search');
  assert.deepEqual([errorOf(played).label, played.asked.length], ['tryAgain', 1]);
  played.world.kill();
  await ask(played, 'Next');
  const [, next] = played.asked;
  assert.deepEqual([carries(next, 'START'), carries(next, 'END'), carries(next, 'too long')], [true, false, true]);
  assert.match(JSON.stringify(played.page.messages[1]), /END/);
});

test('where the server hides its errors, a long result is shortened after the second', async () => {
  const hidden = FAILURES['ai-sdk']('An error occurred.');
  const played = await scene([sse([...TOOL, ...hidden]), sse(hidden), answer('Fine')], { protocol: 'ai-sdk' });
  for (const words of ['Search', 'Next', 'Last']) await ask(played, words);
  assert.deepEqual(
    played.asked.map((request) => carries(request, 'END')),
    [false, true, false],
  );
});

test('a full window costs earlier long results first, and the message goes again by itself', async () => {
  const limited = (request) => (carries(request, 'END') ? reply(400, { message: FULL }) : answer('Fine'));
  const played = await scene([sse([...TOOL, delta('Found'), FINISH]), limited, limited], { protocol: 'ai-sdk' });
  await ask(played, 'Search');
  await ask(played, 'Next');
  assert.deepEqual([transcript(played.page).at(-1), played.asked.length], ['done: Fine', 3]);
});

test('a result that the model has answered stays whole after a 400 with another cause', async () => {
  const played = await scene([sse([...TOOL, delta('Found'), FINISH]), reply(400), answer('Fine')], {
    protocol: 'ai-sdk',
  });
  for (const words of ['Search', 'Next', 'Last']) await ask(played, words);
  assert.ok(carries(played.asked[2], 'END'));
});

for (const [server, [status, body]] of Object.entries({
  OpenAI: [429, NO_CREDIT],
  "OpenAI's sentence with no code": [429, { message: QUOTA_SENTENCE }],
  Anthropic: [400, { error: { message: 'Your credit balance is too low to access the API.' } }],
  LiteLLM: [429, { error: { message: 'Budget has been exceeded!', type: 'budget_exceeded' } }],
})) {
  test(`no credit fails at once, costs no file, and Retry works once there is some: ${server}`, async () => {
    const drawn = sse([{ type: 'start' }, { ...PICTURE }, FINISH]);
    const played = await scene([drawn, reply(status, body), reply(status, body), answer('Fine')], {
      protocol: 'ai-sdk',
    });
    const { world, page, asked } = played;
    await ask(played, 'Draw');
    await ask(played, 'More');
    assert.deepEqual(
      [asked.length, errorOf(played).situation, errorOf(played).forVisitor],
      [2, 'unavailable', undefined],
    );
    for (const count of [3, 4]) {
      await world.during(page.chat.retry());
      await world.settle();
      assert.equal(asked.length, count);
    }
    assert.deepEqual([transcript(page).at(-1), carries(asked[3], 'QUJD')], ['done: Fine', true]);
  });
}

test("Gemini's limit for each minute, which also speaks of quota and billing, is waited for", async () => {
  const message = 'You exceeded your current quota, please check your plan and billing details. Please retry in 3s.';
  const played = await scene([reply(429, [{ error: { message } }]), answer('Fine')], { protocol: 'ai-sdk' });
  await ask(played, 'Hello');
  assert.equal(transcript(played.page).at(-1), 'done: Fine');
});

for (const [server, [body, cause]] of Object.entries({
  Gemini: [[{ error: { code: 400, message: 'API key not valid.' } }], '(API key not valid.)'],
  FastAPI: [{ detail: [{ loc: ['body', 'id'], msg: 'Field required', input: FULL }] }, '(body.id: Field required)'],
  OpenRouter: [
    { error: { message: 'Provider returned error', metadata: { raw: '{"error":{"message":"No signature"}}' } } },
    '(Provider returned error: No signature)',
  ],
})) {
  test(`the developer, and not the visitor, reads the cause in an error of ${server}`, async () => {
    const played = await scene([reply(400, body)], { protocol: 'openai' });
    await ask(played, 'Hello');
    const { message, forVisitor = '', label } = errorOf(played);
    assert.ok(message.includes(cause), message);
    assert.doesNotMatch(forVisitor, /key|required|signature/);
    assert.equal(label, undefined);
  });
}

test('an error inside a stream has the cause that OpenRouter keeps in its metadata', async () => {
  const error = { message: 'Provider returned error', metadata: { raw: 'Overloaded' } };
  const played = await scene([sse([{ error }])], { protocol: 'openai' });
  await ask(played, 'Hello');
  assert.equal(errorOf(played).message, 'Provider returned error: Overloaded');
});
