import assert from 'node:assert/strict';
import { test, until, untilEqual } from '../../../support/e2e.js';
import { PIXEL } from '../../../support/pixel.js';
import { ask } from '../../frameworks/scenarios.js';
import { useServer } from '../harness.js';
import { startRelay } from './relay.js';
import { UNPUBLISHED } from './workflows.js';

const server = useServer(import.meta.dirname);
const attributes = { protocol: 'n8n' };
const through = (workflow) => ({ attributes, path: `/webhook/${workflow}/chat` });

async function lastParts(tab) {
  return (await tab.messages()).at(-1).parts.map((part) => part.text ?? `${part.prompt} ${part.answer ?? part.status}`);
}

function sendPixel(tab, text) {
  const send = (chat, [words, pixel]) => {
    const bytes = Uint8Array.from(atob(pixel), (character) => character.charCodeAt(0));
    return chat.send(words, { files: [new File([bytes], 'dot.png', { type: 'image/png' })] });
  };
  return tab.evaluate(send, [text, PIXEL]);
}

// n8n streams only an agent's words, and has no way to stop or rejoin such a stream.
server.testLifeCycle('Streaming', {
  ...through('support'),
  failure: /^The model is out of order$/,
  only: ['text', 'an error', 'Stop', 'a file', 'a file of text', 'navigation in mid-answer', 'words around a tool'],
  scenarios: {
    async Stop({ tab, model }) {
      await tab.send('Count slowly');
      await tab.untilAnswer('One, ', 'streaming');
      await tab.click('Stop');
      await tab.untilAnswer('One, ', 'stopped');
      model.release();
    },

    async 'a file of text'({ tab }) {
      await tab.evaluate((chat) => chat.send('See', { files: [new File(['Café;3'], 'prices.csv')] }));
      await tab.untilAnswer('You said: See, with File: prices.csv\nContent:\nCafé;3', 'done');
    },

    async 'words around a tool'({ tab, model }) {
      model.script = ({ prompt, say, call }) => {
        if (prompt !== 'Add') return undefined;
        say({ content: 'Let me work it out.' });
        return call('Calculator', { input: '2+2' });
      };
      await tab.send('Add');
      await until(async () => (await tab.messages())[1]?.status === 'done', 'the answer');
      const [before, after, ...rest] = await lastParts(tab);
      assert.deepEqual([before, rest], ['Let me work it out.', []]);
      assert.match(after, /^The tool said: .*4/);
    },
  },
});

server.testLifeCycle('Last node', { ...through('whole'), only: ['text', 'a file'] });

const named = { ...attributes, endpoint: '/api/chat', 'conversation-id': 'shared' };

server.test('another device loads the conversation', { ...through('support'), attributes: named }, async (scene) => {
  await ask(scene.tab, 'Hello');
  const other = await scene.world.open({ attributes: { ...named, user: 'other' } });
  await other.untilTranscript(await scene.tab.transcript());
});

test('a node that fails after the answer leaves it done, and the host hears of it', async (world, t) => {
  const { tab } = await server.open(world, t, through('logged'));
  await ask(tab, 'Hello');
  assert.match((await tab.untilError()).message, /A node after the answer failed: The node "Log"/);
  assert.deepEqual([await tab.button('Retry').count(), tab.finishedAnswers()], [0, ['You said: Hello']]);
  await ask(tab, 'One more');
});

test('the error for a workflow that is not published names that cause', async (world, t) => {
  const endpoint = `${server.origin}/webhook/${UNPUBLISHED}/chat`;
  const { tab } = await server.open(world, t, { attributes: { ...attributes, endpoint } });
  await tab.send('Hello');
  assert.match((await tab.untilError()).message, /the workflow is not published/);
});

/** Opens a chat whose workflow has Chat nodes. */
async function openHosted(world, t, workflow) {
  const relay = await startRelay(server.origin);
  t.after(relay.close);
  const scene = await server.open(world, t, { attributes: { ...attributes, endpoint: relay.urlOf(workflow) } });
  return { ...scene, relay, untilNoSocket: () => untilEqual(() => relay.count().open, 0, 'the open sockets') };
}

function testHosted(name, workflow, play) {
  test(`Chat node: ${name}`, async (world, t) => {
    const scene = await openHosted(world, t, workflow);
    await play(scene);
    await scene.untilNoSocket();
    assert.deepEqual([await scene.tab.runsIn(), scene.tab.details('error')], ['service-worker', []]);
  });
}

