// Apps on other interfaces in a real browser, and a route whose replies a test writes.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { until, untilEqual } from '../../support/e2e.js';
import { reply } from '../../support/server.js';
import { DIST } from '../../support/site.js';

const MODULES = path.join(import.meta.dirname, 'node_modules');

/** The packages of each release of the AI SDK, by the names under which they are installed here. */
export const RELEASES = {
  6: { react: 'react6', vue: 'vue6' },
  7: { react: '@ai-sdk/react', vue: '@ai-sdk/vue' },
};

/** The folder of the `ai` that this package uses, which an app would use too. */
export function aiOf(name) {
  return [path.join(MODULES, name, 'node_modules/ai'), path.join(MODULES, 'ai')].find(existsSync);
}

const scripts = new Map();

/** Leaves the chunk with the page's own engine out of the bundle, so that loading it fails. */
const WITHOUT_ENGINE = {
  name: 'without-engine',
  setup: (plugin) =>
    plugin.onResolve({ filter: /\/page-[\w-]+\.js$/ }, ({ kind }) =>
      kind === 'dynamic-import' ? { path: '/missing.js', external: true } : undefined,
    ),
};

async function bundleApp(file, release, mode, lacksEngine) {
  const { react, vue } = RELEASES[release];
  const { outputFiles } = await build({
    entryPoints: [path.join(import.meta.dirname, 'apps', file)],
    absWorkingDir: import.meta.dirname,
    bundle: true,
    write: false,
    minify: true,
    jsx: 'automatic',
    alias: {
      'agent-chat/ai-sdk': path.join(DIST, 'esm/ai-sdk.js'),
      'agent-chat/tanstack': path.join(DIST, 'esm/tanstack.js'),
      '@tanstack/ai-client': '@tanstack/ai-client',
      '@ai-sdk/react': react,
      '@ai-sdk/vue': vue,
      ai: aiOf(file.startsWith('vue') ? vue : react),
    },
    define: {
      'process.env.NODE_ENV': JSON.stringify(mode),
      __VUE_OPTIONS_API__: 'true',
      __VUE_PROD_DEVTOOLS__: 'false',
      __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: 'false',
    },
    plugins: lacksEngine ? [WITHOUT_ENGINE] : [],
    logOverride: { 'empty-import-meta': 'silent' },
  });
  return outputFiles[0].text;
}

/**
 * Puts an app of apps/ on the site, under a strict policy. Gives the way to make its URL from settings. StrictMode runs
 * effects twice only in development.
 */
export async function serveApp(site, file, { release = 7, mode = 'development', head, lacksEngine } = {}) {
  const key = [file, release, mode, lacksEngine].join('-');
  if (!scripts.has(key)) scripts.set(key, bundleApp(file, release, mode, lacksEngine));
  site.file(`/${key}.js`, await scripts.get(key), { 'cache-control': 'max-age=3600' });
  const policy = "default-src 'self'; require-trusted-types-for 'script'; trusted-types agent-chat vue";
  const page = site.page({
    attributes: null,
    script: null,
    icon: false,
    head: head && `<script src="${site.file(`/head-${site.requests.length}-${head.length}.js`, head)}"></script>`,
    body: `<script src="/${key}.js"></script>`,
    headers: { 'content-security-policy': policy },
  });
  return (settings) => `${page}?${new URLSearchParams({ settings: JSON.stringify({ id: 'support', ...settings }) })}`;
}

/** One request, and its reply as the test writes it. */
class Exchange {
  chunks = [];
  isClosed = false;

  constructor(request, text, response) {
    Object.assign(this, { method: request.method, url: request.url, headers: request.headers, text, response });
    response.on('close', () => (this.isClosed = true));
  }

  get body() {
    return JSON.parse(this.text);
  }

  send(...chunks) {
    if (!this.response.headersSent) this.response.writeHead(200, { 'content-type': 'text/event-stream' });
    for (const chunk of chunks)
      this.response.write(`data: ${typeof chunk === 'string' ? chunk : JSON.stringify(chunk)}\n\n`);
    this.chunks.push(...chunks);
    return this;
  }

  /** Begins a message, or goes on with one, and opens a text part. */
  begin(messageId, delta) {
    return this.send({ type: 'start', messageId }, { type: 'start-step' }, { type: 'text-start', id: 't' }).say(delta);
  }

  say(delta) {
    return this.send({ type: 'text-delta', id: 't', delta });
  }

  call(toolName, toolCallId) {
    return this.send({ type: 'tool-input-available', toolCallId, toolName, input: {} });
  }

  finish() {
    this.send({ type: 'text-end', id: 't' }, { type: 'finish-step' }, { type: 'finish' }).end();
  }

  end() {
    this.send('[DONE]').response.end();
  }

  refuse(status, body, headers) {
    reply(this.response, { status, body, headers });
  }

  cut() {
    this.response.destroy();
  }
}

/** Takes every request under /api/. A POST to /api/chat waits for the test, and so does a GET if `canResume`. */
export function serveRoute(site, { canResume = false } = {}) {
  const route = {
    posts: [],
    others: [],
    isDown: false,
    post: (index = 0) => until(() => route.posts[index], `request ${index}`),
    other: (index = 0) => until(() => route.others[index], `other request ${index}`),
  };
  site.mount('/api/', async (request, response) => {
    if (route.isDown) return response.destroy();
    if (request.method === 'HEAD') return reply(response, { status: 405 });
    const exchange = new Exchange(request, Buffer.concat(await request.toArray()).toString(), response);
    const isPost = request.method === 'POST' && request.url.startsWith('/api/chat');
    (isPost ? route.posts : route.others).push(exchange);
    if (request.method === 'GET' && !canResume) exchange.refuse(404, 'Not found');
    else if (request.method === 'POST' && !isPost) exchange.refuse(200, {});
  });
  return route;
}

/** A message in one line: its text, and the state of each call. */
export function lineOf({ parts }) {
  return parts.map((part) => part.text ?? (part.state ? `[${part.type} ${part.state}]` : '')).join('');
}

/** Drives an app on the AI SDK in a tab. */
export function appIn(tab) {
  const { page } = tab;
  const shown = async () => JSON.parse(await page.locator('output').textContent());
  const app = {
    tab,
    page,
    shown,
    /** Calls a method of the chat, and does not wait for the answer. */
    call: (name, ...values) => page.evaluate(([name, values]) => void window.chat[name](...values), [name, values]),
    send: (text, options) => app.call('sendMessage', { text }, options),
    diary: () => page.evaluate(() => window.diary()),
    untilDiary: (entries) => untilEqual(app.diary, entries, 'the callbacks'),
    until(status, ...lines) {
      const read = () => shown().then(({ status, messages }) => [status, ...messages.map(lineOf)]);
      return untilEqual(read, [status, ...lines], 'the status and the messages');
    },
  };
  return app;
}

export const warningsOf = (tab) =>
  tab.console.flatMap(({ type, text }) => (type === 'warning' && text.startsWith('agent-chat') ? text : []));
