// What a visitor reads of each failure, from the server's reply to the sentence on screen.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { explain, explainUndelivered } from '../../../src/elements/common/explain.ts';
import { labelsOf } from '../../support/labels.js';
import { FakeStream, page as htmlPage, reply, sse } from './fakes.js';
import { scene, streamOf } from './scene.js';

const labels = labelsOf.en;
const SECRET = 'Incorrect API key provided: sk-proj-4711';
const KIND = 'Your plan has ended';

const body = (status, type, text) => new FakeStream({ status, headers: { 'content-type': type } }).write(text).close();
const n8nError = () => reply(200, { type: 'error', content: SECRET, metadata: { nodeId: 'agent' } });

async function problemAfter(protocol, answer) {
  const { world, page } = await scene(Array(8).fill(answer), { protocol });
  await page.send('Hi');
  await world.settle();
  return page.messages.at(-1).error;
}

// prettier-ignore
const FOR_DEVELOPERS = [
  ['a 500 as text', 'ai-sdk', () => body(500, 'text/plain', `Error: ${SECRET}\n    at run (/srv/app.js:4)`), 'unavailable'],
  ['a 500 as JSON', 'ai-sdk', () => reply(500, { message: SECRET }), 'unavailable'],
  ['a 503 as JSON', 'ai-sdk', () => reply(503, { message: SECRET }), 'busy'],
  ['a 401', 'ai-sdk', () => reply(401, { error: { message: SECRET } }), 'signIn'],
  ['a 400 as text', 'ai-sdk', () => body(400, 'text/plain', SECRET), 'unavailable'],
  ["n8n's error", 'n8n', n8nError, 'tryAgain'],
  ["OpenAI's error", 'openai', () => sse([{ error: { message: SECRET } }]), 'tryAgain'],
  ["Flow AI's error", 'flowai', () => sse([{ type: 'error', error: { message: SECRET } }]), 'tryAgain'],
];

for (const [name, protocol, answer, label] of FOR_DEVELOPERS) {
  test(`the words of ${name} are for the developer alone`, async () => {
    const problem = await problemAfter(protocol, answer);
    assert.equal(explain({ labels }, problem), labels[label]);
    assert.match(explain({ labels, operations: true }, problem), /sk-proj-4711/);
  });
}

// prettier-ignore
const FOR_VISITORS = [
  ['a 400', 'ai-sdk', () => reply(400, { error: KIND }), `${KIND}\n${labels.tryAgain}`, 'unavailable'],
  ['a 403', 'ai-sdk', () => reply(403, { detail: KIND }), `${KIND}\n${labels.forbidden}`, 'forbidden'],
  ['a 429', 'ai-sdk', () => reply(429, { message: KIND }), `${KIND}\n${labels.busy}`, 'busy'],
  ["the AI SDK's error", 'ai-sdk', () => sse([{ type: 'error', errorText: KIND }]), KIND, 'tryAgain'],
  ["AG-UI's error", 'ag-ui', () => sse([{ type: 'RUN_ERROR', message: KIND }]), KIND, 'tryAgain'],
];

for (const [name, protocol, answer, shown, label] of FOR_VISITORS) {
  test(`the words of ${name} are shown, unless server errors are hidden`, async () => {
    const problem = await problemAfter(protocol, answer);
    assert.equal(explain({ labels }, problem), shown);
    assert.equal(explain({ labels, hideServerErrors: true }, problem), labels[label]);
  });
}

test('an error event with only a code is told in the language of the chat', async () => {
  const problem = await problemAfter('ag-ui', () => sse([{ type: 'RUN_ERROR', code: 'E_UPSTREAM' }]));
  assert.equal(explain({ labels: labelsOf.ja }, problem), labelsOf.ja.tryAgain);
});

test("a firewall's 403 is no reason to sign in, and the host still hears unauthorized", async () => {
  const problem = await problemAfter('ai-sdk', () => htmlPage(403));
  assert.equal(explain({ labels }, problem), labels.forbidden);
  assert.equal(problem.code, 'unauthorized');
});

test("no server's words are shown of what an earlier release stored", () => {
  const refused = { code: 'http', message: `/chat answered 500 (${SECRET}).`, said: SECRET };
  assert.equal(explain({ labels }, refused), labels.unavailable);
  assert.equal(explain({ labels }, { code: 'agent', message: SECRET }), labels.tryAgain);
  assert.equal(explainUndelivered({ labels }, { error: refused.message, said: SECRET }), labels.unconfirmed);
});

test('a problem of a later release is told by its code', () => {
  const problem = { code: 'unauthorized', message: 'New', situation: 'unheardOf' };
  assert.equal(explain({ labels }, problem), labels.signIn);
});

for (const [status, message, shown] of [
  [500, SECRET, labels.unavailable],
  [401, SECRET, labels.signIn],
  [422, KIND, `${KIND}\n${labels.tryAgain}`],
]) {
  test(`a decision that gets ${status} is explained as a message would be`, async () => {
    const asking = streamOf([{ type: 'approval-required', data: { id: 'ask' } }]);
    const { world, page } = await scene([asking, reply(status, { message })]);
    const turnId = await page.send('Hi');
    await world.clock.advance(100);
    await page.command({ type: 'decide', turnId, partId: 'approval:ask', decision: { approved: true } });
    await world.clock.advance(5000);
    assert.equal(explainUndelivered({ labels }, page.messages.at(-1).parts.at(-1)), shown);
  });
}
