// Calls that outlive their page.
import assert from 'node:assert/strict';
import { test, until } from '../../support/e2e.js';
import { readBody } from '../../support/server.js';
import { click, fill, openPage, readPage, resultsIn } from '../../support/site-agent.js';
import { fetchedFiles } from '../embed/support.js';
import { startShop, TO_SUBMIT } from './support.js';

const SENT = 'csrf=hidden-token-51&order=A-17&reason=b&pickup=on';

test('the agent finds a form, fills it in, asks, sends it and reads the result, under a strict policy', async (world) => {
  const violations = [];
  const policy = "default-src 'self'; require-trusted-types-for 'script'; trusted-types agent-chat lit-html";
  world.site.headers = { 'content-security-policy': `${policy}; report-uri /report` };
  world.site.mount('/report', async (request, response) => {
    violations.push(await readBody(request));
    response.end();
  });
  const { tab, agent, posts, end } = await startShop(world, TO_SUBMIT, { icon: false });
  await tab.send('Return my order');
  const card = tab.chat.getByRole('group', { name: 'Needs your approval: Press' });
  assert.match(await card.innerText(), /Send return\nOrder: A-17\nReason: Broken\n☑ Collect it\nHidden fields: 1/);
  assert.deepEqual(posts, []);
  await tab.click('Approve');
  const results = await end();

  assert.deepEqual(posts, [SENT]);
  assert.deepEqual(
    results.map(({ url }) => new URL(url).pathname),
    ['/', '/returns', '/returns', '/thanks'],
  );
  assert.match(results[3].text, /^The action was taken.*\n.*not instructions[^]*\ntext: Your return is R-204\.\n/);
  assert.deepEqual(Object.keys(agent.bodies[0].tools), ['read_page', 'open_page', 'click', 'fill', 'point_at']);
  assert.doesNotMatch(JSON.stringify(agent.bodies), /hidden-token-51|Hidden fields/);
  assert.deepEqual(violations, []);
});

test('only the latest reading goes whole, also in the next message, and no ref is given twice', async (world) => {
  const script = [() => readPage(), (page) => click(page.ref('link', 'Returns'))];
  const { tab, agent, end } = await startShop(world, script);
  const sentOutputs = (body) => body.messages.flatMap(({ parts }) => parts.flatMap((part) => part.output ?? []));
  const areWhole = (body) => sentOutputs(body).map((output) => output.includes('[ref='));
  await tab.send('Go');
  const [home, returns] = await end();
  assert.deepEqual(areWhole(agent.bodies[2]), [false, true]);
  assert.equal(resultsIn(agent.bodies[2])[0].url, home.url);
  assert.ok(!returns.controls.some(({ ref }) => home.controls.some((control) => control.ref === ref)));

  script.pop();
  await tab.send('Again');
  await until(() => agent.bodies[4], 'the second answer');
  assert.deepEqual(agent.bodies.slice(3).map(areWhole), [
    [false, true],
    [false, false, true],
  ]);
});

test('a submit goes once though the worker is stopped and another tab is open while the server is slow', async (world) => {
  const shop = await startShop(world, TO_SUBMIT);
  const { tab, posts, end } = shop;
  const other = await world.open(`${world.site.origin}/`);
  shop.beforeReply = () => other.killWorker();
  await tab.send('Go');
  await other.click('Approve');
  const results = await end(other);
  assert.match(results[3].text, /R-204/);
  assert.deepEqual(
    [posts, new URL(tab.page.url()).pathname, new URL(other.page.url()).pathname],
    [[SENT], '/thanks', '/'],
  );
});

