// MCP Apps, with an app that speaks the protocol itself. test/integration/answers has the makers' libraries.
import assert from 'node:assert/strict';
import {
  appCall,
  appHtml,
  appIn,
  assertConfined,
  sandboxOn,
  showApp,
  startAppBackEnd,
  URI,
} from '../../support/apps.js';
import { test, until, untilEqual } from '../../support/e2e.js';
import { reply } from '../../support/server.js';

const NOTE = 'This app cannot be shown.';

const frameOf = (tab) => tab.chat.locator('iframe');
const causes = (tab) => tab.details('error').map(({ message }) => message);
const untilNotes = ({ route }, notes) => untilEqual(() => route.notes, notes, "the app's notes");

/** Runs `script(app, argument)` in the app. The browser takes that for a use of it. */
async function inApp(tab, script, argument = null) {
  const body = appIn(tab).locator('body');
  await until(() => body.evaluate(() => !!window.app), 'the app to connect');
  const frame = await (await body.elementHandle()).ownerFrame();
  return frame.evaluate(`(${script})(window.app, ${JSON.stringify(argument)})`);
}

const ask = (tab, method, params) => inApp(tab, (app, request) => app.ask(...request), [method, params]);
const heardBy = (tab) =>
  inApp(tab, ({ heard }) => heard.map(({ method, params }) => [method.replace('ui/notifications/', ''), params]));

test('an app reaches the host that it declared, and not the page, its storage or another host', async (world) => {
  const tab = await assertConfined(world);
  assert.ok(causes(tab).some((cause) => /declares "\*", which is no host/.test(cause)));
});

test('an app follows its call and the theme in one frame, and has its state in the next tab', async (world) => {
  const backEnd = await startAppBackEnd(world, { ui: { permissions: { clipboardWrite: {}, camera: {} } } });
  const tab = await world.open(backEnd.page);
  await tab.evaluate((chat) => void (chat.headers = { 'x-token': 'secret' }));
  await tab.send('Show my cart');
  const [input, output] = appCall();
  const run = (await backEnd.agent.run()).say('One, ').emit(input);
  const told = [['tool-input', { arguments: { size: 2 } }]];
  await untilEqual(() => heardBy(tab), told);
  assert.equal(await frameOf(tab).getAttribute('title'), 'Show cart');
  assert.deepEqual((await ask(tab, 'ui/set-view-state', { state: { seat: '12A' } })).result, {});

  run.emit(output).drop();
  await backEnd.agent.request('resume');
  run.finish('two.');
  await tab.untilStatus('idle');
  told.push(['tool-result', output.output]);
  await untilEqual(() => heardBy(tab), told);

  await tab.evaluate((chat) => chat.setAttribute('theme', 'dark'));
  const [, { theme, styles }] = await until(async () => (await heardBy(tab))[2], 'the change of theme');
  assert.deepEqual([theme, styles.variables['--color-background-primary']], ['dark', 'rgb(24, 24, 27)']);
  for (const [wanted, given] of [
    [90, 90],
    [1e6, 720],
  ]) {
    await inApp(tab, (app, height) => app.tell('ui/notifications/size-changed', { height }), wanted);
    await untilEqual(async () => (await frameOf(tab).boundingBox()).height, given);
  }
  const mayUse = () => ['clipboard-write', 'camera'].map((name) => document.featurePolicy.allowsFeature(name));
  assert.deepEqual(await inApp(tab, mayUse), [true, false]);
  assert.equal((await ask(tab, 'sampling/createMessage', {})).error.code, -32601);

  assert.equal(backEnd.sandbox.requests.length, 1, 'The frame has loaded once');
  const [{ params, url, headers }, ...others] = backEnd.route.requests;
  assert.deepEqual([params, url, headers['x-token'], others], [{ uri: URI }, '/app?tool=show_cart', 'secret', []]);
  const next = await world.open(backEnd.page);
  assert.deepEqual(await inApp(next, ({ host }) => host.hostContext.viewState), { seat: '12A' });
  assert.deepEqual(tab.details('error'), []);
});

test("an app starts only once it is in view, and the host's renderer takes its place", async (world) => {
  const backEnd = await startAppBackEnd(world);
  const tab = await world.open(backEnd.page);
  await tab.send('Show my cart');
  const [first, second] = [appCall({}, 'call-1'), appCall({}, 'call-2')];
  const run = await backEnd.agent.run();
  run.emit(...first).say('A line.\n\n'.repeat(100));
  run.emit(...second).finish();
  await tab.untilStatus('idle');
  const next = await world.open(backEnd.page);
  await ask(next, 'ping');
  assert.equal(await frameOf(next).count(), 1);
  await next.chat.getByText('Show cart').first().scrollIntoViewIfNeeded();
  await untilEqual(() => frameOf(next).count(), 2);

  await next.evaluate((chat) => void (chat.renderers = { show_cart: () => 'Our own cart' }));
  await next.untilShown('Our own cart');
  assert.equal(await frameOf(next).count(), 0);
});

