// Plays a schedule of cuts, kills, tabs and sign-ins while a server starts messages and people take over.
import { FakeBrowser } from '../../support/fakes/browser.js';
import { chatOn } from '../../support/fakes/chat.js';
import { randomSeries } from '../../support/fakes/clock.js';
import { ORIGIN } from '../../support/fakes/http.js';
import { FakePlatform } from '../../support/fakes/platform.js';
import { LiveOracle } from './oracle.js';
import { LiveServer } from './server.js';

const PATIENCE = 180_000;
const USERS = ['', 'ada', 'bo'];

export class LiveSimulation {
  /** The page of each tab, as `{ user, platform, chat, hasOwnEngine, told, sending }`. */
  pages = [];
  /** Who is signed in. The anonymous visitor is ''. */
  #user;
  /** The latest sign-in, as `{ isPending }`. Until a page that came after it has opened, cookies are not judged. */
  #signIn = { isPending: false };
  /** Which write kills its engine, as `{ count, isAfter }`. */
  #doom;
  /** Which reads fail, as `{ skip, count }`. */
  #badReads;

  constructor({ product }, { seed, polls, hasCookie, hasWorker, firstUser, site }) {
    Object.assign(this, { product, hasCookie, hasWorker, site });
    this.#user = firstUser;
    this.browser = new FakeBrowser(
      (request) => this.#serve(request),
      seed,
      () => product,
    );
    this.clock = this.browser.clock;
    this.random = randomSeries(seed, 'live');
    const keyOf = (user, id) => (site === 'named' ? `${user} ${id}` : id);
    this.server = new LiveServer(this.clock, randomSeries(seed, 'server'), { polls, keyOf });
    this.oracle = new LiveOracle(this.server, site === 'keeping');
    this.violations = this.oracle.violations;
    this.server.onListen = (conversation) => this.oracle.sawListening(conversation);
    this.#disturbStorage();
  }