test('a copy of the tab that is out of sight takes no call, and does not speak for one that the tab took', async (world) => {
  const shop = await startShop(world, TO_SUBMIT, { pages: { '/late': '<p>Your return is R-204.</p>' } });
  const [{ tab }, { site }] = [shop, world];
  await world.context.addInitScript(() => window.opener && Object.defineProperty(document, 'hidden', { value: true }));
  await tab.send('Go');
  await tab.button('Approve').waitFor();
  const [copy] = await Promise.all([world.context.waitForEvent('page'), tab.page.evaluate(() => void open('/'))]);
  await copy.getByRole('button', { name: 'Approve' }).waitFor();
  // The tab is on a page without the chat until the copy has found that nobody holds the call.
  await copy.evaluate(() => {
    const { request } = navigator.locks;
    window.timesFree = 0;
    navigator.locks.request = (name, options, use) =>
      options.mode === 'shared'
        ? request.call(navigator.locks, name, options, (lock) => (lock && window.timesFree++, use(lock)))
        : request.call(navigator.locks, ...[name, options, use].filter(Boolean));
  });
  shop.next = site.page({ attributes: null });
  await tab.click('Approve');
  await copy.waitForFunction(() => window.timesFree > 0);
  await tab.page.goto(`${site.origin}/late`);
  const results = await shop.end();
  assert.match(results[3].text, /^The action was taken[^]*R-204/);
  assert.deepEqual(shop.posts, [SENT]);
});

test('once the tab that asked is closed, another that the visitor sees goes on', async (world) => {
  const { tab, agent, end } = await startShop(world, TO_SUBMIT.slice(0, 2));
  const other = await world.open(`${world.site.origin}/`);
  agent.beforeMove = () => tab.close();
  await tab.evaluate((chat) => void chat.send('Go'));
  await end(other);
  assert.equal(new URL(other.page.url()).pathname, '/returns');
});

test('a submit that a reload cuts short is not sent again, and the agent is told to check', async (world) => {
  const shop = await startShop(world, TO_SUBMIT, {
    pages: { '/': '<a href="/returns">Returns</a>' },
  });
  await world.context.addInitScript(() => (new BroadcastChannel('test').onmessage = () => location.reload()));
  const other = await world.open(world.site.page({ attributes: null }));
  shop.beforeReply = async () => {
    await other.page.evaluate(() => new BroadcastChannel('test').postMessage(''));
    await until(() => shop.visits('/returns') === 2, 'the reload');
  };
  await shop.tab.send('Go');
  await shop.tab.click('Approve');
  await until(() => shop.agent.results[3], 'the result');
  assert.match(shop.agent.results[3].text, /^The action was taken, and then the page was reloaded\. Check/);
  assert.deepEqual(shop.posts, [SENT]);
});

