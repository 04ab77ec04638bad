// What does not depend on the framework, with AI SDK 7 in React.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { test, until, untilEqual } from '../../support/e2e.js';
import { DIST } from '../../support/site.js';
import { appIn, serveApp, serveRoute, warningsOf } from './support.js';

const message = (id, role, text) => ({ id, role, parts: [{ type: 'text', text }] });

async function start({ site, open }, settings, { canResume, ...options } = {}) {
  const route = serveRoute(site, { canResume });
  const urlOf = await serveApp(site, 'react.jsx', options);
  const another = async (more) => appIn(await open(urlOf({ ...settings, ...more })));
  return { route, urlOf, another, app: await another() };
}

async function answer(app, route, question, text) {
  const index = route.posts.length;
  await app.send(question);
  (await route.post(index)).begin(`answer-${index}`, text).finish();
  const hasEnded = ({ status, messages }) => status === 'ready' && messages.at(-1)?.id === `answer-${index}`;
  await until(() => app.shown().then(hasEnded), 'the answer to end');
}

const storedText = async ({ tab }) => JSON.stringify(await tab.dumpStorage());

/** The browser names the worker as the referrer and gives it no client hints, and the engine asks past any cache. */
const OF_A_WORKER = /^(referer|sec-ch-.*|pragma|cache-control)$/;

test('the server gets the request of the default transport, and its refusals give the same errors', async (world) => {
  const head = `window.moreOptions = {
    headers: async () => ({ authorization: 'Bearer secret' }),
    prepareSendMessagesRequest: ({ api, messages, body, headers }) =>
      ({ api: api + '?v=2', body: { last: messages.at(-1).parts, ...body }, headers: { ...headers, 'x-made': '1' } }),
  };`;
  const settings = { transport: { body: { model: 'small' }, credentials: 'omit' } };
  const { route, app, another } = await start(world, settings, { head });
  await world.context.addCookies([{ name: 'session', value: '1', url: world.site.origin }]);

  async function playRefusals(app) {
    const first = route.posts.length;
    for (const [at, status] of [401, 429, 502].entries()) {
      await app.send('Hello', { headers: { 'x-once': 'a' }, body: { tone: 'dry' } });
      (await route.post(first + at)).refuse(status, `{ "error": "No ${status}" }`, { 'retry-after': '1' });
      await untilEqual(async () => (await app.diary()).length, 2 * (at + 1));
    }
    const requests = route.posts.slice(first).map(({ url, text, headers }) => {
      const others = Object.entries(headers).filter(([name]) => !OF_A_WORKER.test(name));
      return { url, text, headers: Object.fromEntries(others) };
    });
    return { requests, diary: await app.diary(), status: (await app.shown()).status };
  }
  const durable = await playRefusals(app);
  assert.deepEqual(durable, await playRefusals(await another({ isDefault: true, id: 'other' })));
  assert.deepEqual(durable.diary[0], ['onError', 'AI_APICallError', '{ "error": "No 401" }', 401]);
  assert.equal(durable.requests[0].headers.authorization, 'Bearer secret');
});

