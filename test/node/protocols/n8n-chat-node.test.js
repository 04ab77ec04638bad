// Chat nodes, against a model of n8n's socket. test/integration/servers/n8n has the same against n8n itself.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { loadReleasedEngine } from '../../simulation/product.js';
import { withoutRelease } from '../../support/released.js';
import { FakeStream, FakeWorld, ORIGIN, reply } from '../engine/fakes.js';

const POLL = 3000;
const LINK = 'https://inner.test/webhook-waiting/1/ask?approved=';

const say = (message) => ({ message });
const ask = (message) => ({ message, waits: true });
const approval = (more) => {
  const buttons = [
    { text: 'Pay', link: `${LINK}true` },
    { text: 'Don&#39;t', link: `${LINK}false` },
  ];
  return ask(JSON.stringify({ type: 'with-buttons', text: 'Refund it?', buttons, ...more }));
};
const BUSY = {};
const FAILURE = { fails: true };

const htmlPage = (title) => new FakeStream({ headers: { 'content-type': 'text/html' } }).write(title).close();

/** Each execution goes through these steps, one for each look that a socket takes at it. */
async function workflow(steps, options) {
  const executions = [];
  const world = new FakeWorld(({ method, url, body }) => {
    if (method === 'HEAD') return reply(405);
    if (method === 'POST') {
      executions.push({ steps: [...steps], inputs: [body.chatInput] });
      return reply(200, { executionStarted: true, executionId: `${executions.length}`, resumeToken: 'key' });
    }
    const [{ steps: left, inputs }] = executions;
    if (!left[0]?.waits) return htmlPage('<!doctype html><title>No action required</title>');
    left.shift();
    inputs.push(url);
    return htmlPage('<!doctype html><title>Action recorded</title>');
  });
  world.serveSocket = (socket) => {
    const { steps: left, inputs } = executions[new URL(socket.url).searchParams.get('executionId') - 1];
    let shown;
    socket.onMessage = (text) => {
      if (text === 'n8n|heartbeat-ack' || !left[0]?.waits) return;
      const { chatInput, files } = JSON.parse(text);
      inputs.push(chatInput, ...files);
      left.shift();
    };
    const poll = () => {
      const [step] = left;
      if (!socket.isOpen) return;
      if (!step) return socket.close();
      if (step.fails) return socket.drop();
      if (step.message && step !== shown) socket.send((shown = step).message);
      if (step.message && !step.waits) socket.send('n8n|continue') && left.shift();
      world.clock.after(POLL, poll);
    };
    socket.accept().send('n8n|heartbeat');
    world.clock.after(POLL, poll);
  };
  const openPage = () => world.openPage({ protocol: 'n8n', endpoint: `${ORIGIN}/api/webhook/shop/chat`, ...options });
  const page = await openPage();
  async function talk(text) {
    await page.send(text);
    await world.settle();
  }
  async function choose(answer) {
    await world.during(page.chat.answer(page.messages.at(-1).parts.at(-1).id, answer));
    await world.settle();
  }
  return { world, page, openPage, talk, choose, executions, inputs: () => executions.map(({ inputs }) => inputs) };
}

function lastAnswer(page) {
  const { status, parts } = page.messages.at(-1);
  return [status, ...parts.map((part) => part.text ?? `${part.prompt} ${part.answer ?? part.status}`)];
}

function assertIdle(world) {
  assert.deepEqual([world.sockets.filter(({ isOpen }) => isOpen), world.locks.size], [[], 0]);
}

test('each message is a paragraph, the socket is beside the webhook, and the chat never shows as reconnecting', async () => {
  const { world, page, talk } = await workflow([say('One'), say('One'), say('{"a":1}')]);
  const phases = new Set();
  world.onBroadcast = ({ head }) => phases.add(head?.phase);
  await talk('Go');
  assert.deepEqual([lastAnswer(page), page.problems], [['done', 'One', 'One', '{"a":1}'], []]);
  const query = `sessionId=${page.chat.conversationId}&executionId=1&isPublic=true&token=key`;
  assert.deepEqual(
    world.sockets.map(({ url, home, heard }) => [url, home, heard]),
    [[`wss://site.test/api/chat?${query}`, 'worker', ['n8n|heartbeat-ack']]],
  );
  assert.deepEqual([phases.has('streaming'), phases.has('reconnecting')], [true, false]);
  assertIdle(world);
});

