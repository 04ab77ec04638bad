// What every framework must get through, in a browser. After each scenario, one more turn must succeed.
import assert from 'node:assert/strict';
import { test, until, untilEqual } from '../../support/e2e.js';
import { PIXEL } from '../../support/pixel.js';
import { toNodeHandler } from './bridge.js';
import { startStrictModel } from './model.js';

export const lastAnswer = async (tab) => (await tab.messages()).findLast(({ role }) => role === 'assistant');
export const partsOf = async (tab, type) => (await lastAnswer(tab)).parts.filter((part) => part.type === type);

export async function ask(tab, prompt) {
  await tab.send(prompt);
  await tab.untilAnswer(`You said: ${prompt}`, 'done');
}

export async function askForRefund(tab) {
  await tab.send('Refund it');
  await tab.untilStatus('waiting');
  await tab.untilShown('A-17');
}

export async function untilToolAnswered(tab) {
  const isAnswered = async () => /^done,The tool said: /.test((await tab.transcript()).at(-1).slice(1).join());
  await until(isAnswered, 'the answer after the tool');
  return (await partsOf(tab, 'tool')).map(({ name, status }) => `${name}: ${status}`);
}

const SCENARIOS = {
  async text({ tab }) {
    await ask(tab, 'Hello');
    assert.deepEqual(await partsOf(tab, 'note'), []);
  },

  async reasoning({ tab }) {
    await ask(tab, 'Think');
    assert.deepEqual(
      (await partsOf(tab, 'reasoning')).map(({ text }) => text),
      ['Let me see.'],
    );
  },

  async 'a tool'({ tab }) {
    await tab.send('Look it up');
    assert.deepEqual(await untilToolAnswered(tab), ['look_up: done']);
    const [{ input, output }] = await partsOf(tab, 'tool');
    assert.deepEqual(input, { order: 'A-17' });
    assert.match(JSON.stringify(output), /shipped/);
  },

  async 'an error'({ tab, framework }) {
    await tab.send('Fail');
    assert.match((await tab.untilError()).message, framework.failure ?? /^(400 )?The model is out of order$/);
    tab.events.length = 0;
  },

  async 'the token limit'({ tab }) {
    await ask(tab, 'Go on for ever');
    await tab.untilShown('The answer was cut short.');
  },

  async approve({ tab, refunds, framework }) {
    await askForRefund(tab);
    await tab.click('Approve');
    assert.deepEqual(await untilToolAnswered(tab), ['refund: done']);
    assert.equal(refunds.length, framework.runsGatedTool === false ? 0 : 1);
  },

  async deny({ tab, refunds }) {
    await askForRefund(tab);
    await tab.click('Deny');
    assert.deepEqual([await untilToolAnswered(tab), refunds], [['refund: denied'], []]);
  },

  async 'a message in place of a decision'({ tab, refunds }) {
    await askForRefund(tab);
    await ask(tab, 'Never mind');
    assert.deepEqual([await partsOf(tab, 'tool'), refunds], [[], []]);
  },

  async Stop({ tab, model }) {
    await tab.send('Count slowly');
    await tab.untilAnswer('One, ', 'streaming');
    await tab.click('Stop');
    await tab.untilAnswer('One, ', 'stopped');
    await untilEqual(() => model.aborted, 1, "the model's aborted answers");
  },

  async 'Stop during reasoning'({ tab, model }) {
    await tab.send('Think slowly');
    await tab.untilShown('Thinking…');
    await tab.click('Stop');
    await untilEqual(() => model.aborted, 1, "the model's aborted answers");
  },

  async Regenerate({ tab, model }) {
    await ask(tab, 'Hello');
    await tab.click('Regenerate');
    await untilEqual(() => model.requests.length, 2, "the model's requests");
    await tab.untilStatus('idle');
    await tab.untilAnswer('You said: Hello', 'done');
    assert.deepEqual(model.requests[1].messages, model.requests[0].messages);
  },

  async 'a file'({ tab }) {
    await tab.evaluate((chat, pixel) => {
      const bytes = Uint8Array.from(atob(pixel), (character) => character.charCodeAt(0));
      return chat.send('See', { files: [new File([bytes], 'dot.png', { type: 'image/png' })] });
    }, PIXEL);
    await tab.untilAnswer(`You said: See, with data:image/png;base64,${PIXEL}`, 'done');
  },

  async 'a file of text'({ tab, model }) {
    await tab.evaluate((chat) => {
      const bytes = Uint8Array.from('Caf\xe9;3\r\n', (character) => character.charCodeAt(0));
      return chat.send('See', { files: [new File([bytes], 'prices.csv', { type: 'application/vnd.ms-excel' })] });
    });
    const { messages } = await until(() => model.requests[0], 'the request to the model');
    assert.match(JSON.stringify(messages), /Café;3\\n/);
    await until(async () => (await tab.messages()).at(-1).status === 'done', 'the answer');
  },

  async 'navigation in mid-answer'({ tab, model, nextPage }) {
    await tab.send('Count slowly');
    await tab.untilAnswer('One, ', 'streaming');
    await tab.goto(nextPage());
    model.release();
    await tab.untilAnswer('One, two.', 'done');
    assert.equal(model.requests.length, 1);
  },

  async 'a page tool'({ tab, model }) {
    await tab.evaluate((chat) => {
      const inputSchema = { type: 'object', properties: { order: { type: 'string' } }, required: ['order'] };
      const execute = ({ order }) => ({ shown: order, times: (window.runs = (window.runs ?? 0) + 1) });
      chat.tools = { show_order: { description: 'Shows an order', inputSchema, execute } };
      chat.context = { page: '/orders' };
    });
    await tab.send('Show it');
    assert.deepEqual(await untilToolAnswered(tab), ['show_order: done']);
    assert.deepEqual(JSON.parse(model.requests[1].messages.at(-1).content), { shown: 'A-17', times: 1 });
    const offered = model.requests[0].tools.find((tool) => tool.function.name === 'show_order').function;
    assert.deepEqual([offered.parameters.required, (await tab.messages()).length], [['order'], 2]);
  },

  async 'a page tool that fails'({ tab, model }) {
    await tab.evaluate((chat) => {
      chat.tools = {
        show_order: { description: 'Shows an order', execute: () => Promise.reject(new Error('Hidden')) },
      };
    });
    await tab.send('Show it');
    assert.deepEqual(await untilToolAnswered(tab), ['show_order: error']);
    assert.match(model.requests[1].messages.at(-1).content, /Hidden/);
  },

  async 'a cut'({ tab, model, cut }) {
    await ask(tab, 'Hello');
    await tab.send('Count slowly');
    await tab.untilAnswer('One, ', 'streaming');
    await cut();
    model.release();
    await tab.untilAnswer('One, two.', 'done');
    assert.equal(model.requests.length, 2);
  },
};

