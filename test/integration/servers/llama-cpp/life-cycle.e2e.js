// The model is real, so these scenarios ask what it cannot get wrong, and count the requests at the proxy.
import assert from 'node:assert/strict';
import { until } from '../../../support/e2e.js';
import { lastAnswer, partsOf } from '../../frameworks/scenarios.js';
import { forwardTo, useServer } from '../harness.js';

const server = useServer(import.meta.dirname);

/** On a busy machine the model writes two tokens a second. */
const PATIENCE = 100_000;
const CAPITAL = 'What is the capital of France?';
const STORY = 'Tell a very long story about a dragon.';
const ARGUMENTS = '{"order":"A-17"}';
/** In tokens: the first sentence about the capital, and a call. */
const [SENTENCE, CALL] = [7, 40];
const RECORDED = ['text', 'a page tool'];

/** The bodies that reached the server in this test, and the status of each reply. */
let bodies;
let statuses;
/** Lets the proxy pass on the rest of an answer that it holds back. */
let release;

const textOf = (answer) => answer?.parts.map((part) => (part.type === 'text' ? part.text : '')).join('');

async function untilAnswered(tab, count) {
  const hasEnded = (messages) => messages.length === count && !/queued|streaming/.test(messages.at(-1).status);
  await until(async () => hasEnded(await tab.messages()), 'the answer', PATIENCE);
  const answer = await lastAnswer(tab);
  assert.equal(answer.status, 'done', answer.error?.message);
  return textOf(answer);
}

async function ask(tab, prompt) {
  const { length } = await tab.messages();
  await tab.send(prompt);
  return untilAnswered(tab, length + 2);
}

async function beginStory(tab) {
  await tab.send(STORY);
  await until(async () => textOf(await lastAnswer(tab)), 'the first word', PATIENCE);
}

async function expectError(tab, words, cause) {
  await tab.untilTold(words, cause);
  tab.events.length = 0;
}

/** A model this small calls a tool only after examples. `field` takes them, and `exampleOf` writes one. */
async function offerTool({ tab, framework: { field, exampleOf, limit } }, length) {
  const examples = {
    [limit]: CALL,
    [field]: ['a', 'b'].flatMap((id) => [{ role: 'user', content: 'Show it' }, ...exampleOf(id)]),
  };
  await tab.evaluate(
    (chat, { examples, length }) => {
      const inputSchema = { type: 'object', properties: { order: { type: 'string' } } };
      chat.body = { ...chat.body, ...examples };
      chat.tools = {
        show_order: { description: 'Shows an order', inputSchema, execute: () => 'shown '.repeat(length) },
      };
    },
    { examples, length },
  );
}

const withdrawTool = (tab) => tab.evaluate((chat) => void (chat.tools = undefined));

const SCENARIOS = {
  async text({ tab }) {
    assert.equal(await ask(tab, CAPITAL), 'The capital of France is Paris.');
  },

  async "context beside the host's instructions"({ tab, framework }) {
    await tab.evaluate((chat, instructions) => {
      chat.body = { ...chat.body, ...instructions };
      chat.context = { page: '/orders' };
    }, framework.instructions);
    assert.ok(await ask(tab, CAPITAL));
    assert.match(JSON.stringify(bodies[0]), /Answer briefly.*\/orders/);
  },

  async Stop({ tab }) {
    await beginStory(tab);
    await tab.click('Stop');
    await until(async () => (await lastAnswer(tab)).status === 'stopped', 'the stop');
  },

  async Regenerate({ tab }) {
    await ask(tab, CAPITAL);
    await tab.click('Regenerate');
    await until(() => bodies.length === 2, 'the second request');
    assert.match(await untilAnswered(tab, 2), /Paris/);
    assert.deepEqual(bodies[1], bodies[0]);
  },

  async 'navigation in mid-answer'({ tab, nextPage }) {
    await beginStory(tab);
    await tab.goto(nextPage());
    release();
    await untilAnswered(tab, 2);
    assert.equal(bodies.length, 1);
  },

  async 'a file of text'({ tab }) {
    await tab.evaluate((chat) =>
      chat.send('See', { files: [new File(['Tea;3'], 'prices.csv', { type: 'text/csv' })] }),
    );
    await untilAnswered(tab, 2);
    assert.match(JSON.stringify(bodies[0]), /Tea;3/);
  },

  async 'a message that is larger than the context window'({ tab }) {
    await tab.send('word '.repeat(1500));
    await expectError(tab, 'That is more than the chat can take.', /exceeds the available context size/);
    assert.equal(bodies.length, 1);
  },

  async 'a full context window'({ tab }) {
    await ask(tab, 'word '.repeat(300));
    await tab.send('more '.repeat(240));
    await expectError(tab, 'This conversation has grown too long.', /exceeds the available context size/);
    await tab.click('New conversation');
    await tab.untilTranscript([]);
    assert.equal(bodies.length, 2);
  },

  async 'a page tool'(scene) {
    const { tab } = scene;
    await offerTool(scene, 1);
    await ask(tab, 'Show it');
    const calls = (await partsOf(tab, 'tool')).map(({ name, input, status }) => [name, input, status]);
    assert.deepEqual([calls, bodies.length], [[['show_order', JSON.parse(ARGUMENTS), 'done']], 2]);
    await withdrawTool(tab);
  },

  async 'a result that is too long'(scene) {
    const { tab } = scene;
    await offerTool(scene, 2000);
    await tab.send('Show it');
    await until(() => statuses.length === 3, 'the reply to the shortened result', PATIENCE);
    assert.deepEqual(statuses, [200, 400, 200]);
    // This model does not understand the note, and would call the tool again.
    await tab.evaluate((chat) => chat.stop());
    await withdrawTool(tab);
    assert.match((await tab.untilError()).message, /Have the tool return less/);
    tab.events.length = 0;
  },
};

