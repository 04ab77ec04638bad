// Plays a schedule of edits and switches in three tabs, between kills, failed writes and lost networks.
import { isDeepStrictEqual } from 'node:util';
import { FakeBrowser } from '../../support/fakes/browser.js';
import { attachment } from '../../support/fakes/files.js';
import { chatAtLength, loadAll } from '../long.js';
import { FailingReads, READ_FAILURE } from '../reads.js';
import { ReplayServer } from '../servers/ai-sdk.js';
import { hasFailed, Tab } from '../tab.js';
import { pathsOf, VersionOracle } from './oracle.js';

const PATIENCE = 900_000;

/** Another tab was first, or a page's engine went with its page. */
const OVERTAKEN = /still under way|no longer shown|No message has the id|has no version|conversation was closed/;

const pickFrom = (list, pick) => list.at(-1 - (pick % list.length));

export class VersionSimulation {
  tabs = [];
  /** Which write kills its engine, as `{ count, isAfter, slowTab? }`. */
  #doom;
  #failsWrite = false;
  /** What is not stored lives in one engine's memory, so from then on that engine has to stay. */
  #hadFailedWrite = false;
  #hadOwnEngine = false;
  #reads;
  #firstPrompt;

  constructor({ product }, { seed }) {
    this.product = product;
    this.browser = new FakeBrowser(
      (request) => this.server.serve(request),
      seed,
      () => product,
    );
    this.clock = this.browser.clock;
    this.server = new ReplayServer(this.clock, seed);
    this.server.mostFiles = Infinity;
    this.#reads = new FailingReads(this.browser.storage, () => {});
    this.oracle = new VersionOracle(this.server);
    this.violations = this.oracle.violations;
    this.server.onRequest = (entry) => this.oracle.sawRequest(entry);
    this.#disturbStorage();
  }

  async play(steps) {
    for (const tab of [0, 1, 2]) this.navigate({ tab });
    await this.clock.advance(100);
    for (const step of steps) {
      await this.clock.advance(0);
      await this[step.type](step);
      this.#throwViolation();
    }
    await this.#heal();
    if (this.tabs[0].chat.messages.length) await this.#checkAtRest();
    else this.oracle.checkExport([]);
    this.#throwViolation();
  }

  wait({ milliseconds }) {
    return this.clock.advance(milliseconds);
  }

  send({ tab, hasFile }) {
    this.#send(tab, this.browser.nextId('nothing'), hasFile);
  }

  chatAtLength({ tab }) {
    const currentTab = () => this.tabs[tab];
    return chatAtLength(this.browser, currentTab, (prompt) => this.#send(tab, prompt));
  }

  loadOlder({ tab }) {
    this.#act(tab, (chat) => chat.loadOlder());
  }

  edit({ tab, pick }) {
    const row = pickFrom(this.tabs[tab].rows, pick);
    if (!row) return;
    const { originals, files, confirmed } = this.oracle;
    const prompt = this.browser.nextId('nothing');
    originals.set(prompt, originals.get(row.prompt) ?? row.prompt);
    files.set(prompt, files.get(row.prompt));
    this.#act(tab, (chat) => chat.edit(row.id, prompt).then(() => confirmed.add(prompt)));
  }

  regenerate({ tab, pick, mishap }) {
    const row = pickFrom(this.tabs[tab].rows, pick);
    if (!row) return;
    this.#noteRepeat(row.prompt);
    if (mishap) this.#doom = { count: 0, isAfter: true, slowTab: tab };
    this.#act(tab, (chat) => chat.regenerate(row.id));
  }

  select({ tab, pick, index }) {
    const message = pickFrom(
      this.tabs[tab].chat.messages.filter(({ version }) => version),
      pick,
    );
    if (message) this.#act(tab, (chat) => chat.selectVersion(message.id, index % message.version.count));
  }

  stop({ tab }) {
    this.#act(tab, (chat) => chat.stop());
  }

  retry({ tab, pick }) {
    const row = pickFrom(this.tabs[tab].rows.filter(hasFailed), pick);
    if (!row) return;
    this.#noteRepeat(row.prompt);
    this.oracle.retried.add(row.prompt);
    this.#act(tab, (chat) => chat.retry(row.id));
  }

  navigate({ tab, hasOwnEngine }) {
    const isOwn = hasOwnEngine && !this.#failsWrite && !this.#hadFailedWrite;
    this.#hadOwnEngine ||= isOwn;
    this.tabs[tab]?.close();
    this.#open(tab, isOwn ? 'off' : undefined);
  }

  cut() {
    for (const connection of this.browser.openStreams) connection.cut('drop', false);
  }

  kill() {
    if (!this.#hadFailedWrite) this.browser.kill('worker');
  }

  killAtWrite({ count, isAfter }) {
    this.#doom = { count, isAfter };
  }

  failWrite() {
    this.#failsWrite = !this.#hadOwnEngine;
  }

  failReads({ isOld, skip, count }) {
    this.#reads.plan(skip, count, isOld ? this.#firstPrompt : undefined);
  }

  fault({ fault, kind }) {
    this.server.faults.push({ fault, kind });
  }

  failRun() {
    for (const run of this.server.runs) run.fail();
  }

  toggleNetwork() {
    this.browser.isOnline = this.server.isReachable = !this.server.isReachable;
    if (this.browser.isOnline) for (const { platform } of this.tabs) platform.fire('online');
    else this.cut();
  }

  #send(tab, prompt, hasFile) {
    const files = hasFile ? [attachment(`picture of ${prompt}`)] : [];
    this.#firstPrompt ??= prompt;
    this.oracle.files.set(prompt, files[0]?.name);
    this.#act(tab, (chat) => chat.send(prompt, { files }).then(() => this.oracle.confirmed.add(prompt)));
  }

  #noteRepeat(prompt) {
    const { repeats } = this.oracle;
    repeats.set(prompt, (repeats.get(prompt) ?? 0) + 1);
  }