test('other tabs show the answer, one of them runs the callbacks, and clear() empties all', async (world) => {
  const { route, app, another } = await start(world, {});
  const idle = await another();
  await app.send('Where am I?');
  const first = (await route.post(0)).begin('answer', 'One, ').call('locate', 'call-1');
  const located = 'One, [tool-locate output-available]';
  await app.until('streaming', 'Where am I?', located);
  await idle.until('ready', 'Where am I?', 'One, [tool-locate input-available]');
  first.finish();
  const second = (await route.post(1)).begin('answer', 'in ');
  await idle.until('ready', 'Where am I?', `${located}in `);

  await app.page.close({ runBeforeUnload: true });
  await idle.until('streaming', 'Where am I?', `${located}in `);
  const late = await another();
  await late.until('ready', 'Where am I?', `${located}in `);
  second.say('Oslo').finish();
  for (const tab of [idle, late]) await tab.until('ready', 'Where am I?', `${located}in Oslo`);
  await late.untilDiary([
    ['onToolCall', 'call-1'],
    ['onFinish', 'done', 'One, '],
    ['onFinish', 'done', 'One, in Oslo'],
  ]);

  // A message from a tab that only shows an answer takes that answer's place.
  await idle.send('More');
  const third = (await route.post(2)).begin('more', 'Well');
  await late.until('ready', 'Where am I?', `${located}in Oslo`, 'More', 'Well');
  await late.send('Never mind');
  const fourth = (await route.post(3)).begin('last', 'Fine');
  await until(() => third.isClosed, 'the earlier stream to be closed');
  await idle.until('ready', 'Where am I?', `${located}in Oslo`, 'More', 'Well', 'Never mind', 'Fine');

  await idle.page.evaluate(() => window.transport.clear());
  for (const tab of [idle, late]) await tab.until('ready');
  await until(() => fourth.isClosed, 'the stream to be closed');
  await late.tab.reload();
  await answer(late, route, 'Anew', 'Hello');
  assert.equal(route.posts[4].body.messages.length, 1);
  assert.doesNotMatch(await storedText(late), /Oslo|Never mind/);
  await untilEqual(() => late.page.evaluate(() => navigator.locks.query()), { held: [], pending: [] }, 'no lock');
});

test('a message that is sent offline waits through a reload and goes once, and its headers are not stored', async (world) => {
  const { route, app } = await start(world, { transport: { headers: { authorization: 'Bearer secret' } } });
  await answer(app, route, 'First', 'Yes');
  await world.goOffline();
  route.isDown = true;
  await app.send('Second');
  await until(async () => (await storedText(app)).includes('"offline"'), 'the message to wait');
  assert.doesNotMatch(await storedText(app), /secret/);
  await app.tab.reload();
  await app.until('submitted', 'First', 'Yes', 'Second');
  route.isDown = false;
  await world.goOnline();
  const post = await route.post(1);
  post.begin('second', 'Back').finish();
  await app.until('ready', 'First', 'Yes', 'Second', 'Back');
  assert.equal(post.headers.authorization, 'Bearer secret');
  assert.equal(route.posts.length, 2);
});

test('a request that has waited and one that resumes get a fresh token, beside the headers of their own', async (world) => {
  const head =
    "window.token = 'first'; window.moreOptions = { headers: () => ({ authorization: token, 'x-own': 'no' }) };";
  const { route, app } = await start(world, {}, { head, canResume: true });
  const renew = (token) => app.page.evaluate((token) => (window.token = token), token);
  const headersOf = ({ headers }) => [headers.authorization, headers['x-own']];
  await answer(app, route, 'First', 'Yes');
  await world.goOffline();
  route.isDown = true;
  await app.send('Second', { headers: { 'x-own': 'yes' } });
  await until(async () => (await storedText(app)).includes('"offline"'), 'the message to wait');
  await renew('second');
  route.isDown = false;
  await world.goOnline();
  const post = (await route.post(1)).begin('second', 'One, ');
  assert.deepEqual(headersOf(post), ['second', 'yes']);
  await app.until('streaming', 'First', 'Yes', 'Second', 'One, ');
  await renew('third');
  await app.tab.killWorker();
  assert.deepEqual(headersOf(await route.other()), ['third', 'yes']);
});

