// The part of test/support/e2e.js that any driver can give, under the same names.
import assert from 'node:assert/strict';
import { mkdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { after, before, describe, test } from 'node:test';
import { startAgent } from '../../support/agent.js';
import { setOnLine, transcriptOf } from '../../support/in-page.js';
import { listen } from '../../support/server.js';
import { startSite } from '../../support/site.js';
import { until } from '../../support/until.js';
import { untilEqual } from '../../support/until-equal.js';
import { DRIVERS } from './drivers.js';
import { chosen, Programs } from './programs.js';

/** Runs first in every page. It keeps its notes in storage, so that they hold across pages. */
function preparePage(setOnLine) {
  const note = (error) => (sessionStorage.errors = `${sessionStorage.errors ?? ''}${error}\n`);
  addEventListener('error', ({ message }) => note(message));
  addEventListener('unhandledrejection', ({ reason }) => note(reason));
  // With no network but loopback, browsers say that they are offline.
  setOnLine(!localStorage.isOffline);
}

/** Runs in the page: the middle of the last visible element that matches, if it has this name. */
function middleOf(chat, [selector, name]) {
  // Until the next frame, what is drawn is older than the messages that the test has seen.
  if (chat.isUpdatePending) return undefined;
  const isNamed = (element) => !name || (element.getAttribute('aria-label') ?? element.textContent.trim()) === name;
  const element = [...chat.shadowRoot.querySelectorAll(selector)].findLast((one) => one.offsetWidth && isNamed(one));
  const box = element?.getBoundingClientRect();
  return box && [Math.round(box.x + box.width / 2), Math.round(box.y + box.height / 2)];
}

class Tab {
  isOpen = true;

  constructor(page, engine) {
    Object.assign(this, { page, engine, goto: page.goto, reload: page.reload });
  }

  /** Runs `script(element, argument)` in the page. */
  evaluate(script, argument) {
    return this.page.evaluate(`(${script})(document.querySelector('agent-chat'), ${JSON.stringify(argument)})`);
  }

  async send(text) {
    await until(() => this.evaluate((chat) => (chat.shadowRoot.querySelector('textarea').focus(), chat.runsIn)));
    await this.page.type(`${text}\n`);
  }

  async click(name) {
    await this.page.click(...(await until(() => this.evaluate(middleOf, ['button', name]), `the ${name} button`)));
  }

  /** Goes back, and waits until the page with this URL shows. */
  async back(url) {
    await this.page.back();
    await this.untilValue(() => document.readyState === 'complete' && location.href, url);
  }

  untilValue(script, expected) {
    return untilEqual(() => this.evaluate(script), expected, String(script));
  }

  untilTranscript(transcript) {
    return this.untilValue(transcriptOf, transcript);
  }

  untilAnswer(text, status) {
    const read = async () => (await this.evaluate(transcriptOf)).findLast(([role]) => role === 'assistant');
    return untilEqual(read, ['assistant', status, text], 'the answer');
  }

  /** Saves a picture if `SCREENSHOTS` names a folder. */
  async screenshot(name) {
    const folder = process.env.SCREENSHOTS;
    if (!folder) return;
    await mkdir(folder, { recursive: true });
    await writeFile(path.join(folder, `${this.engine}-${name}.png`), await this.page.screenshot(), 'base64');
  }

  async close() {
    this.isOpen = false;
    await this.page.close();
  }
}

async function play(body, browser, engine) {
  const site = await startSite();
  const [agents, servers, tabs] = [[], [], []];
  const openTabs = () => tabs.filter((tab) => tab.isOpen);
  const tellPages = async (isOnLine) => {
    const source = `(localStorage.isOffline = '${isOnLine ? '' : 'yes'}', (${setOnLine})(${isOnLine}))`;
    for (const tab of openTabs()) await tab.page.evaluate(source);
  };
  const world = {
    site: {
      page: (page) => site.page({ ...page, head: `<script>(${preparePage})(${setOnLine})</script>` }),
      file: (name, body) => site.file(name, body),
      mount: (prefix, handle) => site.mount(prefix, handle),
    },
    async startAgent(kind, options) {
      agents.push(await startAgent(kind, options));
      return agents.at(-1);
    },
    async open(page) {
      tabs.push(new Tab(await browser.newPage(), engine));
      await tabs.at(-1).goto(typeof page === 'string' ? page : world.site.page(page));
      return tabs.at(-1);
    },
    async listen(handle) {
      servers.push(await listen(handle));
      return servers.at(-1);
    },
    async goOffline() {
      await tellPages(false);
      for (const agent of agents) agent.goUnreachable();
    },
    async goOnline() {
      for (const agent of agents) agent.comeBack();
      await tellPages(true);
    },
  };
  try {
    await body(world);
    for (const tab of openTabs()) assert.equal(await tab.evaluate(() => sessionStorage.errors ?? ''), '');
  } finally {
    await Promise.all([site, ...agents, ...servers].map((server) => server.close()));
    for (const tab of openTabs()) await tab.close();
  }
}

/** Calls `define(test)` for each engine. An engine's tests share one browser, and each has a site of its own. */
export function inEveryEngine(define) {
  for (const [engine, launch] of chosen(DRIVERS)) {
    describe(engine, () => {
      let programs, browser;
      before(async () => (browser = await launch((programs = await Programs.create()))));
      after(() => Promise.resolve(browser?.close()).finally(() => programs?.close()));
      define((name, body) => test(name, { timeout: 180_000 }, () => play(body, browser, engine)));
    });
  }
}