for (const [name, sockets, disturb] of [
  ['a navigation', 1, ({ tab, nextPage }) => tab.goto(nextPage())],
  ['a cut', 2, ({ relay }) => relay.cut()],
  ['the death of the worker', 2, ({ tab }) => tab.killWorker()],
]) {
  testHosted(`${name} while the workflow runs`, 'echo', async (scene) => {
    const { tab, model, relay } = scene;
    await tab.send('Count slowly');
    await until(() => model.release && relay.count().open, 'the socket');
    await tab.untilStatus('streaming');
    await disturb(scene);
    await untilEqual(relay.count, { all: sockets, open: 1 }, 'the sockets');
    model.release();
    await tab.untilAnswer('One, two.', 'done');
    assert.deepEqual([model.requests.length, relay.count().all], [1, sockets]);
    await ask(tab, 'One more');
  });
}

testHosted('the next message is the reply, with its file, also on another page', 'order', async (scene) => {
  const { tab, nextPage, untilNoSocket } = scene;
  await tab.send('Hello');
  await tab.untilAnswer('Welcome.Which **order**?', 'done');
  await untilNoSocket();
  await tab.goto(nextPage());
  await sendPixel(tab, 'A-17');
  await tab.untilAnswer(`Order A-17, with dot.png ${atob(PIXEL).length}.`, 'done');
  await tab.send('One more');
  await tab.untilAnswer('Welcome.Which **order**?', 'done');
});

async function askForRefund(tab) {
  await tab.send('Refund it');
  await untilEqual(() => lastParts(tab), ['Refund A-17? pending'], 'the question');
}

async function typeAnswer(tab, text) {
  await tab.chat.locator('.request input').fill(text);
  await tab.chat.locator('.request input').press('Enter');
}

for (const [name, approved, decide] of [
  ['the button that approves', true, (tab) => tab.click('Pay')],
  ['the button that refuses', false, (tab) => tab.click("Don't pay")],
  ['words in the place of a button', false, (tab) => typeAnswer(tab, 'no')],
  ['a message in the place of a button', false, (tab) => tab.send('Never mind')],
]) {
  testHosted(name, 'refund', async ({ tab, refunds, untilNoSocket }) => {
    await askForRefund(tab);
    await untilNoSocket();
    await tab.reload();
    await decide(tab);
    await tab.untilAnswer('Noted.', 'done');
    assert.deepEqual(refunds, [{ approved }]);
    await askForRefund(tab);
  });
}

testHosted('one that takes no words asks again', 'strict', async ({ tab, refunds }) => {
  await askForRefund(tab);
  await typeAnswer(tab, 'yes');
  await untilEqual(() => lastParts(tab), ['Refund A-17? yes', 'Refund A-17? pending']);
  assert.deepEqual(refunds, []);
  await tab.click('Pay');
  await tab.untilAnswer('Noted.', 'done');
  assert.deepEqual(refunds, [{ approved: true }]);
});

testHosted('a press after the execution has gone on shows as expired', 'refund', async ({ tab, refunds }) => {
  await askForRefund(tab);
  const stored = () => tab.dumpStorage().then((dump) => /http:[^"\\]*approved=false[^"\\]*/.exec(JSON.stringify(dump)));
  const [link] = await until(stored, 'the link');
  await fetch(link, {
    headers: { 'user-agent': await tab.page.evaluate(() => navigator.userAgent.replace('Headless', '')) },
  });
  await untilEqual(() => refunds, [{ approved: false }]);
  await tab.click('Pay');
  await tab.untilAnswer('Noted.', 'done');
  assert.deepEqual([await lastParts(tab), refunds], [['Refund A-17? expired', 'Noted.'], [{ approved: false }]]);
});

test('Chat node: an execution that fails ends the answer, and the next message starts another', async (world, t) => {
  const { tab } = await openHosted(world, t, 'broken');
  await tab.send('Hello');
  await tab.untilAnswer('Welcome.', 'streaming');
  assert.match((await tab.untilError()).message, /execution has failed/);
  await tab.untilAnswer('Welcome.', 'failed');
  await tab.send('One more');
  await tab.untilAnswer('Welcome.', 'streaming');
});

test('Chat node: routes.resume names the socket of a webhook that is behind a route', async (world, t) => {
  const routes = { resume: `${server.origin}/chat` };
  const { tab } = await server.open(world, t, { ...through('echo'), attributes: { ...attributes, routes } });
  await ask(tab, 'Hello');
});
