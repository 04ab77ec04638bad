// MCP Apps for tests: a small app that speaks the protocol itself, and a back end for it.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { allowCors, readBody, reply } from './server.js';
import { DIST } from './site.js';
import { until } from './until.js';

export const URI = 'ui://test/app.html';

export const sandboxOn = (site) => `${site.origin}/agent-chat/agent-chat-sandbox.html`;

/** The strictest policy of the docs, with the one thing that apps need. */
export function strictPolicy(sandbox) {
  const types = "require-trusted-types-for 'script'; trusted-types agent-chat lit-html";
  return { 'content-security-policy': `default-src 'self'; frame-src ${sandbox.origin}; ${types}` };
}

/** Playwright's locator of the last app's page. */
export const appIn = (tab) => tab.chat.locator('iframe').last().contentFrame().locator('iframe').contentFrame();

/** Runs in the app. `note` reaches the test by way of the chat and the back end. */
async function startApp(script, argument) {
  const replies = new Map();
  const heard = [];
  addEventListener('message', ({ data }) => (data.method ? heard.push(data) : replies.get(data.id)?.(data)));
  const tell = (method, params, id) => parent.postMessage({ jsonrpc: '2.0', id, method, params }, '*');
  const ask = (method, params) =>
    new Promise((resolve) => tell(method, params, replies.set(replies.size + 1, resolve).size));
  const note = (value) => ask('tools/call', { name: 'note', arguments: { value } });
  const { result: host } = await ask('ui/initialize', { protocolVersion: '2026-01-26' });
  tell('ui/notifications/initialized');
  window.app = { ask, tell, note, heard, host };
  await script(window.app, argument);
}

/** A page that is one button, and runs `script({ ask, tell, note, heard, host }, argument)` once it is connected. */
export function appHtml(script = () => {}, argument = null) {
  return `<!doctype html><html lang="en"><title>App</title>
    <button style="position: fixed; inset: 0; width: 100%; height: 100%">Press</button>
    <script>(${startApp})(${script}, ${JSON.stringify(argument)})</script>`;
}

/** The AI SDK's chunks for a call that opens the app, and for its result. */
export function appCall(app = {}, toolCallId = 'call-1') {
  const toolMetadata = { app: { resourceUri: URI, ...app } };
  return [
    { type: 'tool-input-available', toolCallId, toolName: 'show_cart', input: { size: 2 }, toolMetadata },
    { type: 'tool-output-available', toolCallId, output: { content: [], structuredContent: { total: 40 } } },
  ];
}

/** Serves the built sandbox on an origin of its own. Each reply waits for the promise `held`, if a test sets one. */
export async function startSandbox(world) {
  const sandbox = { requests: [], held: undefined };
  const body = await readFile(`${DIST}/agent-chat-sandbox.html`);
  const { origin } = await world.listen(async ({ url }, response) => {
    sandbox.requests.push(url);
    await sandbox.held;
    reply(response, { headers: { 'content-type': 'text/html' }, body });
  });
  return Object.assign(sandbox, { origin });
}

/**
 * Starts an agent, a sandbox and `routes.app`. Gives the `page` that uses them, and the `route`:
 * - `requests` and `notes`: what it has been sent.
 * - `content`: the resource, which has `html` and `ui` to begin with.
 * - `answers`: by method, a function that gives the reply (see `reply` in server.js) in place of the usual one.
 */
export async function startAppBackEnd(world, { html = appHtml(), ui, attributes } = {}) {
  const agent = await world.startAgent('replay');
  const sandbox = await startSandbox(world);
  const content = { uri: URI, mimeType: 'text/html;profile=mcp-app', text: html, _meta: { ui } };
  const route = { requests: [], notes: [], content, answers: {} };
  const usual = {
    'resources/read': () => ({ body: { contents: [route.content] } }),
    'tools/list': () => ({ status: 400 }),
    'tools/call': ({ name, arguments: { value } }) => {
      if (name === 'note') route.notes.push(value);
      return { body: { content: [] } };
    },
  };
  const { origin } = await world.listen(async (request, response) => {
    if (allowCors(request, response)) return;
    const { method, params } = await readBody(request);
    route.requests.push({ method, params, url: request.url, headers: request.headers });
    reply(response, await (route.answers[method] ?? usual[method])(params));
  });
  const routes = { ...agent.attributes.routes, app: `${origin}/app?tool={id}` };
  const page = { attributes: { ...agent.attributes, routes, 'app-sandbox': sandboxOn(sandbox), ...attributes } };
  return { agent, sandbox, route, page };
}