test('an app hears of a Stop', async (world) => {
  const backEnd = await startAppBackEnd(world);
  const tab = await world.open(backEnd.page);
  await tab.send('Show my cart');
  (await backEnd.agent.run()).emit(appCall()[0]);
  await untilEqual(async () => (await heardBy(tab)).length, 1);
  await tab.click('Stop');
  await untilEqual(async () => (await heardBy(tab))[1], ['tool-cancelled', {}]);
});

/** Runs in the app. Nothing but real clicks may touch this one, since the browser counts a test's script as a use. */
async function speakUp({ ask, note }, url) {
  addEventListener('message', ({ data }) => data.method === 'lapsed' && note('lapsed'));
  const say = () => ask('ui/message', { role: 'user', content: [{ type: 'text', text: 'Seat 12A' }] });
  const open = (url) => ask('ui/open-link', { url });
  const tell = async (...replies) => note((await Promise.all(replies)).map(({ result }) => !result.isError));
  const presses = [
    () => ask('ui/update-model-context', { structuredContent: { row: 12 } }).then(() => tell(say())),
    () => tell(open('javascript:alert(1)'), open('/account'), open(url)),
  ];
  document.querySelector('button').onclick = () => presses.shift()();
  await tell(say(), open(url));
}

/** Runs in every frame. The sandbox's tells its app when the browser stops counting a use. */
function tellOfLapses() {
  if (!location.pathname.endsWith('sandbox.html')) return;
  let wasActive = false;
  setInterval(() => {
    const { isActive } = navigator.userActivation;
    if (wasActive && !isActive) frames[0].postMessage({ method: 'lapsed' }, '*');
    wasActive = isActive;
  }, 50);
}

async function pressApp(tab) {
  await frameOf(tab).scrollIntoViewIfNeeded();
  const { x, y } = await frameOf(tab).boundingBox();
  await tab.page.mouse.click(x + 50, y + 50);
}

test('an app sends a message or opens a link only after the visitor has used it', async (world) => {
  const terms = world.site.file('/terms.html', 'Terms');
  const backEnd = await startAppBackEnd(world, { html: appHtml(speakUp, terms) });
  backEnd.agent.onRun = (run) => run.prompt.startsWith('Seat') && run.finish('Booked.');
  await world.context.addInitScript(tellOfLapses);
  let release;
  backEnd.sandbox.held = new Promise((resolve) => (release = resolve));
  const tab = await showApp(world, backEnd);
  await until(() => backEnd.sandbox.requests.length, 'the request for the sandbox');
  // Typing in the chat while the sandbox loads is no use of the app.
  await tab.composer.press('a');
  release();
  const notes = [[false, false]];
  await untilNotes(backEnd, notes);
  await tab.untilAnswer('Here it is.', 'done');
  assert.match(causes(tab).join(), /send a message only after the visitor.*open a link only after/);

  await pressApp(tab);
  notes.push([true], 'lapsed');
  await untilNotes(backEnd, notes);
  assert.match((await backEnd.agent.run(1)).prompt, /^Seat 12A\n[^]*"row": ?12/);
  await tab.untilAnswer('Booked.', 'done');

  const opening = world.context.waitForEvent('page');
  await pressApp(tab);
  const opened = await opening;
  await opened.waitForURL(terms);
  assert.equal(await opened.evaluate(() => window.opener), null);
  await untilEqual(() => backEnd.route.notes[notes.length], [false, false, true]);
  assert.deepEqual([world.context.pages().length, backEnd.agent.count('send')], [2, 2]);
});

/** Runs in the app. */
async function sayTwice({ ask, note }, url) {
  const say = (text) => ask('ui/message', { role: 'user', content: [{ type: 'text', text }] });
  document.querySelector('button').onclick = async () => {
    const replies = [await say('One'), await say('Two'), await ask('ui/open-link', { url })];
    await note(replies.map(({ result }) => !result.isError));
  };
  await note('ready');
}

test('one click in an app allows one message or link', async (world) => {
  const backEnd = await startAppBackEnd(world, { html: appHtml(sayTwice, world.site.file('/terms.html', 'Terms')) });
  const tab = await showApp(world, backEnd);
  await tab.untilAnswer('Here it is.', 'done');
  await untilNotes(backEnd, ['ready']);
  await pressApp(tab);
  assert.deepEqual(await until(() => backEnd.route.notes[1], 'the replies'), [true, false, false]);
  assert.equal((await backEnd.agent.run(1)).prompt, 'One');
});

