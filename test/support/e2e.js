// End-to-end tests: the built package (run `npm run build` first) in a real Chromium, over HTTP on loopback.
//
//   test('an answer survives a reload', async ({ startAgent, open }) => {
//     const agent = await startAgent('snapshot');
//     const tab = await open({ attributes: agent.attributes });
//     await tab.send('Hello');
//     const run = await agent.run();
//     run.say('One, ');
//     await tab.reload();
//     run.finish('two.');
//     await tab.untilAnswer('One, two.', 'done');
//     assert.equal(agent.count('send'), 1);
//   });
//
// site.js describes pages, agent.js and run.js the mock agent, and tab.js what a tab can do.
import assert from 'node:assert/strict';
import { mkdtemp, rm } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { after, test as nodeTest } from 'node:test';
import { chromium } from 'playwright-core';
import { startAgent } from './agent.js';
import { chromeArgs, findChrome } from './chrome.js';
import { setOnLine } from './in-page.js';
import { listen } from './server.js';
import { startSite } from './site.js';
import { Tab } from './tab.js';
import { PATIENCE } from './until.js';

export { RESUMABLE } from './agent.js';
export { chatHtml, workerPaths } from './site.js';
export { until } from './until.js';
export { untilEqual } from './until-equal.js';

const launchOptions = { executablePath: await findChrome(), args: chromeArgs };
let sharedBrowser;
after(async () => (await sharedBrowser)?.close());

/**
 * A test with a site and a browser profile of its own. An uncaught error in a page fails it. Options, all optional:
 * - `site`: options of the site (see site.js).
 * - `context`: Playwright's context options, such as `viewport` or `colorScheme`.
 * - `args`: more of Chromium's flags. It needs `onDisk`, which gives the test a browser of its own.
 * - `onDisk`: keep the profile on disk, which `restartBrowser` needs.
 * - `needsFullChrome`: the feature for which the test cannot run in the headless shell that stands in for a browser.
 * - `timeout`, in milliseconds, and `skip`, with the reason.
 */
export function test(name, ...rest) {
  const body = rest.pop();
  const { timeout = 120_000, skip, needsFullChrome, ...options } = rest[0] ?? {};
  return nodeTest(name, { timeout, skip }, async (t) => {
    const world = new World(options);
    t.after(() => world.end());
    await world.begin();
    if (needsFullChrome && (await (await world.open()).page.evaluate(() => !window.chrome))) {
      return t.skip(`Chromium's headless shell has no ${needsFullChrome}`);
    }
    try {
      await body(world, t);
    } catch (error) {
      for (const line of [...world.pageErrors, ...world.consoleLines()]) t.diagnostic(line);
      throw error;
    }
    assert.deepEqual(world.pageErrors, [], 'A page threw');
  });
}

/** What a test is given. Its functions can be destructured, and all that they start ends with the test. */
class World {
  /** The host's site. */
  site;
  /** Playwright's browser context. `restartBrowser` replaces it. */
  context;
  /** Uncaught errors so far. A test that expects one takes it out. */
  pageErrors = [];
  #options;
  #profile;
  #agents = [];
  #isOnLine;
  #tabs = [];
  #cleanups = [];

  constructor(options) {
    this.#options = options;
  }

  /** Opens a tab on a URL, or on a new page of the site (see `page` in site.js). Without either, the tab is blank. */
  open = async (page) => {
    const tab = await Tab.open(this.context);
    this.#tabs.push(tab);
    if (page) await tab.goto(typeof page === 'string' ? page : this.site.page(page));
    return tab;
  };

  /** Starts a mock agent (see agent.js). */
  startAgent = async (kind, options) => {
    const agent = this.#closeLater(await startAgent(kind, options));
    this.#agents.push(agent);
    return agent;
  };

  /** Starts another site, on a second origin (see site.js). */
  startSite = async (options) => this.#closeLater(await startSite(options));

  /** Serves a `node:http` handler on an origin of its own, and returns `{ origin }`. */
  listen = async (handle) => this.#closeLater(await listen(handle));

  /**
   * Takes the browser off the network: the agents break every connection, and pages see `navigator.onLine` and its
   * events change. Sites still load, as from a cache. A worker's own `navigator.onLine` does not change.
   * Playwright's `setOffline` is no use here: some Chromium versions forget it on a reload or a worker's restart.
   */
  goOffline = async () => {
    await this.#setOnLine(false);
    for (const agent of this.#agents) agent.goUnreachable();
  };

  goOnline = async () => {
    for (const agent of this.#agents) agent.comeBack();
    await this.#setOnLine(true);
  };

  /** Quits the browser and starts it again on the same profile, with no tab of the site open. */
  restartBrowser = async () => {
    assert.ok(this.#profile, 'restartBrowser needs the test option { onDisk: true }');
    await this.context.close();
    await this.#launch();
  };

  consoleLines() {
    return this.#tabs.flatMap((tab) => tab.console.map(({ type, text }) => `console.${type}: ${text}`));
  }

  async begin() {
    if (this.#options.onDisk) {
      this.#profile = await mkdtemp(path.join(os.tmpdir(), 'agent-chat-profile-'));
      this.#cleanups.push(() => rm(this.#profile, { recursive: true, force: true, maxRetries: 5 }));
    }
    this.site = await this.startSite(this.#options.site);
    await this.#launch();
  }

  async end() {
    await this.context?.close();
    await Promise.all(this.#cleanups.map((cleanup) => cleanup()));
  }

  async #launch() {
    const { context } = this.#options;
    this.context = this.#profile
      ? await chromium.launchPersistentContext(this.#profile, {
          ...launchOptions,
          args: [...chromeArgs, ...(this.#options.args ?? [])],
          ...context,
        })
      : await (await (sharedBrowser ??= chromium.launch(launchOptions))).newContext(context);
    this.context.setDefaultTimeout(PATIENCE);
    this.context.on('weberror', (event) => this.pageErrors.push(event.error().stack || String(event.error())));
    if (this.#isOnLine === false) await this.#setOnLine(false);
  }

  async #setOnLine(value) {
    this.#isOnLine = value;
    await this.context.addInitScript(setOnLine, value);
    await Promise.all(this.context.pages().map((page) => page.evaluate(setOnLine, value)));
  }

  #closeLater(server) {
    this.#cleanups.push(() => server.close());
    return server;
  }
}
