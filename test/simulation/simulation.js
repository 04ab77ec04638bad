// Plays a schedule of what people and networks do to the real client and engine, with the oracle looking on.
import { setMaxListeners } from 'node:events';
import { isDeepStrictEqual } from 'node:util';
import { FakeBrowser } from '../support/fakes/browser.js';
import { randomSeries } from '../support/fakes/clock.js';
import { attachment } from '../support/fakes/files.js';
import { Diary } from './diary.js';
import { chatAtLength, loadAll } from './long.js';
import { Oracle } from './oracle.js';
import { FailingReads } from './reads.js';
import { SERVERS } from './servers/index.js';
import { hasEnded, hasFailed, rowsOf, Tab, tenantOf } from './tab.js';
import { pathsOf } from './versions/oracle.js';

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
/** Longer than any series of waits that a working network can bring. */
const PATIENCE = 900_000;
/** The first may rejoin a run that is gone, and the second may find that the server will not run the id again. */
const MOST_RETRIES = 3;
const OPEN_LIMIT = 4000;

export class Simulation {
  tabs = [];
  /** Which write kills its engine, as `{ count, isAfter, slowTab? }`. */
  #doom;
  #fullUntil = 0;
  #reads;

  /** `released` is the first release's engine, where the clone has it. */
  constructor({ product, released }, kind, { seed, startsOnRelease, hasCookie, isDatabaseBlocked }) {
    this.product = product;
    // On this kind, the first release doubles output that comes both in a rejoin and in reply to a decision.
    const suitsRelease = kind !== 'replay, continued' && !isDatabaseBlocked;
    this.worker = (startsOnRelease && suitsRelease && released) || product;
    this.hasRunRelease = this.worker !== product;
    const releaseOf = (home) => (home === 'worker' ? this.worker : product);
    this.browser = new FakeBrowser((request) => this.server.serve(request), seed, releaseOf);
    this.clock = this.browser.clock;
    this.server = new SERVERS[kind](this.clock, seed);
    this.server.hasCookie = hasCookie && !this.hasRunRelease;
    this.server.hasIdlessFrames = !this.hasRunRelease;
    this.diary = new Diary(this.clock);
    this.oracle = new Oracle(this.browser, this.server, this.diary, this.hasRunRelease);
    this.server.onRequest = (entry) => this.oracle.sawRequest(entry);
    this.browser.onDeath = () => this.diary.deaths.push(this.clock.time);
    this.#disturbStorage(randomSeries(seed, 'storage'));
    this.#reads = new FailingReads(this.browser.storage, () => this.diary.failedReads.push(this.clock.time));
    if (isDatabaseBlocked) this.#blockDatabase();
  }

  async play(steps) {
    for (const tab of [0, 1, 2]) this.navigate({ tab, user: 'ada' });
    for (const step of steps) {
      await this.clock.advance(0);
      await this[step.type](step);
      this.#throwViolation();
    }
    // Engines do not share what is not stored, so nothing is promised of it.
    const hadOwnEngine = this.diary.of('arrival').some(({ tab }) => tab.hasOwnEngine);
    if (hadOwnEngine && this.diary.actions.some(({ user }) => this.diary.mayBeUnsaved(user))) return;
    await this.#heal();
    // One user after the other, since the browser has one cookie.
    const readersByUser = new Map();
    for (const user of new Set(this.diary.of('send').map((send) => send.user))) {
      const readers = await this.#openConversationsOf(user);
      const isIdle = ({ chat }) =>
        chat.capabilities && chat.status === 'idle' && !chat.core.head?.busy && !chat.core.head?.held;
      await this.#decideUntil(readers, () => readers.every(isIdle));
      readersByUser.set(user, readers);
    }
    for (const [user, readers] of readersByUser) {
      this.server.cookieUser = user;
      await this.#decideUntilRest(readers);
      await this.#checkAtRest(user, readers);
      await this.#retryUntilAnswered(readers);
      await this.#checkAtRest(user, readers);
    }
  }

  get violations() {
    return this.oracle.violations;
  }

  wait({ milliseconds }) {
    return this.clock.advance(milliseconds);
  }

  send({ tab, asks, file, mishap }) {
    const prompt = this.browser.nextId(asks === 'question' && !this.server.asksQuestions ? 'nothing' : asks);
    const hasFile = file && this.server.takesFiles && !this.hasRunRelease;
    this.#send(this.tabs[tab], { prompt, file: hasFile ? `${file} of ${prompt}` : undefined, mishap });
  }

