import assert from 'node:assert/strict';
import { until } from '../../../support/e2e.js';
import { turn } from '../../../support/steps.js';
import { toNodeHandler } from '../../frameworks/bridge.js';
import { ask, askForRefund, lastAnswer, partsOf, untilToolAnswered } from '../../frameworks/scenarios.js';
import { forwardTo, useServer } from '../harness.js';

const server = useServer(import.meta.dirname);
const attributes = { protocol: 'adk', body: '{"appName":"support"}' };

/** A site on another origin shares no storage with the first, as another device does not. */
async function openOnOtherDevice(world, tab) {
  const [{ id }] = await tab.evaluate((chat) => chat.listConversations());
  const site = await world.startSite();
  site.mount('/api/', toNodeHandler(forwardTo(server.origin)));
  return world.open(site.page({ attributes: { ...attributes, endpoint: '/api/chat', 'conversation-id': id } }));
}

function askVisitor(model, schema) {
  const input = { message: 'Which one?', response_schema: schema };
  model.script = ({ prompt, call }) => prompt === 'Ask me' && call('adk_request_input', input);
}

const scenarios = {
  async 'a transfer'({ tab, model }) {
    model.script = ({ call, say }) => {
      if (model.requests.length === 1) return call('transfer_to_agent', { agent_name: 'billing' });
      if (model.requests.length === 2) return (say({ content: 'Billing here.' }), 'stop');
    };
    await tab.send('My invoice');
    await tab.untilAnswer('Billing here.', 'done');
    const { parts } = await lastAnswer(tab);
    assert.deepEqual(
      parts.map(({ type, to }) => to ?? type),
      ['billing', 'text'],
    );
  },

  async 'a question'({ tab, model }) {
    askVisitor(model, { type: 'string', enum: ['Copper', 'Steel'] });
    await tab.send('Ask me');
    await tab.click('Steel');
    await untilToolAnswered(tab);
    assert.deepEqual(JSON.parse(model.requests[1].messages.at(-1).content), { result: 'Steel' });
  },

  async 'a question for yes or no'({ tab, model }) {
    askVisitor(model, { type: 'boolean' });
    await tab.send('Ask me');
    await tab.click('Deny');
    await untilToolAnswered(tab);
    assert.deepEqual(JSON.parse(model.requests[1].messages.at(-1).content), { result: false });
  },

  async "the page's context, until the page takes it away"({ tab, model }) {
    await tab.evaluate((chat) => void (chat.context = { page: '/orders' }));
    await ask(tab, 'Hello');
    await tab.evaluate((chat) => void (chat.context = undefined));
    await ask(tab, 'Again');
    assert.deepEqual(
      model.requests.map(({ messages }) => messages[0].content.includes('/orders')),
      [true, false],
    );
  },

  async 'Retry after the worker has died'({ tab, model, world }) {
    await tab.send('Count slowly');
    await tab.untilAnswer('One, ', 'streaming');
    await tab.killWorker();
    await tab.untilAnswer('One, ', 'interrupted');
    tab.events.length = 0;
    await tab.click('Retry');
    await until(() => model.requests.length === 2, 'the second request');
    model.release();
    await tab.untilAnswer('One, two.', 'done');
    await (await openOnOtherDevice(world, tab)).untilTranscript(turn('Count slowly', 'One, two.'));
  },

  async 'another device loads the session, and approves what waits'({ tab, refunds, world }) {
    await ask(tab, 'Think');
    await askForRefund(tab);
    const phone = await openOnOtherDevice(world, tab);
    await phone.click('Approve');
    assert.deepEqual(await untilToolAnswered(phone), ['refund: done']);
    assert.deepEqual((await phone.transcript()).slice(0, 2), turn('Think', 'You said: Think'));
    assert.deepEqual([refunds.length, (await partsOf(phone, 'approval')).length, phone.details('error')], [1, 1, []]);
  },

  async "the route of the docs keeps the rest of ADK's API closed"() {
    for (const path of ['/list-apps', '/apps/support/users/somebody/sessions']) {
      assert.equal((await fetch(server.origin + path)).status, 404);
    }
  },
};

// ADK's API has no way to take an answer back.
server.testLifeCycle('ADK', { attributes, failure: /The model is out of order/, lacks: ['Regenerate'], scenarios });
