import assert from 'node:assert/strict';
import { until } from '../../../support/e2e.js';
import { ask, askForRefund, lastAnswer, PAGE_TOOLS } from '../../frameworks/scenarios.js';
import { forwardTo, useServer } from '../harness.js';

const server = useServer(import.meta.dirname);

const toInkeep = ({ origin, started }) => {
  const headers = { authorization: `Bearer ${started.key}` };
  const [chat, others] = [forwardTo(`${origin}/api/chat`, headers), forwardTo(origin, headers)];
  return (request) => (new URL(request.url).pathname === '/api/chat' ? chat : others)(request);
};

const agentOf = ({ messages }) => /You are the (\w+)\./.exec(messages[0].content)[1];

/** Scripts the first turn. `reply` is also given `speak(...tokens)`, and the name of the agent that asks. */
function script(model, reply) {
  model.script = (asked) => {
    if (asked.prompt === 'One more') return undefined;
    const speak = (...tokens) => (tokens.forEach((content) => asked.say({ content })), 'stop');
    return reply({ ...asked, speak, agent: agentOf(asked.body) });
  };
}

/** The finished answer's texts, and the types of its other parts. */
async function untilEnded(tab, status = 'done') {
  await until(async () => (await lastAnswer(tab)).status === status, `the answer to be ${status}`);
  const parts = (await lastAnswer(tab)).parts.filter(({ internal }) => !internal);
  return parts.map(({ type, text }) => (type === 'text' ? text.trim() : type));
}

const scenarios = {
  async 'an answer of many tokens'({ tab, model }) {
    script(model, ({ speak }) => speak('It', ' takes', ' ', '30', ' days', '.'));
    await tab.send('How long?');
    assert.deepEqual(await untilEnded(tab), ['It takes 30 days.']);
  },

  async 'a model that fails midway'({ tab, model }) {
    script(model, ({ speak, response }) => {
      speak('Half', ' of');
      response.write('data: {"error":{"message":"Overloaded"}}\n\n');
      response.end();
    });
    await tab.send('Begin');
    await untilEnded(tab, 'failed');
    await tab.untilError();
    tab.events.length = 0;
  },

  async 'words before an approval'({ tab, model, refunds }) {
    script(model, ({ prompt, speak, call }) =>
      prompt ? speak('I', ' will', ' refund', ' it.') && call('refund') : speak('Paid.'),
    );
    await askForRefund(tab);
    await tab.click('Approve');
    assert.ok((await untilEnded(tab)).some((text) => text.startsWith('I will refund it.')));
    assert.equal(refunds.length, 1);
  },

  async 'a transfer'({ tab, model }) {
    script(model, ({ agent, prompt, speak, call }) => {
      if (agent === 'billing') return speak('Billing', ' here.');
      return prompt ? speak('One', ' moment.') && call('transfer_to_billing', {}) : speak();
    });
    await tab.send('My bill');
    assert.deepEqual(await untilEnded(tab), ['One moment.', 'handoff', 'Billing here.']);
  },

  async 'a delegation'({ tab, model }) {
    script(model, ({ agent, prompt, speak, call }) => {
      if (agent === 'ledger') return speak('Found two.');
      return prompt ? call('delegate_to_ledger', { message: 'Find' }) : speak('There are two.');
    });
    await tab.send('How many?');
    assert.deepEqual(await untilEnded(tab), ['agent', 'There are two.']);
  },

  async context({ tab, model }) {
    await tab.evaluate((chat) => void (chat.context = { page: '/orders' }));
    await ask(tab, 'Hello');
    assert.match(model.requests[0].messages[0].content, /The page is \{"page":"\/orders"\}/);
  },

  // Inkeep has no cancel route, so its agent runs on.
  async Stop({ tab, model }) {
    await tab.send('Count slowly');
    await tab.untilAnswer('One, ', 'streaming');
    await tab.click('Stop');
    await tab.untilAnswer('One, ', 'stopped');
    model.release();
  },
};

const setup = {
  attributes: { protocol: 'inkeep' },
  createRoute: toInkeep,
  scenarios,
  failure: /^Maximum error limit/,
  // This version streams no reasoning or finish reason, ignores files, and cannot answer a message again.
  lacks: [
    ...PAGE_TOOLS,
    'reasoning',
    'Stop during reasoning',
    'the token limit',
    'Regenerate',
    'a file',
    'a file of text',
  ],
  recorded: [
    'an error',
    'approve',
    'deny',
    'an answer of many tokens',
    'a model that fails midway',
    'a transfer',
    'a delegation',
    'context',
  ],
};

server.testLifeCycle('Inkeep', setup);

function losingFirstReply() {
  const route = toInkeep(server);
  let isLost = false;
  return async (request) => {
    const response = await route(request);
    if (isLost || request.method !== 'POST') return response;
    isLost = true;
    await response.text();
    return new Response('Bad gateway', { status: 502 });
  };
}

server.test(
  'Inkeep: a first message whose reply is lost runs once',
  { ...setup, createRoute: losingFirstReply },
  async ({ tab, model }) => {
    await tab.send('Hello');
    await until(() => tab.details('error').some(({ message }) => /Retry to send it again/.test(message)), 'the error');
    assert.equal(model.requests.length, 1);
    tab.events.length = 0;
  },
);