test('the next message is the reply to a node that waits, and no socket is held until then', async () => {
  const { world, page, talk, inputs } = await workflow([ask('Order?'), ask('Order?'), say('Shipped')]);
  await talk('Go');
  assert.deepEqual(lastAnswer(page), ['done', 'Order?']);
  assertIdle(world);
  await talk('Wrong');
  assert.deepEqual(lastAnswer(page), ['done', 'Order?']);
  const file = { id: 'file', type: 'file', name: 'a.png', mediaType: 'image/png', url: 'data:image/png;base64,AA==' };
  await page.command({ type: 'send', turnId: 'third', parts: [{ id: 'text', type: 'text', text: 'A-17' }, file] });
  await world.settle();
  assert.deepEqual(lastAnswer(page), ['done', 'Shipped']);
  await talk('Again');
  assert.deepEqual(inputs(), [
    ['Go', 'Wrong', 'A-17', { name: 'a.png', type: 'image/png', data: file.url }],
    ['Again'],
  ]);
  assert.deepEqual(page.problems, []);
});

for (const [fate, left] of [
  ['has ended', []],
  ['has failed', [FAILURE]],
  ['asks something else', [ask('May I close your account?')]],
  ['is busy', [BUSY]],
]) {
  test(`a reply to an execution that ${fate} starts a new one`, async () => {
    const { page, talk, executions, inputs } = await workflow([ask('Order?')]);
    await talk('Go');
    executions[0].steps = left;
    await talk('Yes');
    assert.deepEqual([inputs(), lastAnswer(page), page.problems], [[['Go'], ['Yes']], ['done', 'Order?'], []]);
  });
}

for (const [how, cut] of [
  ['a broken connection', (world) => world.sockets.findLast(({ isOpen }) => isOpen)?.drop()],
  ['the death of the worker', (world) => world.kill()],
]) {
  test(`${how} at any time repeats nothing and loses nothing`, async () => {
    // None of these falls on a poll, whose message n8n would not send again.
    for (let at = 250; at < 30_000; at += 1100) {
      const { world, page, talk, inputs } = await workflow([say('One'), ask('Order?'), say('Two'), say('Three')]);
      world.clock.after(at, () => cut(world));
      await page.send('Go');
      await talk('A-17');
      const shown = page.messages.map(({ status, parts }) => [status, ...parts.map(({ text }) => text)].join());
      assert.deepEqual(shown, ['done,Go', 'done,One,Order?', 'done,A-17', 'done,Two,Three'], `at ${at}`);
      assert.deepEqual([inputs(), page.problems], [[['Go', 'A-17']], []]);
      assertIdle(world);
    }
  });
}

test('an execution that fails ends the answer, and the next message starts a new one', async () => {
  const { world, page, talk, inputs } = await workflow([say('One'), FAILURE]);
  await talk('Go');
  assert.deepEqual([lastAnswer(page), world.sockets.length], [['failed', 'One'], 3]);
  assert.match(page.problems[0].message, /execution has failed/);
  await talk('Again');
  assert.deepEqual(inputs(), [['Go'], ['Again']]);
});

test('sockets that last a while may break any number of times', async () => {
  const { world, page, executions } = await workflow([BUSY, say('Done')]);
  await page.send('Go');
  for (let times = 0; times < 12; times++) {
    await world.clock.advance(31_000);
    world.sockets.at(-1).send('{"type":"heartbeat"}');
    assert.equal(world.sockets.at(-1).heard.at(-1), '{"type":"heartbeat-ack"}');
    world.sockets.at(-1).drop();
  }
  executions[0].steps.shift();
  await world.settle();
  assert.deepEqual([lastAnswer(page), page.problems], [['done', 'Done'], []]);
});