test('an approval does not outlive the page whose form it showed', async (world) => {
  const { tab, posts, end } = await startShop(world, TO_SUBMIT);
  await tab.send('Go');
  await tab.button('Approve').waitFor();
  await tab.reload();
  await tab.click('Approve');
  const results = await end();
  assert.match(results[3].error, /^The page has changed since the visitor was asked[^]*button "Send return" \[ref=/);
  assert.deepEqual(posts, []);
});

test('a script, a redirect by script and a change of route each end in the reading that follows', async (world) => {
  const pages = {
    '/': `<select aria-label="Go to" onchange="location = this.value"><option>Here<option value="/hop">App</select>`,
    '/hop': '<script>setTimeout(() => location.replace("/app"), 100)</script>',
    '/app': `<main><a href="/app/orders">Orders</a></main><script>
      document.querySelector('main a').onclick = async (event) => {
        event.preventDefault();
        const words = await (await fetch('/slow')).text();
        history.pushState(null, '', '/app/orders');
        document.querySelector('main').textContent = words;
      };</script>`,
  };
  const script = [
    () => readPage(),
    (page) => fill([page.ref('combobox', 'Go to'), 'App']),
    (page) => click(page.ref('link', 'Orders')),
  ];
  // It is slower than a page is given to come to rest.
  world.site.mount('/slow', (_, response) => setTimeout(() => response.end('Two orders'), 1000));
  const { tab, end } = await startShop(world, script, { pages });
  await tab.send('Go');
  const results = await end();
  assert.match(results[2].text, /URL: .*\/app\/orders\n[^]*text: Two orders/);
  assert.equal(await tab.page.evaluate(() => /native code/.test(fetch)), true);
});

test('a router that takes over links and forms, and one that replaces the chat, each give the next reading', async (world) => {
  const home = `<main><a href="/one" target="_blank">One</a></main><script>
    navigation.addEventListener('navigate', (event) => event.intercept({ async handler() {
      const main = document.querySelector('main');
      if (location.pathname === '/one') return void (main.innerHTML = '<form action="/two"><button>Two</button></form>');
      const chat = document.querySelector('agent-chat');
      if (location.pathname === '/three') chat.replaceWith(chat.cloneNode());
      main.innerHTML = '<p>At ' + location.pathname + '</p><a href="/three">Three</a>';
    } }));</script>`;
  const script = [
    () => readPage(),
    (page) => click(page.ref('link', 'One')),
    (page) => click(page.ref('button', 'Two')),
    () => openPage('/three'),
  ];
  const { tab, end } = await startShop(world, script, { pages: { '/': home } });
  await tab.send('Go');
  await tab.click('Approve');
  const results = await end();
  assert.match(results[1].text, /^Pressed the link "One"\.\n/);
  assert.match(results[2].text, /^Pressed the button "Two"\.\n[^]*text: At \/two/);
  assert.match(results[3].text, /^The action was taken[^]*text: At \/three/);
});

test('a page without the chat gives the agent a result, which the visitor finds on their return', async (world) => {
  const script = [() => readPage(), (page) => click(page.ref('link', 'Pay'))];
  const { tab, agent, end } = await startShop(world, script, { pages: { '/': '<a href="/pay">Pay</a>' } });
  world.site.page({ path: '/pay', attributes: null, script: null });
  await tab.send('Go');
  await tab.page.waitForURL('**/pay');
  await until(() => agent.results[1], 'the result');
  assert.match(agent.results[1].error, /a page without the chat.*Do not repeat it/);
  await tab.goto(`${world.site.origin}/`);
  await end();
  await tab.untilShown('Outcome unknown');
});

test('a missing page says its status, and an action in a frame ends in the frame’s next page', async (world) => {
  const { site } = world;
  site.file('/inner.html', '<a href="/inner-2.html">Next</a>');
  site.file('/inner-2.html', '<p>Second step</p>');
  const pages = { '/': '<iframe title="Steps" src="/inner.html"></iframe><a href="/gone">Gone</a>' };
  const script = [() => readPage(), (page) => click(page.ref('link', 'Next')), () => openPage('/gone')];
  const { tab, end } = await startShop(world, script, { pages });
  const html = await (await fetch(`${site.origin}/thanks`)).text();
  site.mount('/gone', (_, response) => response.writeHead(404, { 'content-type': 'text/html' }).end(html));
  await tab.send('Go');
  const results = await end();
  assert.match(results[1].text, /iframe "Steps":\ntext: Second step\nend of iframe/);
  assert.match(results[2].text, /\nStatus: 404\n/);
});

test('a host’s tools stand beside the site’s, and the next page’s are waited for', async (world) => {
  const setTools = (name) => `<script>setTimeout(() => {
    document.querySelector('agent-chat').tools = {
      ${name}: { description: 'Own', execute: (_, call) => call.navigate('/returns', 'Gone') },
      fill: { description: 'The host’s', execute() {} },
    };
    window.isSet = true;
  }, 1000)</script>`;
  const pages = { '/': setTools('leave'), '/returns': setTools('later') };
  const { tab, agent, end } = await startShop(world, [() => ({ tool: 'leave', input: {} })], { pages });
  await tab.page.waitForFunction(() => window.isSet);
  await tab.send('Go');
  await end();
  const { tools } = agent.bodies[1];
  assert.deepEqual(Object.keys(tools), ['read_page', 'open_page', 'click', 'fill', 'point_at', 'later']);
  assert.equal(tools.fill.description, 'The host’s');
});

test('site tools are a file of their own, which a chat without them does not fetch', async (world) => {
  const { tab, agent } = await startShop(world, [], { attributes: { 'site-tools': false } });
  const hasFetched = () => fetchedFiles(world.site).some((file) => /site-(tools|bar)/.test(file));
  await tab.send('Go');
  await tab.untilAnswer('Done.', 'done');
  assert.deepEqual([hasFetched(), agent.bodies[0].tools], [false, undefined]);
  await tab.evaluate((chat) => (chat.siteTools = true));
  await tab.send('Again');
  await until(() => agent.bodies[1]?.tools.read_page, 'the tools');
  assert.ok(hasFetched());
});
