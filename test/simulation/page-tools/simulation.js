// Plays a schedule of reloads, kills, tabs and lost networks while an agent calls the pages' tools.
import { FakeBrowser } from '../../support/fakes/browser.js';
import { chatOn } from '../../support/fakes/chat.js';
import { randomSeries } from '../../support/fakes/clock.js';
import { ORIGIN } from '../../support/fakes/http.js';
import { FakePlatform } from '../../support/fakes/platform.js';
import { ToolOracle } from './oracle.js';
import { ToolServer } from './server.js';

const PATIENCE = 900_000;
const MOST_NUDGES = 300;
const HOUR = 3_600_000;

const isFailed = ({ status }) => status === 'failed' || status === 'interrupted';

export class ToolSimulation {
  /** The page of each tab, as `{ tab, platform, chat, hasOwnEngine, isGone }`. */
  pages = [];
  /** Which write kills its engine, as `{ count, isAfter }`. */
  #doom;
  #fullUntil = 0;
  #hadOwnEngine = false;
  /** If set, the page of the next result is left as it posts it, and the result is this long on its way. */
  #resultDelay;

  constructor({ product }, { seed }) {
    this.product = product;
    this.browser = new FakeBrowser(
      (request) => this.server.serve(request),
      seed,
      () => product,
    );
    this.clock = this.browser.clock;
    this.random = randomSeries(seed, 'tools');
    this.server = new ToolServer(this.clock, randomSeries(seed, 'server'));
    this.oracle = new ToolOracle(this.server.calls, this.clock);
    this.violations = this.oracle.violations;
    this.server.onRequest = (prompt, results) => this.oracle.sawRequest(prompt, results);
    this.#disturbStorage();
    this.#disturbCommands();
  }

  async play(steps) {
    for (const tab of [0, 1, 2]) this.replaceTab({ tab, hasTools: true });
    await this.clock.advance(100);
    for (const step of steps) {
      await this.clock.advance(0);
      await this[step.type](step);
      this.#throwViolation();
    }
    await this.#finishAnswers();
    const { messages } = this.pages[0].chat;
    for (const [at, { role, parts }] of messages.entries()) {
      if (role === 'assistant') this.oracle.checkAtRest(messages[at - 1].parts[0].text, { parts });
    }
    this.oracle.expect(!this.browser.pageLocks.size, 'An idle page holds a lock');
    this.#throwViolation();
  }

  wait({ milliseconds }) {
    return this.clock.advance(milliseconds);
  }

  send({ tab, plan }) {
    const prompt = this.browser.nextId('prompt');
    this.server.plans.set(prompt, plan);
    this.oracle.sawSend(prompt, this.pages[tab].tab);
    this.#act(tab, (chat) => chat.send(prompt));
  }

