// The endings of a page tool's call that only a real page has, and what the visitor reads of them.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { test, until } from '../../support/e2e.js';
import { readBody } from '../../support/server.js';
import { DIST } from '../../support/site.js';

function setTools() {
  const chat = document.querySelector('agent-chat');
  const refund = () => fetch('/refund', { method: 'POST' }).then((reply) => reply.text());
  chat.context = () => ({ heading: document.title });
  chat.tools = {
    refund: { execute: refund },
    refund_once: { repeatable: true, execute: refund },
    open_order: { execute: (_, call) => call.navigate('/order', 'Opened') },
    'cart.add': {
      title: 'Put in the basket',
      describe: ({ sku }) => `One ${sku} lamp shade`,
      needsApproval: true,
      execute: () => (window.runs = (window.runs ?? 0) + 1),
    },
  };
}

/** The agent calls the tool that the message names, and then says "Over." */
async function start({ site, open, goOnline }, body = '') {
  const posts = [];
  const refunds = [];
  site.mount('/refund', (_, response) => refunds.push(response));
  site.mount('/api/', async (request, response) => {
    if (request.method !== 'POST') return response.writeHead(204).end();
    const { messages, tools, context } = await readBody(request);
    const { role, parts } = messages.at(-1);
    posts.push({ tools, context, result: parts.at(-1).output ?? parts.at(-1).errorText });
    const call = { type: 'tool-input-available', toolCallId: 'c', toolName: parts[0].text, input: { sku: 'linen' } };
    const chunk = role === 'user' ? call : { type: 'text-delta', id: 't', delta: 'Over.' };
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    response.end(`data: ${JSON.stringify(chunk)}\n\ndata: [DONE]\n\n`);
  });
  await goOnline();
  const attributes = { protocol: 'ai-sdk', endpoint: '/api/chat' };
  const tab = await open({ attributes, body: `<script>(${setTools})()</script>${body}` });
  return { tab, attributes, posts, refunds };
}

test('a reload while a tool awaits fetch leaves its outcome unknown, for the agent and the visitor', async (world) => {
  const { tab, posts, refunds } = await start(world);
  await tab.send('refund');
  await until(() => refunds.length, 'the refund');
  await tab.reload();
  await tab.untilAnswer('Over.', 'done');
  assert.match(posts[1].result, /outcome is unknown/);
  assert.equal(refunds.length, 1);
  assert.match(await tab.chat.locator('.call').innerText(), /^Refund\s+Outcome unknown\s*$/);
});

test('a reload while a repeatable tool awaits fetch runs it again', async (world) => {
  const { tab, posts, refunds } = await start(world);
  await tab.send('refund_once');
  await until(() => refunds.length, 'the refund');
  await tab.reload();
  await until(() => refunds[1], 'the second run');
  refunds[1].end('Refunded');
  await tab.untilAnswer('Over.', 'done');
  assert.deepEqual([posts[1].result, refunds.length], ['Refunded', 2]);
});

test('a title and a description are read and heard, after a reload and without the tool too', async (world) => {
  const { tab, attributes } = await start(world);
  await tab.send('cart_add');
  await tab.button('Approve').waitFor();
  assert.match(await tab.chat.locator('.spoken').textContent(), /needed: Put in the basket, One linen lamp shade/);
  await tab.reload();
  for (const each of [tab, await world.open({ attributes })]) {
    for (const card of ['.call', '.request']) {
      const text = await each.chat.locator(card).innerText();
      assert.match(text, /Put in the basket[^]*One linen lamp shade/);
      assert.doesNotMatch(text, /cart|sku/i);
    }
  }
});

test('a call that is approved offline says so, and runs when the network is back', async (world) => {
  const { tab, posts } = await start(world);
  await tab.send('cart_add');
  await tab.button('Approve').waitFor();
  await world.goOffline();
  await tab.click('Approve');
  await tab.chat.locator('.call', { hasText: 'Offline' }).waitFor();
  assert.equal(await tab.page.evaluate(() => window.runs), undefined);
  await world.goOnline();
  await tab.untilAnswer('Over.', 'done');
  assert.equal(posts[1].result, 1);
});