  #open(index, worker) {
    const tab = (this.tabs[index] = new Tab(this.product, this.browser, this.server, { user: 'ada', worker }));
    tab.chat.on('change', () => this.oracle.sawPage(tab.chat));
  }

  #act(index, perform) {
    const tab = this.tabs[index];
    if (tab.platform.isFrozen) return;
    const action = perform(tab.chat).catch(({ message }) =>
      this.oracle.expect(OVERTAKEN.test(message) || message.includes(READ_FAILURE), message),
    );
    tab.pending.add(action);
    void action.finally(() => tab.pending.delete(action));
  }

  /** The tab stands still for as long as an answer takes, while another starts the next engine. */
  #delay(index) {
    const { platform, hasOwnEngine } = this.tabs[index];
    if (hasOwnEngine || platform.isFrozen) return;
    platform.freeze();
    this.clock.after(3000, () => platform.thaw());
    this.clock.after(100, () => void this.tabs[(index + 1) % this.tabs.length].chat.core.follower.replica.open());
  }

  #disturbStorage() {
    const { storage } = this.browser;
    const strike = (home) => {
      const { slowTab } = this.#doom;
      this.#doom = undefined;
      if (home === 'worker') this.kill();
      if (slowTab !== undefined) this.#delay(slowTab);
    };
    storage.beforeWrite = async (write, home) => {
      if (this.#failsWrite && write.guard?.key.startsWith('head') && write.put) {
        this.#failsWrite = false;
        this.#hadFailedWrite = true;
        throw new Error('The quota is full');
      }
      if (this.#doom && this.#doom.count-- <= 0 && !this.#doom.isAfter) strike(home);
    };
    storage.afterWrite = (write, home) => {
      if (this.#doom?.count < 0) strike(home);
    };
  }

  async #heal() {
    this.#doom = undefined;
    this.#failsWrite = false;
    this.#reads.heal();
    this.server.faults.length = 0;
    if (!this.server.isReachable) this.toggleNetwork();
    await this.#untilRest();
    // The store is tried again with the next change.
    if (this.tabs.some(({ chat }) => chat.core.head?.unsaved)) this.send({ tab: 0 });
    await this.#untilRest();
    for (const tab of [0, 1, 2]) this.navigate({ tab });
    await this.#untilRest();
  }

  async #untilRest() {
    const isIdle = ({ chat, pending }) => chat.capabilities && !pending.size && !chat.core.head?.busy;
    for (let waited = 0; waited < PATIENCE; waited += 1000) {
      await this.clock.advance(1000);
      if (this.tabs.every(isIdle)) return;
    }
    this.oracle.expect(false, 'The chat never came to rest');
  }

  async #settled(work) {
    await this.clock.advance(1000);
    return work;
  }

  async #checkAtRest() {
    const { oracle } = this;
    const [{ chat }, other] = this.tabs;
    const exported = await this.#settled(chat.exportConversation(chat.conversationId));
    oracle.checkExport(exported);
    const keys = () => [...this.browser.storage.records.keys()];
    const hidden = keys().filter((key) => key.includes('~version')).length;
    oracle.expect(hidden === pathsOf(exported).length - 1, `${hidden} hidden versions are stored, and not exported`);

    for (const tab of this.tabs) await loadAll(this.browser, tab);
    const versioned = chat.messages.findLast(({ version }) => version);
    if (versioned) {
      const { id, role, version } = versioned;
      const at = chat.messages.indexOf(versioned);
      const index = (version.index + 1) % version.count;
      await this.#settled(chat.selectVersion(id, index));
      const shown = other.chat.messages.find(
        (message) => message.role === role && chat.messages[at]?.id === message.id,
      );
      oracle.expect(isDeepStrictEqual(shown?.version, { ...version, index }), 'Another tab did not follow a switch');
    }
    await this.#settled(chat.clear());
    oracle.expect(!keys().length, 'A version outlived clear()');
  }

  #throwViolation() {
    if (this.violations.length) throw this.violations[0];
  }
}