  async play(steps) {
    for (const tab of [0, 1, 2]) this.reload({ tab });
    await this.clock.advance(100);
    this.send({ tab: 0 });
    await this.clock.advance(300);
    for (const step of steps) {
      await this.clock.advance(0);
      await this[step.type](step);
      this.#throwViolation();
    }
    await this.#endTroubles();
    // The pages that are open catch up by themselves.
    for (const page of this.pages.filter((page) => this.#mayAct(page))) await this.#awaitWhole(page);
    this.oracle.checkAtRest(await this.#readEverything());
    await this.clock.advance(PATIENCE, () => !this.clock.timers.size);
    const isLeftOver = this.browser.locks.size || this.browser.openStreams.length || this.clock.timers.size;
    this.oracle.expect(!isLeftOver, 'With no page, something still listens');
    this.#throwViolation();
  }

  wait({ milliseconds }) {
    return this.clock.advance(milliseconds);
  }

  send({ tab }) {
    const page = this.pages[tab];
    if (page.platform.isFrozen || !this.#mayAct(page)) return;
    const prompt = this.browser.nextId('prompt');
    const send = { user: page.user, isAccepted: false };
    this.oracle.sends.set(prompt, send);
    page.sending++;
    page.chat
      .send(prompt)
      .then(
        () => (send.isAccepted = true),
        // A sign-in in another tab can take the conversation away.
        ({ code, message }) => this.oracle.expect(code === 'storage' || /was closed/.test(message), message),
      )
      .finally(() => page.sending--);
  }

  post({ pick, what: type, count }) {
    const conversation = this.#openCase(pick);
    for (let left = count; conversation && left; left--) {
      const id = this.browser.nextId('said');
      const words = type === 'message' || type === 'notice' ? { id, text: `${id}-` } : {};
      this.server.post(conversation, { type, ...words, author: conversation.person });
    }
  }

  /** The server sends an earlier message again, with other words. */
  correct({ pick, back }) {
    const conversation = this.#openCase(pick);
    const messages = conversation?.events.filter(({ type }) => type === 'message') ?? [];
    if (!messages.length) return;
    const text = `${this.browser.nextId('said')}-`;
    this.server.post(conversation, { ...messages.at(-1 - (back % messages.length)), text });
  }

  /** A person takes the conversation, or hands it back. */
  handOver({ pick }) {
    const conversation = this.#openCase(pick);
    if (!conversation) return;
    conversation.person = conversation.person ? undefined : { name: `${this.browser.nextId('clerk')}-` };
    this.server.post(conversation, { type: 'handoff', to: conversation.person ?? null });
  }

  closeCase({ pick }) {
    const conversation = this.#openCase(pick);
    if (conversation) this.server.closeCase(conversation);
  }

  /** The other tabs stay as they are. */
  async signIn({ user, ...page }) {
    // Signing in takes a person longer than a page needs to open, or to store a message.
    const isSettled = ({ chat, sending }) => !sending && !chat.core.follower.replica.isArrival;
    await this.clock.advance(PATIENCE, () => this.pages.every(isSettled));
    await this.clock.advance(300);
    await this.clock.advance(PATIENCE, () => this.pages.every(isSettled));
    this.#become(user);
    this.reload(page);
  }

  /** A message leaves another tab just as the user's first page opens. */
  async sendWhileSigningIn({ milliseconds, ...signIn }) {
    await this.signIn(signIn);
    await this.clock.advance(milliseconds);
    this.send({ tab: (signIn.tab + 1) % this.pages.length });
  }

  reload({ tab, hasOwnEngine, crashes }) {
    if (this.pages[tab]) this.#leave(this.pages[tab], crashes);
    const options = { keepOnSignIn: this.site === 'keeping', conversationId: this.site === 'named' ? 'support' : '' };
    this.pages[tab] = this.#open(hasOwnEngine, options);
  }

  newConversation({ tab }) {
    const page = this.pages[tab];
    if (this.site === 'named' || page.platform.isFrozen) return;
    page.chat.newConversation().catch(({ code, message }) => this.oracle.expect(code === 'storage', message));
  }

  toggleVisibility({ tab }) {
    const { platform } = this.pages[tab];
    platform.isVisible = !platform.isVisible;
    if (platform.isVisible) platform.fire('visible');
  }

  freeze({ tab, milliseconds }) {
    const { platform } = this.pages[tab];
    if (platform.isFrozen) return;
    platform.freeze();
    const thaw = this.browser.freeze(platform.home);
    this.clock.after(milliseconds, () => (thaw(), platform.thaw()));
  }

  kill({ pick }) {
    const homes = [...this.browser.locks.values()];
    this.#strike(homes[pick % homes.length] ?? 'worker');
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

  failReads({ skip, count }) {
    this.#badReads = { skip, count };
  }

  toggleNetwork() {
    this.browser.isOnline = this.server.isReachable = !this.server.isReachable;
    if (this.browser.isOnline) for (const { platform } of this.pages) platform.fire('online');
    else this.cut();
  }

  #become(user) {
    if (user !== this.#user) this.#signIn = { isPending: true };
    this.#user = user;
  }

  /** With cookies, whoever acts in a tab of an earlier user takes it for their own. */
  #mayAct({ user }) {
    return !this.hasCookie || user === this.#user;
  }

  #openCase(pick) {
    const open = [...this.server.conversations.values()].filter(({ isOpen }) => isOpen);
    return open.at(-1 - (pick % open.length));
  }

  #serve(request) {
    const { path, body, headers, url } = request;
    const isLive = path.startsWith('/live/');
    if (!isLive && !body) return this.server.serve(request);
    const asker = isLive ? new URL(url).searchParams.get('asker') : body.asker;
    const cookie = this.#signIn.isPending ? asker : this.#user;
    const user = this.hasCookie ? cookie : headers.authorization?.slice('Bearer-'.length);
    this.oracle.sawRequest(isLive ? path.slice('/live/'.length) : body.id, asker, user);
    return this.server.serve(request, user);
  }

  #open(wantsOwnEngine, options) {
    const user = this.#user;
    const signIn = this.#signIn;
    const hasOwnEngine = wantsOwnEngine || !this.hasWorker;
    const platform = new FakePlatform(this.browser, this.browser.nextId('page'), this.product.greet);
    const chat = chatOn(this.product, platform, {
      protocol: 'ai-sdk',
      endpoint: `${ORIGIN}/api/chat`,
      // These two tell the oracle whose page a request comes from. The server goes by the credentials.
      routes: { live: `${ORIGIN}/live/{conversationId}?asker=${user}` },
      body: { asker: user },
      headers: this.hasCookie ? undefined : { authorization: `Bearer-${user}` },
      worker: hasOwnEngine ? 'off' : undefined,
      user: user || undefined,
      ...options,
      conversationId: options.conversationId || undefined,
    });
    const page = { user, platform, chat, hasOwnEngine, told: new Set(), sending: 0 };
    chat.on('message', (message) => this.oracle.sawTold(page, message));
    chat.on('change', () => {
      if (!chat.core.follower.replica.isArrival) signIn.isPending = false;
      this.oracle.sawPage(page);
    });
    return page;
  }

  /** With `crashes`, the page has no time for `pagehide`. */
  #leave({ platform }, crashes) {
    platform.thaw();
    if (!crashes) platform.fire('pagehide');
    platform.destroy();
  }