test('an app cannot call a tool that is not visible to apps', async (world) => {
  const backEnd = await startAppBackEnd(world);
  const { route } = backEnd;
  const tab = await showApp(world, backEnd, appCall({ visibility: ['model'] }));
  const mayCall = async (name) => !(await ask(tab, 'tools/call', { name })).error;
  const called = () => route.requests.flatMap(({ method, params }) => (method === 'tools/call' ? params.name : []));

  route.answers['tools/list'] = () => ({ status: 503 });
  assert.equal(await mayCall('refund'), false);

  const only = (name, who) => ({ name, _meta: { ui: { visibility: [who] } } });
  route.answers['tools/list'] = ({ cursor }) => ({
    body: cursor
      ? { tools: [only('add', 'app')] }
      : { tools: [only('refund', 'model'), { name: 'look' }], nextCursor: '2' },
  });
  for (const name of ['refund', 'unlisted', 'add', 'look']) await mayCall(name);
  assert.deepEqual(called(), ['add', 'look']);
  assert.match(causes(tab).join(), /"refund", which is not open to apps/);

  delete route.answers['tools/list'];
  await tab.reload();
  assert.deepEqual([await mayCall('show_cart'), await mayCall('unlisted')], [false, true]);
  assert.deepEqual(called(), ['add', 'look', 'unlisted']);
});

test("an app's slow requests take turns, and hold up no message", async (world) => {
  const backEnd = await startAppBackEnd(world);
  const tab = await showApp(world, backEnd);
  const held = [];
  backEnd.route.answers['tools/call'] = () => new Promise((resolve) => held.push(resolve));
  await inApp(tab, ({ note }) => [1, 2, 3, 4, 5].forEach((number) => void note(number)));
  await until(() => held.length >= 3, 'the first requests');
  backEnd.agent.onRun = (run) => run.finish('Still here.');
  await tab.send('Hello?');
  await tab.untilAnswer('Still here.', 'done');
  assert.equal(held.length, 3);
  for (const release of held) release({ body: { content: [] } });
  await untilEqual(() => held.length, 5);
});

test('with no sandbox, or one that cannot be used, the app does not run', async (world) => {
  const backEnd = await startAppBackEnd(world, { attributes: { 'app-sandbox': undefined } });
  const tab = await showApp(world, backEnd);
  await tab.untilAnswer('Here it is.', 'done');
  await tab.untilShown('Show cart');
  assert.ok(!world.site.requests.some(({ path }) => path.includes('agent-chat-apps')));

  const useSandbox = (url) => tab.evaluate((chat, url) => chat.setAttribute('app-sandbox', url), url);
  await useSandbox(sandboxOn(world.site));
  await tab.untilTold(NOTE, /page's own origin.*Serve agent-chat-sandbox.html from another/);
  assert.deepEqual([await frameOf(tab).count(), backEnd.route.requests], [0, []]);

  const redirect = await world.listen((_, response) => {
    reply(response, { status: 302, headers: { location: sandboxOn(world.site) } });
  });
  await useSandbox(redirect.origin);
  await tab.untilTold(NOTE, /sandbox at .* did not start/);

  await useSandbox(sandboxOn(backEnd.sandbox));
  assert.deepEqual((await ask(tab, 'ping')).result, {});
});

test('an app that fails to load, or passes a limit, shows a note, and Retry starts it again', async (world) => {
  const backEnd = await startAppBackEnd(world, { attributes: { limits: { message: 400_000, frame: 500_000 } } });
  const { route } = backEnd;
  route.answers['resources/read'] = () => ({ status: 500 });
  const tab = await showApp(world, backEnd);
  const untilClosed = async (cause) => {
    await tab.untilTold(NOTE, cause);
    assert.equal(await frameOf(tab).count(), 0);
  };
  await untilClosed(/The MCP App ui:.* answered 500/);

  route.answers['resources/read'] = () => ({ body: { contents: [{ ...route.content, text: 'x'.repeat(600_000) }] } });
  await tab.click('Retry');
  await untilClosed(/frame limit/);

  delete route.answers['resources/read'];
  await tab.click('Retry');
  const { error } = await ask(tab, 'ui/set-view-state', { state: { text: 'x'.repeat(300_000) } });
  assert.match(error.message, /256 KiB/);

  const { error: ofMessage } = await ask(tab, 'ui/set-view-state', { state: { text: 'x'.repeat(400_001) } });
  assert.match(ofMessage.message, /over 400000 characters/);
  assert.deepEqual((await ask(tab, 'ping')).result, {});

  for (const [method, params, times, cause] of [
    ['ping', { text: 'x'.repeat(400_001) }, 1, /over 400000 characters/],
    ['ping', {}, 10_001, /more than 10000 messages/],
    ['tools/call', {}, 301, /more than 300 requests/],
    ['ui/message', {}, 21, /more than 20 chat messages/],
  ]) {
    // The flood starts later, since the frame goes before this script could return.
    const flood = ({ tell }, [method, params, times]) =>
      void setTimeout(() => Array.from({ length: times }, (_, id) => tell(method, params, -id)));
    await inApp(tab, flood, [method, params, times]);
    await untilClosed(cause);
    await tab.click('Retry');
  }
  backEnd.agent.onRun = (run) => run.finish('Still here.');
  await tab.send('Hello?');
  await tab.untilAnswer('Still here.', 'done');
});
