import assert from 'node:assert/strict';
import { test, until } from '../../support/e2e.js';
import { mountPlayer } from '../../support/players.js';

/** The buttons that settle each scene, the POSTs that this takes besides the message, and how the answer ends. */
const SCENES = {
  agentflow: { clicks: ['Tomorrow', 'Approve'], posts: 2, ending: /order is placed, with delivery: Tomorrow/ },
  inkeep: { clicks: ['Approve'], posts: 1, ending: /five working days/ },
  flowai: { clicks: ['Approve', 'Approve'], posts: 2, ending: /lowest margin is 18%/ },
  'zeta-alpha': { clicks: ['Approve'], posts: 1, ending: /reports are now under your/ },
  'ai-sdk': { clicks: ['Approve'], posts: 1, ending: /seat 61 in coach 4/ },
  'ag-ui': { clicks: ['Asia', 'Approve'], posts: 1, ending: /traffic in Asia/ },
  langgraph: { clicks: ['Approve'], posts: 1, ending: /is yours from 14:00/ },
  'openai-responses': { clicks: ['Approve'], posts: 1, ending: /finding is in your notes/ },
  n8n: { clicks: [], posts: 0, ending: /between nine and twelve/ },
  chatkit: { clicks: [], posts: 0, ending: /to return it/ },
  adk: { clicks: ['Approve'], posts: 1, ending: /seat 41/ },
  text: { clicks: [], posts: 0, ending: /the answer is done/ },
  openai: { clicks: [], posts: 0, ending: /check the query/ },
};

const line = (type, content) => `${JSON.stringify({ type, content, metadata: { nodeId: 'agent' } })}\n`;

const PLAIN_REPLIES = {
  text: ['text/plain; charset=utf-8', 'One, ', 'two.'],
  n8n: ['application/json', line('begin') + line('item', 'One, '), line('item', 'two.') + line('end')],
};

/** These ask for the history by POST too, as a page does that finds the answer finished. That names no type to accept. */
const POSTS_FOR_HISTORY = ['n8n', 'chatkit'];
const isLook = (protocol, { headers }) => POSTS_FOR_HISTORY.includes(protocol) && headers.accept === '*/*';

const partsOf = async (tab) => (await tab.messages())[1]?.parts ?? [];
const pendingIn = async (tab) => (await partsOf(tab)).find(({ status }) => status === 'pending');

for (const [protocol, { clicks, posts, ending }] of Object.entries(SCENES)) {
  test(`${protocol}: what is asked survives a reload, shows in two tabs, and is sent once`, async ({ site, open }) => {
    const player = mountPlayer(site, protocol);
    const page = site.page({ attributes: player.attributes });
    const [first, second] = [await open(page), await open(page)];
    await first.send('Go');

    for (const name of clicks) {
      const { id } = await until(() => pendingIn(first), 'a pending request');
      await first.reload();
      await first.button(name).waitFor();
      await second.click(name);
      await until(async () => (await partsOf(first)).find((part) => part.id === id).status !== 'pending');
    }

    for (const tab of [first, second]) {
      await until(async () => (await tab.messages())[1].status === 'done', 'the answer');
      await tab.untilShown(ending);
      assert.equal(await tab.button('Approve').count(), 0);
      assert.deepEqual(tab.details('error'), []);
    }
    assert.deepEqual(await partsOf(first), await partsOf(second));
    const posted = site.requests.filter((request) => request.method === 'POST' && !isLook(protocol, request));
    assert.equal(posted.length, 1 + posts);
  });
}

test('a stream of another protocol gives an error that names it', async ({ site, open }) => {
  const { attributes } = mountPlayer(site, 'openai');
  const tab = await open({
    attributes: { ...attributes, protocol: 'agentflow', body: { model: 'm', messages: [{ role: 'user' }] } },
  });
  await tab.send('Go');
  assert.equal((await tab.untilError()).code, 'wrong-protocol');
  await tab.untilTold('The assistant is not available', /protocol="openai"/);
});

for (const protocol of ['text', 'n8n']) {
  test(`a reply of ${protocol}, which has no events, gives an error that names it`, async ({ site, open }) => {
    const body = {
      messages: [{ role: 'user', content: 'Go' }],
      action: 'sendMessage',
      sessionId: 's',
      chatInput: 'Go',
    };
    const tab = await open({ attributes: { endpoint: mountPlayer(site, protocol).attributes.endpoint, body } });
    await tab.send('Go');
    assert.match((await tab.untilError()).message, new RegExp(`set protocol="${protocol}"`));
  });

  test(`${protocol}: an answer goes on across a reload, in the protocol's own worker`, async ({ site, open }) => {
    const [type, first, rest] = PLAIN_REPLIES[protocol];
    const responses = [];
    site.mount('/api/', (request, response) => {
      if (isLook(protocol, request)) return void response.writeHead(204).end();
      responses.push(response);
      response.writeHead(200, { 'content-type': type }).write(first);
    });
    const tab = await open({ attributes: { protocol, endpoint: '/api/chat' } });
    await tab.send('Go');
    await tab.untilAnswer('One, ', 'streaming');
    await tab.reload();
    responses[0].end(rest);
    await tab.untilAnswer('One, two.', 'done');
    const workers = new Set(site.requests.map(({ path }) => path).filter((path) => path.includes('-sw')));
    assert.deepEqual([responses.length, [...workers]], [1, [`/agent-chat/agent-chat-sw-${protocol}.js`]]);
  });
}