  #strike(home) {
    this.#doom = undefined;
    const tab = this.pages.findIndex(({ platform }) => platform.home === home);
    if (tab < 0) this.browser.kill(home);
    else this.reload({ tab, hasOwnEngine: true, crashes: true });
  }

  #disturbStorage() {
    const { storage } = this.browser;
    const read = storage.read.bind(storage);
    storage.read = async (ranges) => {
      if (this.random() < 0.1) await this.clock.sleep(this.random() * 20);
      const bad = this.#badReads;
      if (bad && bad.skip-- <= 0 && bad.count-- > 0) throw new DOMException('The read failed', 'UnknownError');
      return read(ranges);
    };
    storage.beforeWrite = async (_, home) => {
      if (this.random() < 0.3) await this.clock.sleep(this.random() * 20);
      if (this.#doom && this.#doom.count-- <= 0 && !this.#doom.isAfter) this.#strike(home);
    };
    storage.afterWrite = (write, home, isWritten) => {
      if (isWritten) this.oracle.sawWrite(write);
      if (this.#doom?.count < 0) this.#strike(home);
    };
  }

  async #endTroubles() {
    this.#doom = this.#badReads = undefined;
    this.server.faults = [];
    if (!this.server.isReachable) this.toggleNetwork();
    await this.clock.advance(PATIENCE, () =>
      this.pages.every(({ sending, platform }) => !sending && !platform.isFrozen),
    );
    await this.clock.advance(1000);
    // This shows whether each conversation is still listened to.
    for (const pick of [0, 1, 2]) this.post({ pick, what: 'message', count: 1 });
  }

  async #awaitWhole(page) {
    const { chat } = page;
    const deadline = this.clock.time + PATIENCE;
    await this.browser.during(chat.core.follower.replica.opened());
    while (this.clock.time < deadline && !this.violations.length) {
      if (chat.hasOlder) await this.browser.during(chat.loadOlder());
      else if (this.oracle.lackOf(page)) await this.clock.advance(500);
      else break;
    }
    this.oracle.expect(!this.oracle.lackOf(page), this.oracle.lackOf(page));
    this.#throwViolation();
  }

  /** Each user comes back alone, and opens each of their conversations. */
  async #readEverything() {
    const transcripts = [];
    for (const page of this.pages) this.#leave(page);
    this.pages = [];
    for (const user of USERS) {
      this.#become(user);
      const lobby = this.#open(false, {});
      for (const { id } of await this.browser.during(lobby.chat.core.conversations())) {
        const page = this.#open(false, { conversationId: id });
        await this.#awaitWhole(page);
        transcripts.push({ user, id, messages: page.chat.messages });
        this.#leave(page);
      }
      await this.browser.during(lobby.chat.core.follower.replica.opened());
      this.#leave(lobby);
    }
    return transcripts;
  }

  #throwViolation() {
    if (this.violations.length) throw this.violations[0];
  }
}