test("after a cut or the worker's death, the resume route goes on with the answer", async (world) => {
  const { route, app } = await start(world, {}, { canResume: true });
  await app.send('Count');
  const post = (await route.post()).begin('answer', 'One, ').call('locate', 'call-1');
  const located = '[tool-locate output-available]';
  await app.until('streaming', 'Count', `One, ${located}`);
  post.cut();
  const resumed = (await route.other(0)).send(...post.chunks).say('two, ');
  assert.equal(resumed.url, '/api/chat/support/stream');
  await app.until('streaming', 'Count', `One, two, ${located}`);
  await app.tab.killWorker();
  (await route.other(1))
    .send(...resumed.chunks)
    .say('three.')
    .send({ type: 'start-step' })
    .finish();
  await app.until('ready', 'Count', `One, two, three.${located}`);
  await app.untilDiary([
    ['onToolCall', 'call-1'],
    ['onFinish', 'done', 'One, two, three.'],
  ]);

  await app.send('Again');
  const again = (await route.post(1)).begin('again', 'Four');
  await until(async () => JSON.stringify(await app.shown()).includes('Four'));
  again.cut();
  (await route.other(2)).begin('other', 'Another run').finish();
  await app.until('error', 'Count', `One, two, three.${located}`, 'Again', 'Four');
  assert.match((await app.diary()).at(-2)[2], /did not replay what the server had sent/);
});

test('with no resume route, a cut keeps the text and is a lost connection, once', async (world) => {
  const head = "window.moreOptions = { prepareReconnectToStreamRequest: ({ id }) => ({ api: '/api/runs/' + id }) };";
  const { route, app } = await start(world, {}, { head });
  await app.send('Count');
  const post = (await route.post()).begin('answer', 'One, ');
  await app.until('streaming', 'Count', 'One, ');
  post.cut();
  await app.until('error', 'Count', 'One, ');
  await app.tab.reload();
  await app.until('ready', 'Count', 'One, ');
  const [error, ...rest] = await app.diary();
  assert.deepEqual([error[1], rest], ['TypeError', [['onFinish', 'cut', 'One, ']]]);
  assert.deepEqual([route.posts.length, route.others[0].url], [1, '/api/runs/support']);
});

test('with resumeStreamIsReplay off, only routes.resume is asked for a replay', async (world) => {
  const transport = { resumeStreamIsReplay: false };
  const { route, app, another } = await start(world, { transport });
  const named = await another({ id: 'other', transport: { ...transport, routes: { resume: '/api/replay' } } });
  for (const [at, each] of [app, named].entries()) {
    await each.send('Count');
    const post = (await route.post(at)).begin('answer', 'One, ');
    await each.until('streaming', 'Count', 'One, ');
    post.cut();
    await each.until('error', 'Count', 'One, ');
  }
  assert.deepEqual([...new Set(route.others.map(({ url }) => url))], ['/api/replay']);
});

test("the request that a chat makes by itself after a reload has the first one's metadata", async (world) => {
  const head =
    'window.moreOptions = { prepareSendMessagesRequest: (asked) => ({ body: { tone: asked.requestMetadata?.tone } }) };';
  const { route, app } = await start(world, {}, { head });
  await app.send('Where am I?', { metadata: { tone: 'dry' } });
  const post = (await route.post(0)).begin('answer', 'In ');
  await app.until('streaming', 'Where am I?', 'In ');
  await app.tab.reload();
  post.call('locate', 'call-1').finish();
  assert.deepEqual((await route.post(1)).body, { tone: 'dry' });
  route.posts[1].begin('answer', 'Oslo').finish();
  await app.until('ready', 'Where am I?', 'In [tool-locate output-available]Oslo');

  // Metadata need not be JSON.
  await app.page.evaluate(() => void window.chat.sendMessage({ text: 'More' }, { metadata: { tone: 'warm', window } }));
  assert.deepEqual((await route.post(2)).body, { tone: 'warm' });
});