  decide({ tab, approves, hasReason }) {
    const parts = this.pages[tab].chat.messages.flatMap(({ parts }) => parts);
    const card = parts.find(({ status }) => status === 'pending');
    if (!card) return;
    const reason = hasReason && !approves ? `${this.browser.nextId('reason')}-` : undefined;
    this.#act(tab, (chat) => {
      this.oracle.sawDecision(card.callId, approves, reason);
      return approves ? chat.approve(card.id) : chat.deny(card.id, reason);
    });
  }

  stop({ tab }) {
    this.#act(tab, (chat) => chat.stop());
  }

  retry({ tab }) {
    this.oracle.sawRetry(this.pages[tab].tab);
    this.#act(tab, (chat) => chat.retry());
  }

  reload({ tab, ...kind }) {
    this.#load(tab, this.pages[tab].tab, kind);
  }

  replaceTab({ tab, ...kind }) {
    this.#load(tab, this.browser.nextId('tab'), kind);
  }

  leaveAtResult({ milliseconds }) {
    this.#resultDelay = milliseconds;
  }

  /** The browser is closed, and later opened with its tabs. */
  async stayAway({ hours }) {
    for (const page of this.pages) this.#leave(page);
    this.browser.kill('worker');
    this.#doom = undefined;
    await this.clock.advance(hours * HOUR);
    for (const tab of [0, 1, 2]) this.reload({ tab, hasTools: true });
  }

  freeze({ tab, milliseconds }) {
    const { platform, hasOwnEngine } = this.pages[tab];
    if (hasOwnEngine || platform.isFrozen) return;
    platform.freeze();
    this.clock.after(milliseconds, () => platform.thaw());
  }

  kill() {
    this.#strike([...this.browser.locks.values()][0] ?? 'worker');
  }

  killAtWrite({ count, isAfter }) {
    this.#doom = { count, isAfter };
  }

  cut() {
    for (const stream of this.browser.openStreams) stream.drop();
  }

  fault({ fault }) {
    this.server.faults.push(fault);
  }

  toggleNetwork() {
    this.browser.isOnline = this.server.isReachable = !this.server.isReachable;
    if (this.browser.isOnline) for (const { platform } of this.pages) platform.fire('online');
    else this.cut();
  }

  /** Engines do not share what they could not store, so this needs the worker to be the only one. */
  fillStorage({ milliseconds }) {
    if (!this.#hadOwnEngine) this.#fullUntil = this.clock.time + milliseconds;
  }

  /** With `crashes`, the page has no time for `pagehide`. */
  #leave(page, crashes) {
    page.isGone = true;
    if (!crashes) page.platform.fire('pagehide');
    page.platform.destroy();
  }

  #load(index, tab, { hasTools, toolsDelay, hasOwnEngine, crashes }) {
    if (this.pages[index]) this.#leave(this.pages[index], crashes);
    const platform = new FakePlatform(this.browser, this.browser.nextId('page'), this.product.greet, tab);
    const page = { tab, platform, hasOwnEngine: hasOwnEngine && !this.#fullUntil, isGone: false };
    this.#hadOwnEngine ||= page.hasOwnEngine;
    platform.isVisible = index < 2;
    platform.onNavigate = () =>
      platform.clock.after(this.random() * 500, () => this.#load(index, tab, { hasTools: true, hasOwnEngine }));
    const options = {
      protocol: 'ai-sdk',
      endpoint: `${ORIGIN}/api/chat`,
      worker: page.hasOwnEngine ? 'off' : undefined,
    };
    // A function is read only once a result is stored.
    const context = hasTools && index === 1 ? () => ({ index }) : undefined;
    const tools = hasTools ? this.#toolsOf(page) : undefined;
    page.chat = chatOn(this.product, platform, { ...options, tools: toolsDelay ? undefined : tools, context });
    if (toolsDelay) platform.clock.after(toolsDelay, () => (page.chat.tools = tools));
    this.pages[index] = page;
  }

  #toolsOf(page) {
    const work = (_, { id, signal }) => {
      // The code of a page that is gone never runs again.
      if (page.isGone) return new Promise(() => {});
      const end = this.oracle.sawRun(id, page);
      signal.addEventListener('abort', end);
      const duration = this.random() < 0.3 ? 0 : this.random() * 1500;
      return new Promise((resolve) => page.platform.clock.after(duration, () => resolve(end())));
    };
    return {
      add: { execute: work },
      look: { execute: work, repeatable: true },
      pay: { execute: work, needsApproval: true },
      go: { execute: async (input, call) => call.navigate('/next', await work(input, call)) },
    };
  }

  #act(tab, perform) {
    const { chat, platform } = this.pages[tab];
    if (platform.isFrozen) return;
    // A card can be gone by the time that its click is carried out.
    perform(chat).catch((error) =>
      this.oracle.expect(/No part has the id|does not answer/.test(error.message), error.message),
    );
  }

  #disturbStorage() {
    const { storage } = this.browser;
    storage.beforeWrite = async (write, home) => {
      if (this.random() < 0.3) await this.clock.sleep(this.random() * 20);
      if (write.put?.length && this.clock.time < this.#fullUntil) {
        this.oracle.hasStorageFailed = true;
        throw new Error('The quota is full');
      }
      if (this.#doom && this.#doom.count-- <= 0 && !this.#doom.isAfter) this.#strike(home);
    };
    storage.afterWrite = (write, home, isWritten) => {
      if (isWritten) this.oracle.sawWrite(write);
      if (this.#doom?.count < 0) this.#strike(home);
    };
  }

  /** A command outlives the page that gave it, and those of other pages can overtake it. */
  #disturbCommands() {
    const ask = this.browser.ask.bind(this.browser);
    this.browser.ask = (home, command) => {
      const delay = this.#resultDelay;
      const page = delay !== undefined && home === 'worker' && this.oracle.pageOfResultIn(command.step);
      if (!page || page.isGone) return ask(home, command);
      this.#resultDelay = undefined;
      this.clock.after(0, () => page.isGone || this.reload({ tab: this.pages.indexOf(page), hasTools: true }));
      return this.clock.sleep(delay).then(() => ask(home, command));
    };
  }

  #strike(home) {
    this.#doom = undefined;
    const index = this.pages.findIndex(({ platform }) => platform.home === home);
    if (index < 0) this.browser.kill(home);
    else this.#load(index, this.pages[index].tab, { hasTools: true, hasOwnEngine: true, crashes: true });
  }

  /** The troubles end. With pages that offer the tools, approvals and Retry, every answer must come to its end. */
  async #finishAnswers() {
    this.#doom = undefined;
    this.#fullUntil = Math.min(this.#fullUntil, 1);
    this.#resultDelay = undefined;
    this.server.faults = [];
    if (!this.server.isReachable) this.toggleNetwork();
    await this.clock.advance(7000);
    for (const tab of [0, 1, 2]) if (!tab || !this.pages[tab].chat.tools) this.reload({ tab, hasTools: true });
    for (let nudges = 0; nudges < MOST_NUDGES; nudges++) {
      await this.clock.advance(PATIENCE, () => !this.clock.timers.size || this.violations.length > 0);
      this.#throwViolation();
      const { messages, status } = this.pages[0].chat;
      this.oracle.sawMessages(messages);
      if (status === 'idle' && !messages.some(isFailed)) return;
      if (status === 'idle') this.retry({ tab: 0 });
      else if (messages.some(({ parts }) => parts.some((part) => part.status === 'pending')))
        this.decide({ tab: 0, approves: true });
      // A tab that is closed, and whose answer was never saved, leaves its calls to nobody.
      else if (this.oracle.hasStorageFailed) this.stop({ tab: 0 });
      else throw new Error(`It stays ${status}`);
      await this.clock.advance(100);
    }
    throw new Error('The answers never end');
  }

  #throwViolation() {
    if (this.violations.length) throw this.violations[0];
  }
}