test('a message that is queued offline is announced as being answered only once it is', async (world) => {
  const agent = await world.startAgent('replay');
  const tab = await world.open({ attributes: agent.attributes });
  await tab.composer.waitFor();
  await tab.evaluate((chat) => {
    const region = chat.shadowRoot.querySelector('.spoken');
    const note = () => window.spoken.push(region.textContent);
    window.spoken = [];
    new MutationObserver(note).observe(region, { subtree: true, childList: true, characterData: true });
  });
  const hasHeard = (words) => tab.page.evaluate((words) => window.spoken.join().includes(words), words);
  await world.goOffline();
  await tab.send('Go');
  await until(() => hasHeard('Offline'), 'the notice');
  assert.equal(await hasHeard('Answering'), false);
  await world.goOnline();
  await until(() => hasHeard('Answering'), 'the answer to be announced');
});

const ROUTERS = {
  intercepts() {
    navigation.addEventListener('navigate', (event) => {
      event.intercept({ handler: () => fetch('/order.json').then(() => (document.title = 'Order')) });
    });
  },
  'cancels and shows another page'() {
    navigation.addEventListener('navigate', (event) => {
      if (event.destination.sameDocument) return;
      event.preventDefault();
      history.pushState(null, '', '/orders');
      document.title = 'Order';
    });
  },
};

for (const [how, route] of Object.entries(ROUTERS)) {
  test(`under a router that ${how}, call.navigate goes on with the new context`, async (world) => {
    const { tab, posts } = await start(world, `<script>Object.values({${route}})[0]()</script>`);
    await tab.send('open_order');
    await tab.untilAnswer('Over.', 'done');
    // A wait that runs out sends no context.
    assert.deepEqual([posts[1].result, posts[1].context], ['Opened', { heading: 'Order' }]);
  });
}

test('while the code for page tools is missing, no message goes without them', async (world) => {
  const { site } = world;
  const chunk = `/agent-chat/${readdirSync(DIST).find((file) => /runner.*\.js$/.test(file))}`;
  site.missing.add(chunk);
  const { tab, posts } = await start(world);
  const asked = () => site.requests.filter(({ path }) => path === chunk).length;
  await until(() => asked() >= 3, 'two more tries');
  assert.equal(tab.details('error').length, 1);

  await tab.composer.fill('cart_add');
  await tab.composer.press('Enter');
  await tab.untilShown(/could not be loaded/);
  await until(async () => (await tab.composer.inputValue()) === 'cart_add', 'the text to be kept');
  assert.deepEqual([posts, await tab.messages()], [[], []]);
  assert.ok(asked() <= 5, `It asked ${asked()} times`);

  site.missing.clear();
  await tab.composer.press('Enter');
  await tab.button('Approve').waitFor();
  assert.ok('cart_add' in posts[0].tools);
});

test('a custom protocol in a one-protocol worker gets the page’s context', async ({ site, open }) => {
  const bodies = [];
  site.mount('/api/', async (request, response) => {
    bodies.push(await readBody(request));
    response.writeHead(200, { 'content-type': 'text/event-stream' }).end('data: {}\n\n');
  });
  const register = `AgentChat.registerProtocol({
    name: 'own',
    carriesContext: true,
    send: ({ endpoint, context }) => ({ url: endpoint, body: { context } }),
    decode: (frame, out) => (out.text('Heard'), out.end()),
  });`;
  const worker = site.file('/worker.js', `importScripts('/agent-chat/agent-chat-sw-agentflow.js');${register}`);
  const body = `<script>document.querySelector('agent-chat').context = { page: 'lamps' }</script>`;
  const tab = await open({ attributes: { protocol: 'own', endpoint: '/api/chat', worker }, body });
  await tab.send('Go');
  await tab.untilAnswer('Heard', 'done');
  assert.deepEqual([bodies, await tab.runsIn()], [[{ context: { page: 'lamps' } }], 'service-worker']);
});