test('what the app starts with, sends at once or sends as it leaves is joined with what is stored', async (world) => {
  const { route, app, urlOf } = await start(world, {});
  await answer(app, route, 'First', 'Yes');

  await app.page.evaluate(async () => {
    window.unmount();
    await Promise.resolve();
    window.mount();
    void window.chat.sendMessage({ parts: [{ type: 'text', text: 'Early' }] });
    window.unmount();
  });
  const early = (await route.post(1)).begin('early', 'Sure');
  assert.equal(early.body.messages.length, 3);
  early.finish();
  await app.page.evaluate(() => window.mount());
  await app.until('ready', 'First', 'Yes', 'Early', 'Sure');

  // The server's copy is behind this browser's, and then ahead of it.
  const { messages } = await app.shown();
  await app.tab.goto(urlOf({ chat: { messages: messages.slice(0, 2), resume: true } }));
  await app.until('error', 'First', 'Yes', 'Early', 'Sure');
  assert.equal(route.others[0].url, '/api/chat/support/stream');
  await app.tab.goto(urlOf({ chat: { messages: [...messages, message('phone', 'user', 'From a phone')] } }));
  await until(async () => (await storedText(app)).includes('From a phone'), 'the later messages to be stored');

  const asked = route.others.length;
  await app.send('Last');
  (await route.post(2)).begin('last', 'So');
  await app.tab.goto(urlOf({ chat: { resume: true } }));
  await app.until('streaming', 'First', 'Yes', 'Early', 'Sure', 'From a phone', 'Last', 'So');
  assert.deepEqual([route.posts.length, route.others.length], [3, asked]);
});

test("a chat that turns to another user shows and sends none of the first one's messages", async (world) => {
  const { route, app } = await start(world, { user: 'ada' });
  await answer(app, route, 'Mine', 'Yours');
  await app.page.evaluate(() => window.mount('bo'));
  await app.until('ready');
  await answer(app, route, 'Hello', 'Hi');
  assert.equal(route.posts[1].body.messages.length, 1);
  await app.page.evaluate(() => window.mount('ada'));
  await app.until('ready', 'Mine', 'Yours');
});

test("a Chat that is connected for another user than its own transport's sends nothing", async ({ site, open }) => {
  const route = serveRoute(site);
  const app = appIn(await open((await serveApp(site, 'vue.js'))({ user: 'ada' })));
  const errors = async () => (await app.diary()).filter(([name]) => name === 'onError');
  async function assertRefused(act) {
    const count = (await errors()).length;
    await act();
    await until(async () => (await errors())[count] ?? route.posts[1] ?? route.others[0], 'a refusal or a request');
    assert.deepEqual([route.posts.length, route.others.length], [1, 0]);
    assert.match((await errors())[count][2], /Make a new Chat/);
  }
  await answer(app, route, 'Mine', 'Yours');
  await app.page.evaluate(() => window.connectAs('bo'));
  await app.until('ready');
  await assertRefused(() => app.send('Of Bo'));
  await assertRefused(() => app.call('resumeStream'));
  await app.page.evaluate(() => window.unmount());
  await assertRefused(() => app.send('Of Bo, later'));
  await app.tab.reload();
  await app.until('ready', 'Mine', 'Yours');
});

test('a user who is named late keeps the messages that the app passed, and the next user does not', async (world) => {
  const messages = [message('given', 'user', 'From the server')];
  const { route, app } = await start(world, { chat: { messages } });
  await app.until('ready', 'From the server');
  await app.page.evaluate(() => window.mount('ada'));
  await answer(app, route, 'Mine', 'Yours');
  await app.until('ready', 'From the server', 'Mine', 'Yours');

  await app.tab.reload();
  await app.until('ready', 'From the server');
  await app.page.evaluate(() => ['cy', 'bo'].forEach((user) => window.mount(user)));
  await app.until('ready');
});

test('what was sent or restored with no user does not pass to one', async (world) => {
  const { route, app } = await start(world, {});
  await answer(app, route, 'Mine', 'Yours');
  for (const user of ['ada', 'bo']) {
    await app.until('ready', 'Mine', 'Yours');
    await app.page.evaluate((user) => window.mount(user), user);
    await app.until('ready');
    await app.tab.reload();
  }
});