/** Holds an answer back after its first word, since a fast machine would end it before the test can act. */
function heldAfterFirstWord(reply) {
  const released = new Promise((resolve) => (release = resolve));
  let hasSpoken = false;
  const hold = new TransformStream({
    async transform(text, controller) {
      for (const event of text.split(/(?<=\n\n)/)) {
        if (hasSpoken) await released;
        controller.enqueue(event);
        hasSpoken ||= /"(content|delta|name)":"\w/.test(event);
      }
    },
  });
  const held = reply.body.pipeThrough(new TextDecoderStream()).pipeThrough(hold).pipeThrough(new TextEncoderStream());
  return new Response(held, reply);
}

function countingRoute(target) {
  const forward = forwardTo(target);
  [bodies, statuses] = [[], []];
  return async (request) => {
    const body = await request.clone().json();
    bodies.push(body);
    const reply = await forward(request);
    statuses.push(reply.status);
    const last = (body.messages ?? body.input).at(-1);
    const isHeld = last.content === STORY || JSON.stringify(last).includes('result was too long');
    return isHeld ? heldAfterFirstWord(reply) : reply;
  };
}

const PROTOCOLS = {
  openai: {
    path: '/v1/chat/completions',
    limit: 'max_tokens',
    instructions: { messages: [{ role: 'system', content: 'Answer briefly.' }] },
    field: 'messages',
    exampleOf: (id) => [
      {
        role: 'assistant',
        tool_calls: [{ id, type: 'function', function: { name: 'show_order', arguments: ARGUMENTS } }],
      },
      { role: 'tool', tool_call_id: id, content: 'shown' },
      { role: 'assistant', content: 'Done.' },
    ],
    // Its Responses API calls such an answer completed.
    scenarios: {
      async 'the token limit'({ tab }) {
        await ask(tab, 'Describe the history of Rome in detail.');
        await tab.untilShown('The answer was cut short.');
      },
    },
  },
  'openai-responses': {
    path: '/v1/responses',
    limit: 'max_output_tokens',
    instructions: { instructions: 'Answer briefly.' },
    field: 'input',
    exampleOf: (id) => [
      { type: 'function_call', call_id: id, name: 'show_order', arguments: ARGUMENTS },
      { type: 'function_call_output', call_id: id, output: 'shown' },
      { type: 'message', role: 'assistant', content: 'Done.' },
    ],
  },
};

for (const [protocol, { path, limit, scenarios, ...wire }] of Object.entries(PROTOCOLS)) {
  const setup = {
    ...wire,
    limit,
    attributes: { protocol, body: JSON.stringify({ [limit]: SENTENCE }) },
    createRoute: ({ origin }) => countingRoute(origin + path),
    async oneMore(tab) {
      await tab.evaluate((chat, limit) => void (chat.body = { ...chat.body, [limit]: 2 }), limit);
      assert.ok(await ask(tab, CAPITAL));
    },
  };
  for (const [name, play] of Object.entries({ ...SCENARIOS, ...scenarios })) {
    server.test(`${protocol}: ${name}`, { ...setup, isRecorded: RECORDED.includes(name) }, play);
  }
}
