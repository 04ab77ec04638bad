import assert from 'node:assert/strict';
import { reply } from '../../../support/server.js';
import { ask, DECISIONS, lastAnswer, untilToolAnswered } from '../../frameworks/scenarios.js';
import { forwardTo, useServer } from '../harness.js';
import { KEY } from './server.js';

const server = useServer(import.meta.dirname);

const FULL = {
  message: "This model's maximum context length is 4096 tokens. However, your messages resulted in 9000 tokens.",
  type: 'invalid_request_error',
  code: 'context_length_exceeded',
};
const NO_CREDIT = {
  message:
    'You exceeded your current quota, please check your plan and billing details. For more information on this ' +
    'error, read the docs: https://platform.openai.com/docs/guides/error-codes/api-errors.',
  type: 'insufficient_quota',
  code: 'insufficient_quota',
};

function offerTool(tab, length = 1) {
  return tab.evaluate((chat, length) => {
    chat.tools = { show_order: { description: 'Shows an order', execute: () => 'shown '.repeat(length) } };
  }, length);
}

async function expectError(tab, words, cause) {
  await tab.untilTold(words, cause);
  tab.events.length = 0;
}

const scenarios = {
  async 'a full context window'({ tab, model }) {
    await ask(tab, 'Hello');
    model.script = ({ prompt, response }) => {
      if (prompt === 'More') reply(response, { status: 400, body: { error: FULL } });
    };
    await tab.send('More');
    await expectError(tab, 'This conversation has grown too long.', /Start a new conversation/);
    await tab.click('New conversation');
    await tab.untilTranscript([]);
    assert.equal(model.requests.length, 2);
  },

  async 'a result that is too long'({ tab, model }) {
    model.script = ({ body, response }) => {
      if (JSON.stringify(body).length > 9000) reply(response, { status: 400, body: { error: FULL } });
    };
    await offerTool(tab, 5000);
    await tab.send('Show it');
    assert.deepEqual(await untilToolAnswered(tab), ['show_order: done']);
    assert.match((await tab.untilError()).message, /Have the tool return less/);
    tab.events.length = 0;
    assert.equal(model.requests.length, 3);
  },

  async 'no credit'({ tab, model }) {
    model.script = ({ response }) => reply(response, { status: 429, body: { error: NO_CREDIT } });
    await tab.send('Hello');
    await expectError(tab, 'The assistant is not available right now.', /no credit left/);
    assert.equal(model.requests.length, 1);
    model.script = undefined;
    await tab.click('Retry');
    await tab.untilAnswer('You said: Hello', 'done');
  },
};

async function signedThinking({ tab }) {
  await offerTool(tab);
  await tab.send('Show it');
  assert.deepEqual(await untilToolAnswered(tab), ['show_order: done']);
  const thoughts = (await lastAnswer(tab)).parts.filter(({ type }) => type === 'reasoning');
  assert.deepEqual(
    thoughts.map(({ text }) => text),
    ['Let me see.', 'Let me see.'],
  );
}

async function oneSystemMessage({ tab, model }) {
  await tab.evaluate((chat) => void (chat.context = { page: '/orders' }));
  await ask(tab, 'Hello');
  const [{ messages }] = model.requests;
  assert.deepEqual(
    messages.map(({ role }) => role),
    ['system', 'user'],
  );
  assert.match(messages[0].content, /^Answer briefly\.\n\n.*\/orders/s);
}

for (const [protocol, path, instructions] of [
  ['openai', '/v1/chat/completions', { messages: [{ role: 'system', content: 'Answer briefly.' }] }],
  ['openai-responses', '/v1/responses', { instructions: 'Answer briefly.' }],
]) {
  const setupWith = (body) => {
    const attributes = { protocol, body: JSON.stringify(body) };
    return { attributes, path, headers: { authorization: `Bearer ${KEY}` }, failure: /The model is out of order/ };
  };
  // A gateway has no tools of its own.
  server.testLifeCycle(protocol, { ...setupWith({ model: 'strict' }), scenarios, lacks: ['a tool', ...DECISIONS] });
  server.test(
    `${protocol}: Claude's signed thinking`,
    { ...setupWith({ model: 'claude' }), isRecorded: true },
    signedThinking,
  );
  const createRoute = ({ started }) => forwardTo(`${started.routeOrigin}/api${path}`);
  server.test(
    `${protocol}: the docs' route, with context`,
    { ...setupWith(instructions), createRoute },
    oneSystemMessage,
  );
}
