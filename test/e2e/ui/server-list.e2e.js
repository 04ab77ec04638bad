import assert from 'node:assert/strict';
import { test, until, untilEqual } from '../../support/e2e.js';
import { mountList, remove, rename, rowButton, rows, titles, topics, untilTitles } from '../../support/lists.js';
import { reply } from '../../support/server.js';
import { turn } from '../../support/steps.js';
import { assertAccessible, focused } from './support.js';

const FAILED = 'Conversations from your other devices could not be loaded.';
const ONLY_HERE = 'This applies to this browser only.';

async function openWithList({ site, startAgent, open }, entries, { pageSize, kind, attributes } = {}) {
  const agent = await startAgent(kind ?? 'snapshot', { site, history: true });
  const list = mountList(site, entries, pageSize);
  const routes = { ...agent.attributes.routes, conversations: '/list' };
  const url = site.page({ attributes: { ...agent.attributes, routes, threads: true, ...attributes } });
  const tab = await open(url);
  await tab.runsIn();
  return { agent, list, url, tab };
}

async function ask({ agent, tab }, question, answer) {
  const index = agent.runs.length;
  await tab.send(question);
  const run = await agent.run(index);
  run.finish(answer);
  await tab.untilAnswer(answer, 'done');
  return run;
}

async function openRow(tab, title) {
  await tab.click('Conversations');
  await rowButton(tab, title).press('Enter');
  await tab.composer.waitFor();
}

const untilCount = (tab, count) => untilEqual(() => rows(tab).count(), count, 'the number of rows');

for (const [how, attributes] of [
  ['in a worker', {}],
  ['in the page', { worker: 'off' }],
  ['with conversation-id set', { 'conversation-id': 'fixed' }],
]) {
  test(`a server's conversation is listed beside this browser's, opens and goes on, ${how}`, async (world) => {
    const chat = await openWithList(world, topics(2), { attributes });
    const { agent, tab } = chat;
    agent.seed({ conversationId: 'topic-2', prompt: 'From the phone' }).finish('Noted.');
    await ask(chat, 'From here', 'Hello.');
    await tab.click('Conversations');
    await untilTitles(tab, ['From here', 'Topic 1', 'Topic 2']);
    assert.equal(await rowButton(tab, 'Topic 2', 'Export').count(), 0);
    assert.equal(await tab.chat.getByRole('searchbox').count(), 0);

    await rowButton(tab, 'Topic 2').press('Enter');
    await tab.untilTranscript(turn('From the phone', 'Noted.'));
    await untilEqual(() => focused(tab), 'Message', 'the focus');
    assert.equal((await ask(chat, 'And now?', 'This.')).conversationId, 'topic-2');
    assert.deepEqual(tab.details('error'), []);
  });
}

test('opening a stored conversation adds what was said elsewhere, and changes nothing that is stored', async (world) => {
  const chat = await openWithList(world, []);
  const { agent, list, tab } = chat;
  const run = await ask(chat, 'First', 'One.');
  const { conversationId } = run;
  run.text = 'A poorer copy.';
  agent.seed({ conversationId, prompt: 'Second' }).finish('Two.');
  list.entries = [{ id: conversationId, title: 'Counting', updatedAt: Date.now() }];
  await openRow(tab, 'Counting');
  await tab.untilTranscript([...turn('First', 'One.'), ...turn('Second', 'Two.')]);

  // The server has lost the start, and this browser keeps it.
  agent.runs.shift();
  agent.seed({ conversationId, prompt: 'Third', messageId: 'third' }).finish('Three.');
  await openRow(tab, 'Counting');
  await ask(chat, 'Fourth', 'Four.');
  const later = [...turn('Third', 'Three.'), ...turn('Fourth', 'Four.')];
  await tab.untilTranscript([...turn('First', 'One.'), ...turn('Second', 'Two.'), ...later]);
  assert.equal(agent.count('resume'), 0);
});

test('a history that could not be had is asked for again after a reload, also with keep-days', async (world) => {
  const { agent, tab } = await openWithList(world, topics(1), { kind: 'replay', attributes: { 'keep-days': '1' } });
  agent.seed({ conversationId: 'topic-1', prompt: 'Earlier' }).finish('Yes.');
  agent.answerNext('history', { status: 403 });
  await openRow(tab, 'Topic 1');
  await tab.untilTold('This was not allowed', /answered 403/);
  assert.equal(await tab.chat.getByText('How can I help?').count(), 0);
  await tab.reload();
  await tab.untilTranscript(turn('Earlier', 'Yes.'));
  assert.equal(agent.count('history'), 2);
  // It is stored now, so it shows while the server is still being asked.
  agent.hold('history');
  await tab.reload();
  await tab.untilTranscript(turn('Earlier', 'Yes.'));
});