export const PAGE_TOOLS = ['a page tool', 'a page tool that fails'];

export const DECISIONS = ['approve', 'deny', 'a message in place of a decision'];

/** Opens a chat whose requests under /api/ go to `route`, which takes a `Request` and gives a `Response`. */
export async function openChat({ site, open }, attributes, route) {
  const handle = toNodeHandler(route);
  const responses = [];
  site.mount('/api/', (request, response) => (responses.push(response), handle(request, response)));
  /** Breaks the connection, and resolves once the chat has a stream again. */
  async function cut() {
    const before = responses.length;
    for (const response of responses) response.destroy();
    const isStreaming = (response) => response.headersSent && !response.writableEnded;
    await until(() => responses.slice(before).some(isStreaming), 'a rejoin');
  }
  const nextPage = () => site.page({ attributes: { endpoint: '/api/chat', ...attributes } });
  return { tab: await open(nextPage()), nextPage, cut };
}

/** Opens a chat in front of a framework, which has `attributes`, and `createRoute({ modelUrl, refund })`. */
export async function openFramework(world, t, framework) {
  const model = await startStrictModel();
  t.after(() => model.close());
  const refunds = [];
  const refund = async (input) => (refunds.push(input), 'refunded');
  const route = await framework.createRoute({ modelUrl: model.url, refund });
  return { ...(await openChat(world, framework.attributes, route)), model, refunds, framework };
}

/**
 * The scenarios for a framework, as `[name, play]`. `lacks` names those that it has no way to do, and `only` the only
 * ones to run. `scenarios` adds its own, or replaces some. Only a framework that `resumes` is cut.
 */
export function scenariosOf({ scenarios, lacks = [], only, resumes }) {
  const all = { ...SCENARIOS, ...scenarios };
  const unknown = [...lacks, ...(only ?? [])].find((name) => !(name in all));
  if (unknown) throw new Error(`No scenario is named "${unknown}". These are: ${Object.keys(all).join(', ')}.`);
  const isWanted = (name) => !lacks.includes(name) && (only?.includes(name) ?? true) && (name !== 'a cut' || resumes);
  return Object.entries(all).filter(([name]) => isWanted(name));
}

/** Plays a scenario and one more turn. The model must refuse nothing, and the host must hear of no error. */
export async function playThrough(t, play, scene) {
  t.after(() => scene.model.refusals.forEach((refusal) => t.diagnostic(refusal)));
  await play(scene);
  await (scene.framework.oneMore ?? ((tab) => ask(tab, 'One more')))(scene.tab);
  assert.deepEqual([scene.model.refusals, scene.tab.details('error')], [[], []]);
}

export function testFramework(name, framework) {
  for (const [scenario, play] of scenariosOf(framework)) {
    test(`${name}: ${scenario}`, async (world, t) => playThrough(t, play, await openFramework(world, t, framework)));
  }
}