test('a socket that n8n rejects, or that never opens, is named as the cause', async () => {
  for (const [serve, cause] of [
    [(socket) => socket.accept().send('Connection rejected').close(1008), /does not know this execution/],
    [(socket) => socket.drop(), /the WebSocket wss:\/\/site.test\/api\/chat did not open/],
  ]) {
    const { world, page, talk } = await workflow([]);
    world.serveSocket = serve;
    await talk('Go');
    assert.deepEqual(page.messages.at(-1).parts, []);
    assert.match(page.messages.at(-1).error.message, cause);
  }
});

for (const [answer, input] of [
  ['Pay', `${ORIGIN}/api/webhook-waiting/1/ask?approved=true`],
  ["Don't", `${ORIGIN}/api/webhook-waiting/1/ask?approved=false`],
  ['no', 'no'],
]) {
  test(`buttons are a question, and "${answer}" reaches the node once`, async () => {
    const { world, page, talk, choose, inputs } = await workflow([approval(), say('Noted')]);
    await talk('Go');
    assert.deepEqual([page.status, page.messages.at(-1).parts[0].options], ['waiting', ['Pay', "Don't"]]);
    assertIdle(world);
    await choose(answer);
    assert.deepEqual(lastAnswer(page), ['done', `Refund it? ${answer}`, 'Noted']);
    assert.deepEqual([inputs(), page.problems], [[['Go', input]], []]);
  });
}

test('a node that takes no words asks again, and a new message leaves it undecided', async () => {
  const { page, talk, choose, inputs } = await workflow([approval({ blockUserInput: true })]);
  await talk('Go');
  await choose('yes');
  assert.deepEqual(lastAnswer(page), ['waiting', 'Refund it? yes', 'Refund it? pending']);
  await talk('Never mind');
  assert.deepEqual(inputs(), [['Go'], ['Never mind']]);
});

test('a press that comes too late does not look as if it had counted', async () => {
  const { page, talk, choose, executions } = await workflow([approval(), say('Too late')]);
  await talk('Go');
  executions[0].steps.shift();
  await choose('Pay');
  assert.deepEqual(lastAnswer(page), ['done', 'Refund it? expired', 'Too late']);
});

test('a press that is lost is not repeated, and the node asks again', async () => {
  const { world, page, talk, choose } = await workflow([approval()]);
  await talk('Go');
  const { serve } = world;
  world.serve = (request) => (request.method === 'GET' ? Promise.reject(new TypeError('Lost')) : serve(request));
  await choose('Pay');
  assert.equal(world.requests.filter(({ method }) => method === 'GET').length, 1);
  assert.deepEqual(lastAnswer(page), ['waiting', 'Refund it? Pay', 'Refund it? pending']);
});

test("a button's link to another origin is not followed", async () => {
  const buttons = [{ text: 'Pay', link: 'https://other.test/pay' }];
  const { world, page, talk, choose } = await workflow([approval({ buttons })]);
  await talk('Go');
  await choose('Pay');
  assert.equal(world.requests.length, 1);
  assert.match(page.problems[0].message, /other.test was not made/);
});

test('routes.resume names the socket', async () => {
  const { world, talk } = await workflow([say('One')], { routes: { resume: 'https://n8n.test/chat' } });
  await talk('Go');
  assert.match(world.sockets[0].url, /^wss:\/\/n8n.test\/chat\?sessionId=/);
});

test(
  "an earlier release's worker gets none of the work, also after a navigation",
  { skip: withoutRelease },
  async () => {
    const { world, page: first, openPage, inputs } = await workflow([ask('Order?'), say('Shipped')]);
    first.close();
    world.kill();
    const released = await loadReleasedEngine();
    // The second release has a protocol of this name, with no socket.
    const protocols = [...released.protocols, { ...released.protocols[0], name: 'n8n' }];
    world.workerRelease = { ...released, protocols };
    world.commands.length = 0;
    const page = await openPage();
    await page.send('Go');
    await world.clock.advance(1000);
    page.close();
    const next = await openPage();
    await next.send('A-17');
    await world.settle();
    assert.deepEqual([lastAnswer(next), inputs()], [['done', 'Shipped'], [['Go', 'A-17']]]);
    assert.deepEqual(
      new Set(world.commands.flatMap(([home, type]) => (home === 'worker' ? type : []))),
      new Set(['hello']),
    );
  },
);