test('a message that is sent while the history loads waits for it, and carries it', async (world) => {
  const { agent, tab } = await openWithList(world, topics(1), { kind: 'replay' });
  agent.seed({ conversationId: 'topic-1', prompt: 'Earlier' }).finish('Yes.');
  const release = agent.hold('history');
  await openRow(tab, 'Topic 1');
  await tab.send('Later');
  await tab.untilShown('Later');
  await release();
  assert.equal((await agent.request('send')).body.messages.length, 3);
});

test('offline, the list shows what is stored and says what is missing, until the network is back', async (world) => {
  const { agent, list, tab } = await openWithList(world, topics(2));
  agent.seed({ conversationId: 'topic-2', prompt: 'Earlier' }).finish('Yes.');
  await openRow(tab, 'Topic 2');
  await tab.untilTranscript(turn('Earlier', 'Yes.'));
  await tab.click('New conversation');
  await tab.untilShown('How can I help?');
  list.answer = (request, response) => void response.destroy();
  await world.goOffline();

  await openRow(tab, 'Topic 2');
  await tab.untilTranscript(turn('Earlier', 'Yes.'));
  await tab.click('Conversations');
  await tab.chat.locator('.notice', { hasText: FAILED }).waitFor();
  await untilTitles(tab, ['Topic 2']);
  assert.match((await tab.untilError()).message, /\/list did not answer/);
  await assertAccessible(tab, 'a list that failed');

  list.answer = undefined;
  await world.goOnline();
  await untilTitles(tab, ['Topic 1', 'Topic 2']);
  await tab.button('Retry').waitFor({ state: 'detached' });
});

test('the list is fetched before its first use, so that it opens offline', async (world) => {
  await openWithList(world, []);
  await until(() => world.site.requests.some(({ path }) => path.includes('-threads-')), "the list's script");
});

test('a reply that is no list is named to the host, and Retry asks again', async (world) => {
  const { list, tab } = await openWithList(world, topics(1));
  const answers = [
    [{ status: 404 }, /answered 404\. Check the URL/],
    [{ headers: { 'content-type': 'text/html' }, body: '<h1>Sign in</h1>' }, /an HTML page/],
    [{ body: { threads: [] } }, /did not answer with a list of conversations.*must give JSON like/],
    [{ body: [{ uuid: 'a' }] }, /did not answer with a list/],
    [{ body: { conversations: [], next: '/list' } }, /does not end/],
  ];
  for (const [at, [answer, message]] of answers.entries()) {
    list.answer = () => answer;
    await tab.click('Conversations');
    assert.match((await until(() => tab.details('error')[at], 'the error')).message, message);
    await tab.click('Back to the conversation');
    await tab.composer.waitFor();
  }
  list.answer = () => ({ status: 500 });
  await tab.click('Conversations');
  await tab.button('Retry').waitFor();
  list.answer = undefined;
  await tab.button('Retry').press('Enter');
  await untilTitles(tab, ['Topic 1']);
});

test("the next page is not asked of another origin, which would get the host's headers", async (world) => {
  const { list, tab } = await openWithList(world, []);
  const other = await world.startSite({ cors: true });
  list.answer = () => ({ body: { conversations: topics(1), next: `${other.origin}/list` } });
  await tab.click('Conversations');
  assert.match((await tab.untilError()).message, /was not made/);
  await untilTitles(tab, ['Topic 1']);
  assert.deepEqual(other.requests, []);
});

test("the list goes with the host's headers, and with fresh ones after a 401", async (world) => {
  const { list, tab } = await openWithList(world, topics(1));
  list.token = '2';
  await tab.evaluate((chat) => {
    let count = 0;
    chat.headers = () => ({ authorization: `Bearer ${++count}` });
  });
  await tab.click('Conversations');
  await untilTitles(tab, ['Topic 1']);
  assert.deepEqual(
    list.requests.map(({ authorization }) => authorization),
    ['Bearer 1', 'Bearer 2'],
  );
});

test("when the user changes, the open list shows nothing of the last one's", async (world) => {
  const { list, tab } = await openWithList(world, topics(1), { attributes: { user: 'ada' } });
  await tab.click('Conversations');
  await untilTitles(tab, ['Topic 1']);
  let arrive;
  const arrival = new Promise((resolve) => (arrive = resolve));
  list.answer = () => arrival;
  await tab.evaluate((chat) => (chat.user = 'bob'));
  await untilTitles(tab, []);
  await tab.chat.getByRole('status').getByText('Loading conversations…').waitFor();
  arrive({ body: [{ id: 'b', title: 'Of Bob' }] });
  await untilTitles(tab, ['Of Bob']);
});