  chatAtLength({ tab }) {
    const currentTab = () => this.tabs[tab];
    return chatAtLength(this.browser, currentTab, (prompt) => this.#send(currentTab(), { prompt }));
  }

  loadOlder({ tab }) {
    if (this.tabs[tab].chat.hasOlder) this.#act('older', this.tabs[tab], {}, (chat) => chat.loadOlder());
  }

  stop({ tab, mishap }) {
    const { rows, chat } = this.tabs[tab];
    if (rows.every(hasEnded)) return;
    const running = rows.find(({ status }) => status === 'streaming' || status === 'waiting');
    const details = { running, conversationId: chat.conversationId, mishap };
    this.#act('stop', this.tabs[tab], details, (chat, action) => chat.stop().then(() => this.oracle.sawStop(action)));
  }

  decide({ tab, ...decision }) {
    this.#decide(this.tabs[tab], decision);
  }

  retry({ tab, pick, mishap }) {
    const row = pickFrom(this.tabs[tab].rows.filter(hasFailed), pick);
    if (row) this.#retry(this.tabs[tab], row, mishap);
  }

  regenerate({ tab, mishap }) {
    const row = this.tabs[tab].rows.at(-1);
    if (!this.server.regenerates || !row?.isAnswered || !hasEnded(row) || hasFailed(row)) return;
    this.#act('regenerate', this.tabs[tab], { prompt: row.prompt, mishap }, (chat) => chat.regenerate(row.id));
  }

  withdraw({ tab, pick, mishap }) {
    const queued = this.tabs[tab].rows.filter(({ status, isAnswered }) => status === 'queued' && !isAnswered);
    const row = pickFrom(queued, pick);
    // A copy that Retry made has the text of its original, which stays.
    if (!row || this.diary.repeatsOf(row.prompt).length) return;
    // The first release brings back a withdrawn message whose page repeats the command that sent it.
    if (this.hasRunRelease && !this.diary.sendOf(row.prompt).doneOrder) return;
    this.#act('withdraw', this.tabs[tab], { prompt: row.prompt, mishap }, async (chat, action) => {
      const { conversationId } = chat;
      await chat.withdraw(row.id);
      // Another tab can have switched the conversation first.
      action.isConfirmed = chat.conversationId === conversationId;
    });
  }

  newConversation({ tab }) {
    if (this.tabs[tab].isPinned) return;
    this.#act('new', this.tabs[tab], {}, (chat) => chat.newConversation());
  }

  openConversation({ tab, pick }) {
    if (this.tabs[tab].isPinned) return;
    this.#act('open', this.tabs[tab], {}, async (chat, action) => {
      action.conversationId = pickFrom(
        (await chat.core.conversations()).filter(({ id }) => tenantOf(id) === 'none'),
        pick,
      )?.id;
      if (action.conversationId) await chat.core.showConversation(action.conversationId);
    });
  }

  erase({ tab, isAll, mishap }) {
    const conversationId = isAll ? undefined : this.tabs[tab].chat.conversationId;
    const erase = (chat) => (conversationId ? chat.core.erase(conversationId) : chat.clear());
    const running = this.tabs[tab].rows.find(({ status }) => status === 'streaming');
    this.#act('erase', this.tabs[tab], { conversationId, running, mishap }, (chat, action) =>
      erase(chat).then(() => this.oracle.sawErasure(action)),
    );
  }

  navigate({ tab, user, hasOwnEngine }) {
    this.tabs[tab]?.close();
    this.tabs[tab] = this.#open({ user, worker: hasOwnEngine && !this.#fullUntil ? 'off' : undefined });
  }

  showTenant({ tab, tenant }) {
    if (this.hasRunRelease) return;
    const { user } = this.tabs[tab];
    this.tabs[tab].close();
    this.tabs[tab] = this.#open({ user, conversationId: `tenant-${tenant}-${user}` });
  }

  leaveAndGoBack({ tab, milliseconds }) {
    const { platform } = this.tabs[tab];
    if (platform.isFrozen) return;
    platform.fire('pagehide');
    platform.freeze();
    this.clock.after(milliseconds, () => {
      platform.thaw();
      platform.fire('pageshow');
    });
  }

  cut({ how, isInsideFrame }) {
    // The first release doubled a frame that a clean close parted from its id.
    if (how === 'close' && (this.server.endsByClosing || (this.hasRunRelease && this.server.seed % 2))) how = 'drop';
    for (const connection of this.browser.openStreams) connection.cut(how, isInsideFrame);
  }

  kill() {
    // A page's engine ends only with its page.
    const [owner] = this.browser.locks.values();
    const tab = this.tabs.findIndex(({ platform }) => platform.home === owner);
    if (tab < 0) this.browser.kill('worker');
    else this.#crash(tab);
  }

  killAtWrite({ count, isAfter }) {
    this.#doom = { count, isAfter };
  }

  fault({ fault, kind, times }) {
    // The first release ran a message again after a router's 503, and took a sign-in page for a run that is gone.
    if (this.hasRunRelease && typeof fault === 'string' && !fault.startsWith('lose')) return;
    for (let count = 0; count < times; count++) this.server.faults.push({ fault, kind });
  }

  expireTokens() {
    this.server.expireTokens();
  }

  failRefresh({ tab }) {
    if (this.hasRunRelease) return;
    this.diary.note('fail-refresh', this.tabs[tab]);
    this.tabs[tab].failingRefreshes++;
  }

  hangRefresh() {
    if (this.hasRunRelease || this.server.hasCookie) return;
    for (const tab of this.tabs) tab.hangsOnce = () => this.diary.note('hung-refresh', tab);
  }

  failRun() {
    // The first release could not retry a failed run on every server.
    if (!this.hasRunRelease) for (const run of this.server.runs) run.fail();
  }

  setClockBack() {
    if (!this.hasRunRelease) this.clock.setBack += HOUR;
  }

  /** A tab and its engine stand still. Another engine may take its work over, as if it had died. */
  openDialog({ tab, milliseconds }) {
    const { platform, hasOwnEngine } = this.tabs[tab];
    if (!hasOwnEngine || platform.isFrozen || this.hasRunRelease) return;
    platform.freeze();
    const thaw = this.browser.freeze(platform.home);
    this.diary.deaths.push(this.clock.time, this.clock.time + milliseconds);
    this.clock.after(milliseconds, () => (thaw(), platform.thaw()));
  }

  /** The engine loses a run that goes on, and then the next message is lost on its way. */
  loseTrackAndSend({ tab }) {
    this.server.faults.unshift({ fault: 400, kind: 'resume' }, { fault: 'lose-request', kind: 'send' });
    this.cut({ how: 'drop' });
    this.send({ tab, asks: 'nothing' });
  }

  toggleNetwork() {
    this.browser.isOnline = this.server.isReachable = !this.server.isReachable;
    if (this.browser.isOnline) for (const { platform } of this.tabs) platform.fire('online');
    else this.cut({ how: 'drop' });
  }

  /** The tab gets its messages late, and is late to ping. */
  freeze({ tab, milliseconds }) {
    const { platform, hasOwnEngine } = this.tabs[tab];
    if (hasOwnEngine || platform.isFrozen) return;
    platform.freeze();
    this.clock.after(milliseconds, () => platform.thaw());
  }

  loseCommits({ tab, count }) {
    this.tabs[tab].mayBeBehind = true;
    this.tabs[tab].platform.hears = ({ type }) => type !== 'commit' || count-- <= 0;
  }

  /** Engines do not share what they could not store, as the docs say. So this needs today's worker to be the only one. */
  fillStorage({ milliseconds }) {
    if (this.hasRunRelease || this.tabs.some(({ hasOwnEngine }) => hasOwnEngine)) return;
    this.#fullUntil = this.clock.time + milliseconds;
  }

  failReads({ isOld, skip, count }) {
    // The first release went on with whatever it could read.
    if (this.hasRunRelease) return;
    this.#reads.plan(skip, count, isOld ? this.diary.of('send')[0]?.prompt : undefined);
  }

  deploy() {
    this.worker = this.product;
    if (![...this.browser.locks.values()].includes('worker')) this.browser.kill('worker');
  }

  /** The browser is closed for longer than conversations are kept. */
  async returnDaysLater() {
    for (const tab of this.tabs) tab.close();
    this.browser.kill('worker');
    this.#doom = undefined;
    await this.clock.advance(2 * DAY + this.clock.setBack);
    // A visit after days finds the deploy done.
    this.worker = this.product;
    this.oracle.expectExpiry();
    this.diary.note('absence', this.tabs[0]);
    this.tabs = this.tabs.map(({ user }) => this.#open({ user }));
    await this.clock.advance(200);
  }

  #open(options) {
    const tab = new Tab(this.product, this.browser, this.server, options);
    // Whoever opens a page has signed in for it.
    this.server.cookieUser = tab.user;
    const arrival = this.diary.note('arrival', tab);
    void tab.chat.ready().then(
      () => Object.assign(arrival, { doneOrder: this.diary.nextOrder(), doneAt: this.clock.time }),
      (error) => this.oracle.sawRejection(arrival, error),
    );
    tab.chat.on('change', () => this.oracle.sawPage(tab));
    tab.chat.on('error', ({ code, message }) => this.oracle.sawError(tab, code, message));
    return tab;
  }

  #crash(index) {
    const { platform, user } = this.tabs[index];
    platform.destroy();
    this.tabs[index].chat.close();
    this.tabs[index] = this.#open({ user, worker: 'off' });
  }

  #act(type, tab, details, perform) {
    if (tab.platform.isFrozen) return;
    const action = this.diary.note(type, tab, details);
    if (details.mishap && !tab.hasOwnEngine) this.#doom = { count: 0, isAfter: true, slowTab: this.tabs.indexOf(tab) };
    const done = () => Object.assign(action, { doneOrder: this.diary.nextOrder(), doneAt: this.clock.time });
    tab.pending.add(action);
    void perform(tab.chat, action)
      .then(done, (error) => this.oracle.sawRejection(action, error))
      .finally(() => tab.pending.delete(action));
  }

  #send(tab, details) {
    const { prompt, file } = details;
    this.#act('send', tab, details, (chat) => chat.send(prompt, { files: file ? [attachment(file)] : [] }));
  }

  #decide(tab, { approves, hasReason, mishap }) {
    const { prompt, card } = tab.asking ?? {};
    if (!card) return;
    const isQuestion = card.type === 'question';
    const choice = approves ? 'approved' : 'denied';
    const verdict = isQuestion ? this.browser.nextId('reply') : choice;
    const reason = hasReason && !isQuestion ? this.browser.nextId('reason') : undefined;
    // A card comes back, with an error, when its decision was not confirmed. Deciding again is the person's choice.
    this.#act('decide', tab, { prompt, verdict, reason, isAgain: !!card.error, mishap }, (chat) => {
      if (isQuestion) return chat.answer(card.id, verdict);
      return approves ? chat.approve(card.id, reason) : chat.deny(card.id, reason);
    });
  }

  #retry(tab, { id, prompt }, mishap) {
    this.#act('retry', tab, { prompt, mishap }, (chat) => chat.retry(id));
  }

  #disturbStorage(random) {
    const { storage } = this.browser;
    storage.beforeWrite = async (write, home) => {
      if (random() < 0.3) await this.clock.sleep(random() * 20);
      if (write.put?.length && this.clock.time < this.#fullUntil) {
        const user = /\\"(\w+)\\"\]/.exec(write.guard.key)[1];
        if (!this.diary.unsavedSince.has(user)) this.diary.unsavedSince.set(user, this.clock.time);
        throw new Error('The quota is full');
      }
      if (this.#doom && this.#doom.count-- <= 0 && !this.#doom.isAfter) this.#strike(home);
    };
    storage.afterWrite = (write, home, isWritten) => {
      if (isWritten) this.oracle.sawWrite(write);
      if (this.#doom?.count < 0) this.#strike(home);
    };
  }

  /** Each engine waits for the database until its deadline, and from then on fails at once. */
  #blockDatabase() {
    const deadlines = new WeakMap();
    this.browser.storage.open = async (life) => {
      if (!deadlines.has(life)) deadlines.set(life, this.clock.sleep(OPEN_LIMIT));
      await deadlines.get(life);
      throw new DOMException('the database does not answer', 'TimeoutError');
    };
    for (const user of ['ada', 'bo']) this.diary.unsavedSince.set(user, 0);
  }

  #strike(home) {
    const { slowTab } = this.#doom;
    this.#doom = undefined;
    for (const tab of this.tabs) tab.mayBeBehind = true;
    const owner = this.tabs.findIndex(({ platform }) => platform.home === home);
    if (owner >= 0) this.#crash(owner);
    else this.browser.kill(home);
    if (!(slowTab >= 0)) return;
    this.freeze({ tab: slowTab, milliseconds: 2500 });
    // The person looks at another tab meanwhile, which starts the next engine.
    const other = (slowTab + 1) % this.tabs.length;
    this.clock.after(
      100,
      () => this.tabs[other].platform.isFrozen || void this.tabs[other].chat.core.follower.replica.open(),
    );
  }

  #throwViolation() {
    const [violation] = this.oracle.violations;
    if (violation) throw violation;
  }

  /** Moves the clock until `isDone`. */
  async #until(what, isDone) {
    let isReached = false;
    await this.clock.advance(PATIENCE, () => {
      // Unless a resume delivers, a silent connection is kept until the network gives it up.
      const { canResume, runs, log } = this.server;
      const mayBeKept =
        !canResume || runs.some(({ status }) => status === 'failed') || log.some((one) => one.refusedFile);
      if (mayBeKept) for (const stream of this.browser.openStreams) if (stream.wasCut) stream.drop();
      isReached = isDone();
      return isReached || this.oracle.violations.length > 0;
    });
    this.#throwViolation();
    if (!isReached) throw new Error(`It never came to ${what}: ${this.tabs.map(({ chat }) => chat.status).join(', ')}`);
  }

  /** The troubles end, and the open tabs must get on by themselves. */
  async #heal() {
    this.#doom = undefined;
    this.#fullUntil = 0;
    this.#reads.heal();
    if (!this.server.isReachable) this.toggleNetwork();
    for (const { platform } of this.tabs) platform.hears = () => true;
    // A page that has given up reading tries again when the person looks at it.
    for (const { platform, chat } of this.tabs) if (chat.core.failure) platform.fire('visible');
    // A command outlives the page that gave it.
    await this.clock.advance(500);
    const isCalm = ({ platform, pending, chat }) =>
      !platform.isFrozen &&
      !pending.size &&
      !chat.core.follower.replica.isReading &&
      (chat.status === 'idle' || chat.status === 'waiting' || chat.core.head.held === 'user');
    await this.#until('a calm', () => this.tabs.every(isCalm));
  }

  /** Gives a new tab for each conversation of a user. */
  async #openConversationsOf(user) {
    const tab = this.#open({ user });
    this.tabs.push(tab);
    await this.browser.during(tab.chat.ready());
    const listed = (await this.browser.during(tab.chat.core.conversations())).map(({ id }) => id);
    // A conversation that could not be saved may live in a page alone.
    const showing = this.tabs.filter((other) => other.user === user && (other.isPinned || other.chat.messages.length));
    const ids = new Set([...listed, ...showing.map(({ chat }) => chat.conversationId)]);
    const readers = [...ids].map((conversationId) => this.#open({ user, conversationId }));
    this.tabs.push(...readers);
    return readers;
  }

  #decideUntilRest(readers) {
    return this.#decideUntil(readers, () => !this.clock.timers.size);
  }

  async #decideUntil(readers, isAtRest) {
    const isAsking = (tab) =>
      tab.chat.status === 'waiting' && !tab.pending.size && tab.asking && !tab.chat.core.head.held;
    for (let round = 0; round < 200; round++) {
      await this.#until('rest', () => isAtRest() || this.tabs.some(isAsking));
      const tab = readers.find(isAsking) ?? this.tabs.find(isAsking);
      if (!tab) return;
      this.#decide(tab, { approves: round % 2 === 0, hasReason: true });
    }
    throw new Error('It keeps asking');
  }

  /** On a network that works, Retry must bring an answer to every message that has none. */
  async #retryUntilAnswered(readers) {
    this.server.faults = [];
    this.server.readsScans = true;
    for (const tab of this.tabs) tab.hangsOnce = undefined;
    for (const reader of readers) {
      for (const { prompt } of reader.rows.filter(hasFailed)) {
        const latest = () => reader.rows.findLast((row) => row.prompt === prompt);
        for (let tries = 0; latest() && hasFailed(latest()); tries++) {
          if (tries === MOST_RETRIES) throw new Error(`Retry does not help "${prompt}": ${latest().error.message}`);
          this.#retry(reader, latest());
          await this.#decideUntilRest(readers);
        }
      }
    }
  }

  /** The rows of every version. Only Regenerate makes versions here. */
  async #exportedRows(readers) {
    const rows = [];
    for (const { chat } of this.diary.of('regenerate').length ? readers : []) {
      if (!chat.messages.length) continue;
      const messages = await this.browser.during(chat.exportConversation(chat.conversationId));
      rows.push(...pathsOf(messages).flatMap(rowsOf));
    }
    return rows;
  }

  async #checkAtRest(user, readers) {
    const { oracle } = this;
    oracle.checkRest(this.tabs.length);
    for (const reader of readers) await loadAll(this.browser, reader);
    oracle.checkMessages(
      user,
      readers.flatMap((reader) => reader.rows),
      await this.#exportedRows(readers),
    );
    for (const tab of this.tabs) {
      if (tab.user !== user || tab.mayBeBehind || this.diary.isVolatile(tab.user)) continue;
      const truth = readers.find(({ chat }) => chat.conversationId === tab.chat.conversationId)?.rows ?? [];
      const loaded = tab.chat.hasOlder ? truth.slice(-tab.rows.length) : truth;
      oracle.expect(isDeepStrictEqual(tab.rows, loaded), 'A page that was open all along differs from a new one');
    }
    this.#throwViolation();
  }
}

function pickFrom(list, pick) {
  return list[pick % list.length];
}

// Browsers have no such limit.
setMaxListeners(0);