test('an effect that connects on every render loses nothing, and comes to rest', async (world) => {
  const { route, app } = await start(world, { connectsOnEachRender: true });
  await app.send('Count');
  const post = (await route.post()).begin('answer', 'One, ');
  await app.tab.reload();
  post.say('two.');
  await app.until('streaming', 'Count', 'One, two.');
  await app.call('stop');
  await until(() => post.isClosed, 'the stream to be closed');
  await app.untilDiary([['onFinish', 'aborted', 'One, two.']]);
  const isAtRest = async () => {
    const { chat } = window;
    for (let frame = 0; frame < 5; frame++) await new Promise(requestAnimationFrame);
    return chat === window.chat;
  };
  await until(() => app.page.evaluate(isAtRest), 'the renders to end');
});

test('a page that may be cached holds no lock, and joins the answer again when it comes back', async (world) => {
  const { route, app } = await start(world, {});
  // Playwright turns the back/forward cache off, so these are only its events.
  const fire = (type) =>
    app.page.evaluate((type) => dispatchEvent(new PageTransitionEvent(type, { persisted: true })), type);
  const locks = () => app.page.evaluate(async () => JSON.stringify(await navigator.locks.query()).includes('-lead'));
  await app.send('Where am I?');
  const post = (await route.post()).begin('answer', 'One, ').call('search', 'call-1');
  await app.until('streaming', 'Where am I?', 'One, [tool-search input-available]');
  assert.equal(await locks(), true);
  await fire('pagehide');
  await untilEqual(locks, false);
  post.say('two.');
  await fire('pageshow');
  await app.until('streaming', 'Where am I?', 'One, two.[tool-search input-available]');
  post.finish();
  await app.untilDiary([
    ['onToolCall', 'call-1'],
    ['onFinish', 'aborted', 'One, '],
    ['onFinish', 'done', 'One, two.'],
  ]);
});

test('Stop takes back a message that waits for its headers or for the network', async (world) => {
  const head = 'window.moreOptions = { headers: () => window.token ?? {} };';
  const { route, app } = await start(world, {}, { head });
  await answer(app, route, 'First', 'Yes');
  await app.page.evaluate(() => void (window.token = new Promise((resolve) => (window.giveToken = resolve))));
  await app.send('Second');
  await app.until('submitted', 'First', 'Yes', 'Second');
  await app.call('stop');
  await app.page.evaluate(() => window.giveToken({}));
  await app.until('ready', 'First', 'Yes', 'Second');

  await world.goOffline();
  route.isDown = true;
  await app.send('Third');
  await until(async () => (await storedText(app)).includes('"offline"'), 'the message to wait');
  await app.call('stop');
  await until(async () => !(await storedText(app)).includes('"offline"'), 'the wait to end');
  route.isDown = false;
  await world.goOnline();
  await app.tab.reload();
  await answer(app, route, 'Fourth', 'Fine');
  await app.until('ready', 'First', 'Yes', 'Second', 'Third', 'Fourth', 'Fine');
  assert.equal(route.posts.length, 2);
});

test('a handler that stops and then closes the chat stops the answer', async (world) => {
  const { route, app } = await start(world, { transport: { routes: { cancel: '/api/cancel' } } });
  await app.send('Count');
  const post = (await route.post()).begin('answer', 'One, ');
  await app.until('streaming', 'Count', 'One, ');
  await app.page.evaluate(() =>
    addEventListener('click', () => {
      void window.chat.stop();
      window.unmountSoon();
    }),
  );
  await app.page.locator('output').click();
  await until(() => post.isClosed, 'the stream to be closed');
  assert.equal((await route.other()).url, '/api/cancel');
});