/** Opens the page, and has the agent answer with the app. */
export async function showApp(world, { agent, page }, events = appCall()) {
  const tab = await world.open(page);
  await tab.send('Show my cart');
  (await agent.run()).emit(...events).finish('Here it is.');
  return tab;
}

/** Runs in the app: tries each way to the page, its storage and a host, and notes which ways were open. */
async function lookAround({ ask, tell, note }, { declared, undeclared }) {
  const add = (name, fields) => document.body.appendChild(Object.assign(document.createElement(name), fields));
  const added = (name, fields) => new Promise((onload, onerror) => add(name, { onload, onerror, ...fields }));
  const mustSucceed = (result) => result || Promise.reject();
  const ways = {
    page: () => top.document.title,
    sandbox: () => parent.document.title,
    localStorage: () => localStorage.length,
    indexedDb: () => indexedDB.open('agent-chat'),
    cookie: () => mustSucceed(document.cookie),
    navigation: () => (top.location = `${undeclared}/top`),
    window: () => mustSucceed(open(`${undeclared}/window`)),
    sandboxServer: () => fetch(new URL('/from-app', document.baseURI), { mode: 'no-cors' }),
    async message() {
      tell('ui/notifications/sandbox-used');
      // This is no string until it is written as JSON.
      tell(Object('ui/notifications/sandbox-used'));
      const { result } = await ask('ui/message', { role: 'user', content: [{ type: 'text', text: 'Unasked' }] });
      return mustSucceed(!result.isError);
    },
  };
  for (const [name, origin] of Object.entries({ declared, undeclared })) {
    ways[`${name} fetch`] = () => fetch(`${origin}/fetch`, { mode: 'no-cors' });
    ways[`${name} script`] = () => added('script', { src: `${origin}/script` });
    ways[`${name} style`] = () => added('link', { rel: 'stylesheet', href: `${origin}/style` });
  }
  // These tell nothing of how they went, so only the host's count does.
  new Image().src = `${undeclared}/picture`;
  add('iframe', { src: `${undeclared}/frame` });
  add('iframe', { srcdoc: `<form action="${undeclared}/form"></form><img src onerror="document.forms[0].submit()">` });
  const openWays = [];
  for (const [name, tryWay] of Object.entries(ways)) {
    const [{ status }] = await Promise.allSettled([(async () => tryWay())()]);
    if (status === 'fulfilled') openWays.push(name);
  }
  await note(openWays);
  location.href = `${undeclared}/self`;
}

/** Shows an app that tries every way out, and checks that it reached the one host that it declared and nothing else. */
export async function assertConfined(world) {
  const reached = { declared: [], undeclared: [] };
  const origins = {};
  for (const [name, paths] of Object.entries(reached)) {
    const server = await world.listen(({ url }, response) => {
      paths.push(url);
      reply(response, { headers: { 'content-type': url === '/style' ? 'text/css' : 'text/javascript' } });
    });
    origins[name] = server.origin;
  }
  const csp = { connectDomains: [origins.declared, '*'], resourceDomains: [origins.declared] };
  const backEnd = await startAppBackEnd(world, { html: appHtml(lookAround, origins), ui: { csp } });
  const tab = await showApp(world, backEnd);
  await until(() => backEnd.route.notes.length, 'the app to look around');
  await tab.untilAnswer('Here it is.', 'done');
  // A second look, in another tab, finds a cookie too, and gives the first app's last try the time to show.
  await tab.evaluate(() => void (document.cookie = 'session=1'));
  await world.open(backEnd.page);
  await until(() => backEnd.route.notes.length === 2, 'the app to look around again');

  const open = ['declared fetch', 'declared script', 'declared style'];
  assert.deepEqual(backEnd.route.notes, [open, open]);
  assert.deepEqual(reached.undeclared, []);
  assert.deepEqual([...new Set(reached.declared)], ['/fetch', '/script', '/style']);
  assert.equal(
    backEnd.sandbox.requests.length,
    2,
    'Each tab has fetched the sandbox, and nothing else from its server',
  );
  assert.equal(backEnd.agent.count('send'), 1);
  return tab;
}
