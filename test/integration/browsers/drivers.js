// One small interface over three engines. A driver takes a `Programs` and gives `{ newPage, close }`. A page has
// `goto`, `reload`, `back`, `evaluate` (of source text), `type`, `click` (at a point), `screenshot` (base64),
// `stopWorkers` and `close`.
import puppeteer from 'puppeteer-core';
import { chromeArgs, findChrome } from '../../support/chrome.js';
import { listen } from '../../support/server.js';
import { until } from '../../support/until.js';
import { findFirefox, findMiniBrowser, findWebKitDriver, FIREFOX_PREFERENCES, START_PATIENCE } from './programs.js';

async function withPuppeteer({ env }, stopWorkers, options) {
  const browser = await puppeteer.launch({ ...options, env, timeout: START_PATIENCE, defaultViewport: null });
  return {
    close: () => browser.close(),
    async newPage() {
      // A window of its own, since a tab behind another is not painted.
      const page = await browser.newPage({ type: 'window' });
      page.setDefaultTimeout(START_PATIENCE);
      return {
        goto: (url) => page.goto(url),
        reload: () => page.reload(),
        // `goBack` does not notice a page that comes from the cache. In Firefox, a later `goto` in this tab can hang too.
        back: () => page.evaluate(() => void setTimeout(() => history.back())),
        evaluate: (source) => page.evaluate(source),
        type: (text) => page.keyboard.type(text),
        click: (x, y) => page.mouse.click(x, y),
        screenshot: () => page.screenshot({ encoding: 'base64' }),
        stopWorkers: () => stopWorkers(page),
        close: () => page.close(),
      };
    },
  };
}

async function stopChromiumWorkers(page) {
  const session = await page.createCDPSession();
  await session.send('ServiceWorker.enable');
  await session.send('ServiceWorker.stopAllWorkers');
  await session.detach();
}

/** Runs in Firefox's own window, where the manager of service workers is at hand. */
const TERMINATE_WORKERS = `Promise.all(
  [...Cc['@mozilla.org/serviceworkers/manager;1'].getService(Ci.nsIServiceWorkerManager).getAllRegistrations().enumerate()]
    .map((registration) => registration.QueryInterface(Ci.nsIServiceWorkerRegistrationInfo).activeWorker?.terminateWorker()),
)`;

async function stopFirefoxWorkers(page) {
  const { connection } = page.browser();
  const { contexts } = (await connection.send('browsingContext.getTree', { 'moz:scope': 'chrome' })).result;
  const script = { expression: TERMINATE_WORKERS, target: { context: contexts[0].context }, awaitPromise: true };
  const { exceptionDetails } = (await connection.send('script.evaluate', script)).result;
  if (exceptionDetails) throw new Error(`Firefox did not stop its workers: ${exceptionDetails.text}`);
}

/** WebDriver's code for the key. */
const ENTER = '\uE007';

async function webkit(programs) {
  await programs.startDisplay();
  // WebKitWebDriver cannot choose a port itself.
  const { origin, close: freePort } = await listen();
  await freePort();
  programs.start(findWebKitDriver(), ['--host=127.0.0.1', `--port=${new URL(origin).port}`]);
  const call = async (path, body, method = body ? 'POST' : 'GET') => {
    const signal = AbortSignal.timeout(START_PATIENCE);
    const response = await fetch(origin + path, { method, body: JSON.stringify(body), signal });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKitWebDriver refused ${path}: ${value.error}. ${value.message}`);
    return value;
  };
  await until(() => call('/status'), 'WebKitWebDriver to start', START_PATIENCE);
  const options = { 'webkitgtk:browserOptions': { binary: findMiniBrowser(), args: ['--automation'] } };
  const session = `/session/${(await call('/session', { capabilities: { alwaysMatch: options } })).sessionId}`;
  const firstWindow = await call(`${session}/window`);

  // A session acts on one window at a time, so calls must not overlap.
  let current = firstWindow;
  const callIn = async (handle, path, ...rest) => {
    if (handle !== current) await call(`${session}/window`, { handle: (current = handle) });
    return call(session + path, ...rest);
  };
  return {
    close: () => call(session, undefined, 'DELETE'),
    async newPage() {
      const { handle } = await callIn(firstWindow, '/window/new', { type: 'window' });
      const act = (type, actions) => callIn(handle, '/actions', { actions: [{ type, id: type, actions }] });
      const stroke = (value) => ['keyDown', 'keyUp'].map((type) => ({ type, value }));
      const press = ['pointerDown', 'pointerUp'].map((type) => ({ type, button: 0 }));
      return {
        goto: (url) => callIn(handle, '/url', { url }),
        reload: () => callIn(handle, '/refresh', {}),
        // Not by script: the driver never answers a later one that meets the page as it enters the cache.
        back: () => callIn(handle, '/back', {}),
        evaluate: (source) => callIn(handle, '/execute/sync', { script: `return ${source}`, args: [] }),
        type: (text) => act('key', [...text.replaceAll('\n', ENTER)].flatMap(stroke)),
        click: (x, y) => act('pointer', [{ type: 'pointerMove', x, y }, ...press]),
        screenshot: () => callIn(handle, '/screenshot'),
        // WebKit has no command for it. The process may also be that of the page which started the worker.
        stopWorkers: () => programs.killWithThread(/ServiceWorker$/),
        close: () => callIn(handle, '/window', undefined, 'DELETE'),
      };
    },
  };
}

export const DRIVERS = {
  chromium: async (programs) =>
    withPuppeteer(programs, stopChromiumWorkers, { executablePath: await findChrome(), args: [...chromeArgs] }),
  firefox: (programs) =>
    withPuppeteer(programs, stopFirefoxWorkers, {
      browser: 'firefox',
      args: ['--remote-allow-system-access'],
      executablePath: findFirefox(),
      extraPrefsFirefox: FIREFOX_PREFERENCES,
    }),
  webkit,
};