test('a long list comes page by page, and its search finds what no page has shown, by keyboard', async (world) => {
  const entries = topics(230);
  entries[220].title = 'Café opening hours';
  const { list, tab } = await openWithList(world, entries, { pageSize: 30 });
  const { keyboard } = tab.page;
  await tab.button('Conversations').press('Enter');
  await untilCount(tab, 50);
  assert.equal(list.requests.length, 2);
  await assertAccessible(tab, 'a long list');
  await tab.button('Show more conversations').press('Enter');
  await untilCount(tab, 100);
  await until(async () => (await focused(tab)).startsWith('Topic 51'), 'the focus on the first new row');
  assert.equal(list.requests.length, 4);

  await tab.button('Back to the conversation').focus();
  await keyboard.press('Tab');
  assert.equal(await focused(tab), 'Search conversations');
  await keyboard.type('HOURS cafe');
  await untilTitles(tab, ['Café opening hours']);
  await keyboard.type('x');
  await tab.chat.getByRole('status').getByText('No conversation has that in its title.').waitFor();
  await keyboard.press('Escape');
  await untilCount(tab, 50);
  assert.equal(await tab.chat.getByRole('searchbox', { name: 'Search conversations' }).inputValue(), '');
  assert.equal(list.requests.length, 8);

  await keyboard.press('Shift+Tab');
  await keyboard.press('Enter');
  await untilEqual(() => focused(tab), 'Message', 'the focus');
});

test('without a route for it, a rename or a deletion is for this browser, and says so', async (world) => {
  const { agent, url, tab } = await openWithList(world, topics(3));
  agent.seed({ conversationId: 'topic-3', prompt: 'Earlier' }).finish('Yes.');
  await openRow(tab, 'Topic 3');
  await tab.untilAnswer('Yes.', 'done');
  const other = await world.open(url);
  await other.click('Conversations');
  await untilCount(other, 3);

  await tab.click('Conversations');
  for (const action of ['Rename', 'Delete']) {
    await rowButton(tab, 'Topic 1', action).press('Enter');
    await tab.untilShown(ONLY_HERE);
    assert.match(await tab.chat.locator(':focus').getAttribute('aria-describedby'), /\breach\b/);
    await assertAccessible(tab, action);
    await tab.page.keyboard.press('Escape');
  }
  await rename(tab, 'Topic 1', 'Mine');
  await untilTitles(other, ['Mine', 'Topic 2', 'Topic 3']);
  await remove(tab, 'Topic 3');
  await untilTitles(other, ['Mine', 'Topic 2']);
  await tab.reload();
  await tab.click('Conversations');
  await untilTitles(tab, ['Mine', 'Topic 2']);

  await tab.evaluate((chat) => chat.clear());
  await untilTitles(tab, ['Topic 1', 'Topic 2', 'Topic 3']);
  assert.deepEqual(await tab.page.evaluate(() => Object.keys(localStorage).filter((key) => /topic/.test(key))), []);
});

test('a list with a protocol that cannot load a conversation is a mistake that names its remedy', async (world) => {
  const { list, tab } = await openWithList(world, topics(1), { kind: 'none' });
  await tab.click('Conversations');
  assert.match((await tab.untilError()).message, /could not be opened\. Use a protocol that loads a history/);
  assert.deepEqual([await titles(tab), list.requests], [[], []]);
});

test("Inkeep's own list is read page by page, and a proxy that lacks it is no failure", async ({ site, open }) => {
  const entries = topics(120);
  let isPassedOn = true;
  site.mount('/run/v1/conversations', (request, response) => {
    const { pathname, searchParams } = new URL(request.url, site.origin);
    const [page, limit] = [Number(searchParams.get('page') ?? 1), Number(searchParams.get('limit') ?? 20)];
    if (request.method !== 'GET' || !isPassedOn) return reply(response, { status: 404 });
    if (request.headers.authorization !== 'Bearer visitor') return reply(response, { status: 401 });
    if (!(page >= 1 && limit >= 1 && limit <= 200)) return reply(response, { status: 400 });
    if (pathname.endsWith('/topic-120')) {
      const messages = ['user', 'assistant'].map((role) => ({ id: role, role, content: `By the ${role}`, parts: [] }));
      return reply(response, { body: { data: { messages }, pagination: { page, limit, total: 2, pages: 1 } } });
    }
    const pagination = { page, limit, total: entries.length, pages: Math.ceil(entries.length / limit) };
    reply(response, { body: { data: entries.slice((page - 1) * limit, page * limit), pagination } });
  });
  const tab = await open({ attributes: { protocol: 'inkeep', endpoint: '/run/api/chat', threads: true } });
  await tab.evaluate((chat) => (chat.headers = { authorization: 'Bearer visitor' }));
  await tab.click('Conversations');
  await tab.chat.getByRole('searchbox').fill('120');
  await rowButton(tab, 'Topic 120').click();
  await tab.untilTranscript(turn('By the user', 'By the assistant'));

  isPassedOn = false;
  await tab.click('Conversations');
  await untilTitles(tab, ['Topic 120']);
  await tab.chat.getByText('Loading conversations…').waitFor({ state: 'detached' });
  assert.deepEqual([await tab.button('Retry').count(), tab.details('error')], [0, []]);
});