test('an approval that was never sent does not draw a later answer to its message', async (world) => {
  const approval = { id: 'approval', approved: true };
  const refund = { type: 'tool-refund', toolCallId: 'call-0', state: 'approval-responded', input: {}, approval };
  const messages = [message('old', 'user', 'Refund'), { id: 'asked', role: 'assistant', parts: [refund] }];
  const { route, app } = await start(world, { chat: { messages } });
  await app.send('Where am I?');
  (await route.post(0)).begin('answer', 'In ').call('locate', 'call-1').finish();
  (await route.post(1)).begin(undefined, 'Oslo');
  await app.tab.reload();
  const earlier = ['Refund', '[tool-refund approval-responded]', 'Where am I?'];
  await app.until('streaming', ...earlier, 'In [tool-locate output-available]Oslo');
});

test('a page that joins a long answer does not render for each of its deltas', async (world) => {
  // This release renders at once for every change.
  const { route, app } = await start(world, {}, { release: 6, mode: 'production' });
  await app.send('Count');
  const post = (await route.post()).begin('answer', '');
  for (let delta = 0; delta < 5000; delta++) post.say('word ');
  await app.until('streaming', 'Count', 'word '.repeat(5000));
  await app.tab.reload();
  await app.until('streaming', 'Count', 'word '.repeat(5000));
  const renders = await app.page.evaluate(() => window.renders);
  assert.ok(renders < 20, `${renders} renders`);
});

const REFUSE_STORAGE = `IDBFactory.prototype.open = () => { throw new DOMException('Blocked', 'SecurityError'); };`;

const LACKS = [
  ['no worker', { transport: { worker: '/missing.js' } }, undefined, /the service worker is not available/],
  ['no storage', { transport: { worker: 'off' } }, REFUSE_STORAGE, /History is not saved/],
  ['a fetch of its own', {}, 'window.moreOptions = { fetch: (...all) => fetch(...all) };', /cannot call/],
];

test('where no engine can be loaded at all, requests go from the page, and the console says so once', async (world) => {
  const route = serveRoute(world.site);
  const urlOf = await serveApp(world.site, 'react.jsx', { lacksEngine: true });
  const app = appIn(await world.open(urlOf({ transport: { worker: 'off' } })));
  await answer(app, route, 'First', 'Yes');
  await answer(app, route, 'Second', 'Again');
  assert.equal(route.posts[1].body.messages.length, 3);
  assert.equal(warningsOf(app.tab).filter((text) => text.includes('straight from the page')).length, 1);
});

for (const [lack, settings, head, warning] of LACKS) {
  test(`with ${lack}, the chat works and says so once`, async (world) => {
    const { route, app } = await start(world, settings, { head });
    await app.send('Where am I?');
    (await route.post(0)).begin('answer', 'In ').call('locate', 'call-1').finish();
    (await route.post(1)).begin('answer', 'Oslo').finish();
    await app.until('ready', 'Where am I?', 'In [tool-locate output-available]Oslo');
    await answer(app, route, 'Thanks', 'Welcome');
    assert.equal(route.posts[2].body.messages.length, 3);
    assert.equal(warningsOf(app.tab).length, 1, warningsOf(app.tab).join('\n'));
    assert.match(warningsOf(app.tab)[0], warning);
  });
}

test('the worker with every protocol serves it too, and an element on the same endpoint sees none of it', async (world) => {
  world.site.file('/agent-chat-sw.js', readFileSync(path.join(DIST, 'agent-chat-sw.js')));
  const { route, app } = await start(world, { transport: { worker: '' } });
  await app.send('Count');
  const post = (await route.post()).begin('answer', 'One, ');
  await app.until('streaming', 'Count', 'One, ');
  const attributes = { protocol: 'ai-sdk', endpoint: '/api/chat', worker: '/agent-chat-sw.js' };
  const element = await world.open({ attributes });
  assert.deepEqual(await element.evaluate((chat) => chat.listConversations()), []);
  await element.evaluate((chat) => chat.clear());
  await app.tab.reload();
  post.say('two.').finish();
  await app.until('ready', 'Count', 'One, two.');
  assert.deepEqual(warningsOf(app.tab), []);
});
