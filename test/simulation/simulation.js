// Plays a schedule of what people and networks do to the real engine, and checks the promises all along and at the end.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Store } from '../../src/engine/store.ts';
import { activeTurn, latestSent } from '../../src/model/conversation.ts';
import { isPending, textOf } from '../../src/model/parts.ts';
import { FakeWorld } from '../engine/fakes.js';
import { SERVERS } from './server.js';

const tab = fc.nat(2);
const step = (weight, type, fields = {}) => ({
  weight,
  arbitrary: fc.record({ type: fc.constant(type), ...fields }, { noNullPrototype: true }),
});

const anyStep = fc.oneof(
  step(10, 'wait', { milliseconds: fc.oneof(fc.nat(60), fc.nat(600), fc.nat(4000)) }),
  step(6, 'send', { tab, asks: fc.boolean() }),
  step(1, 'stop', { tab }),
  step(4, 'approve', { tab }),
  step(2, 'retry', { tab, skip: fc.nat(2) }),
  step(1, 'regenerate', { tab }),
  step(2, 'navigate', { tab, hasOwnEngine: fc.boolean() }),
  step(4, 'cut', { how: fc.constantFrom('drop', 'close', 'silence') }),
  step(2, 'kill'),
  step(3, 'killAtWrite', { count: fc.nat(4), isAfter: fc.boolean() }),
  step(4, 'fault', { fault: fc.constantFrom('lose-request', 'lose-reply', 401, 409, 429, 503) }),
  step(1, 'expireToken'),
  step(1, 'toggleNetwork'),
);

export const anySchedule = fc.record(
  { seed: fc.nat(), steps: fc.array(anyStep, { minLength: 1, maxLength: 30, size: 'max' }) },
  { noNullPrototype: true },
);

class Simulation {
  /** By message id: what the person did, and the most text that any page has shown of its answer. */
  sent = new Map();
  pages = [];
  violations = [];
  /** Whether the server turned a request away in a way that only a person can follow up. */
  wasRefused = false;

  constructor(kind, seed, tamper) {
    this.world = new FakeWorld((request) => this.server.serve(request), seed);
    const { clock, storage } = this.world;
    this.server = new SERVERS[kind](clock);
    this.world.onBroadcast = (message) => message.type === 'commit' && this.#check(() => this.#checkStored(message));
    storage.beforeWrite = async (write, home) => {
      if (clock.random() < 0.3) await new Promise((resolve) => clock.after(clock.random() * 20, resolve));
      tamper?.(write);
      if (this.doom && this.doom.count-- === 0 && !this.doom.isAfter) this.world.kill(home);
    };
    storage.afterWrite = (write, home) => this.doom?.count === -1 && this.doom.isAfter && this.world.kill(home);
  }

  async play(steps) {
    for (const tab of [0, 1, 2]) this.navigate({ tab });
    for (const step of steps) {
      await this[step.type](step);
      await this.world.clock.advance(0);
      if (this.violations.length) throw this.violations[0];
    }
    await this.#heal();
    if (this.violations.length) throw this.violations[0];
    await this.#checkEnd();
  }

  wait({ milliseconds }) {
    return this.world.clock.advance(milliseconds);
  }

  send({ tab, asks }) {
    const turnId = this.world.nextId('message');
    const record = { text: `${asks ? 'ask' : 'tell'} ${turnId}`, shown: '', retries: 0 };
    this.sent.set(turnId, record);
    const parts = [{ id: 'text', type: 'text', text: record.text }];
    this.#command(tab, { type: 'send', turnId, parts }, () => (record.isStored = true));
  }

  stop({ tab }) {
    const turn = activeTurn(this.pages[tab].view?.turns ?? []);
    if (!turn) return;
    this.#recordOf(turn).isStopped = true;
    this.#command(tab, { type: 'stop', turnId: turn.id });
  }

  approve({ tab }) {
    for (const turn of this.pages[tab].view?.turns ?? []) {
      const part = turn.answer?.parts.find(isPending);
      if (!part) continue;
      // A card comes back, with an error, when its decision was not confirmed. Deciding again is then the person's choice.
      if (part.error) this.#recordOf(turn).retries++;
      const decision = { approved: true };
      this.#command(tab, { type: 'decide', turnId: turn.id, partId: part.id, decision, isAgain: !!part.error });
    }
  }

  retry({ tab, skip }) {
    const halted = this.pages[tab].view?.turns.filter(({ run }) => run?.halted) ?? [];
    const turn = halted.at(-1 - (skip % halted.length));
    if (!turn) return;
    this.#recordOf(turn).retries++;
    this.#command(tab, { type: 'retry', turnId: turn.id });
  }

  regenerate({ tab }) {
    const turn = this.pages[tab].view?.turns.at(-1);
    if (!this.server.regenerates || !turn?.answer || turn.run) return;
    this.#recordOf(turn).retries++;
    this.#command(tab, { type: 'regenerate', turnId: turn.id });
  }

  navigate({ tab, hasOwnEngine }) {
    const old = this.pages[tab];
    old?.close();
    if (old && old.home !== 'worker') this.world.kill(old.home);
    const home = hasOwnEngine ? this.world.nextId('page') : 'worker';
    const page = this.world.newPage(this.server.config, {
      home,
      headers: () => ({ authorization: this.server.token }),
    });
    this.pages[tab] = Object.assign(page, { home, onChange: () => this.#check(() => this.#checkShown(page)) });
    void page.open();
  }

  cut({ how }) {
    for (const stream of this.world.openStreams) {
      if (how === 'silence') stream.isSilent = true;
      else stream[how]();
    }
  }

  kill() {
    this.world.kill([...this.world.locks.values()][0]);
  }

  killAtWrite(doom) {
    this.doom = { ...doom };
  }

  fault({ fault }) {
    this.wasRefused ||= fault === 401 || fault === 409;
    this.server.faults.push(fault);
  }

  expireToken() {
    // A second expiry can fall between the new token and its request.
    this.wasRefused ||= this.server.token !== 'secret-0';
    this.server.token = this.world.nextId('secret');
  }

  toggleNetwork() {
    this.world.isOnline = this.server.isReachable = !this.server.isReachable;
    if (this.world.isOnline) this.pages[0].hurry();
    else this.cut({ how: 'drop' });
  }

  get #wasRetried() {
    return [...this.sent.values()].some(({ retries }) => retries);
  }

  #recordOf({ id }) {
    // Retry sends a message under a new id where the server will not run the old one again.
    if (!this.sent.has(id)) this.sent.set(id, { shown: '', retries: 0 });
    return this.sent.get(id);
  }

  #command(tab, body, done) {
    this.pages[tab].ask(body).then(done, (error) => this.violations.push(error));
  }

  #check(check) {
    try {
      check();
    } catch (error) {
      this.violations.push(error);
    }
  }

  #checkStored({ head }) {
    const stored = [...this.world.storage.records.values()].find((record) => record.head?.id === head.id);
    assert.ok(!head.rev || stored?.head.rev >= head.rev, 'A page was told of a commit that is not stored');
    assert.equal(head.unsaved, undefined, 'Two engines wrote to one conversation');
    assert.ok(this.world.openStreams.length <= 2, 'More is open than a stream and its spare');
  }

  #checkShown(page) {
    page.shown ??= new Map();
    for (const turn of page.view?.turns ?? []) {
      const record = this.#recordOf(turn);
      const text = textOf(turn.answer?.parts);
      const isTrue = !text || this.server.runs.some((run) => run.messageId === turn.id && run.text.startsWith(text));
      assert.ok(isTrue, `"${text}" is not the start of what the server said to ${turn.id}`);
      assert.ok(record.retries || text.startsWith(page.shown.get(turn.id) ?? ''), `The answer to ${turn.id} shrank`);
      page.shown.set(turn.id, text);
      if (turn.run?.step === 'sent' && !turn.answer) {
        const previous = latestSent(page.view.turns.filter((other) => other !== turn && other.sentAtRev));
        record.followsUnfinished ||= previous && previous.answer?.status !== 'done';
      }
      if (text.length > record.shown.length) record.shown = text;
    }
  }

  /** The network works again, and the person approves whatever is asked. */
  async #heal() {
    const { world, server } = this;
    this.doom = undefined;
    if (!server.isReachable) this.toggleNetwork();
    const [page] = this.pages;
    const isOver = () => !world.clock.timers.size;
    const isAsked = () =>
      page.status === 'waiting' && page.view.turns.some(({ answer }) => answer?.parts.some(isPending));
    // A new page finds what a dying engine stored and never told.
    await world.clock.advance(1000);
    for (const page of this.pages) void page.open();
    for (let round = 0; round < 100; round++) {
      await world.clock.advance(100_000, () => isOver() || isAsked());
      if (isOver() && !isAsked()) return;
      this.approve({ tab: 0 });
      await world.clock.advance(100);
      // Without a resume route, a silent connection is kept until the network gives it up.
      if (!server.canResume && page.view.head.phase === 'stalled') this.cut({ how: 'drop' });
    }
    assert.fail(`It never came to rest: ${page.status}`);
  }

  async #checkEnd() {
    const { world, server, pages } = this;
    assert.equal(world.locks.size + world.openStreams.length, 0, 'An idle chat holds a lock or a connection');
    assert.equal(world.members.size, pages.length, 'An idle engine holds a channel');
    assert.doesNotMatch(JSON.stringify([...world.storage.records]), /secret/, 'A credential is stored');
    const store = new Store(world.storage, pages[0].scope);
    const id = await store.readCurrent();
    const { turns } = id ? await store.readView(id, 0) : { turns: [] };
    for (const page of pages) {
      const shown = page.view?.turns ?? [];
      assert.deepEqual(plain(shown), plain(turns.slice(turns.length - shown.length)), 'A page differs from the store');
    }
    for (const [turnId, record] of this.sent) {
      const found = turns.filter((turn) => turn.id === turnId);
      // Once Retry has sent a message under a new id, a snapshot drops the original that the server never had.
      const isResent = record.retries && turns.some(({ user }) => textOf(user.parts) === record.text);
      const isReplaced = isResent && server.config.protocol === 'agentflow';
      const least = record.isStored && !isReplaced ? 1 : 0;
      assert.ok(found.length >= least && found.length <= 1, `${turnId} is there ${found.length} times`);
      if (found[0]) this.#checkTurn(found[0], record);
    }
    if (!this.#wasRetried) {
      // A request that was never confirmed can still be on its way when the next one arrives.
      const isConfirmed = ({ id, user }) => user.status === 'done' && !server.falselyConfirmed.has(id);
      const order = turns.filter(isConfirmed).map((turn) => turn.id);
      const ran = server.runs.map(({ messageId }) => messageId).filter((turnId) => order.includes(turnId));
      if (![...this.sent.values()].some(({ isStopped }) => isStopped))
        assert.deepEqual(
          ran,
          order.filter((turnId) => ran.includes(turnId)),
          'Out of order',
        );
    }
  }

  #checkTurn(turn, { shown, retries, isStopped, followsUnfinished }) {
    const { server } = this;
    const runs = server.runs.filter(({ messageId }) => messageId === turn.id);
    const { status, error } = turn.answer ?? turn.user;
    const text = textOf(turn.answer?.parts);
    const about = `${turn.id} (${status}, ${error?.message})`;
    assert.ok(runs.length <= 1 + retries, `${about} ran ${runs.length} times`);
    for (const { decisions, cancels } of runs) {
      assert.ok(server.config.idempotent || decisions <= 1 + retries, `${about} was approved ${decisions} times`);
      // The AI SDK's stop route names no run, so a late Stop can meet another turn's.
      assert.ok(isStopped || !cancels || server.config.protocol === 'ai-sdk', `${about} was cancelled without Stop`);
    }
    assert.match(status, isStopped ? /done|stopped|interrupted|failed/ : /done|interrupted|failed/, about);
    assert.ok(retries || text.startsWith(shown), `${about} lost text that was shown`);
    if (status === 'done') {
      // A new message closes a turn that waits with no run open.
      const isWhole = (run) => run.status !== 'running' && run.text === text;
      assert.ok(runs.some(isWhole), `${about} is done without its whole answer`);
    }
    // After a run whose end was not seen, a replay could be of either, so an unconfirmed message is left to the person.
    const isAmbiguous = server.config.protocol === 'ai-sdk' && !turn.answer && followsUnfinished;
    if (isStopped || this.wasRefused || retries || isAmbiguous) return;
    const mustBeDone =
      server.deduplicates || (server.canResume && runs.length && !runs[0].needsApproval && !turn.run?.decisions);
    if (mustBeDone) assert.equal(status, 'done', about);
  }
}

const plain = (value) => JSON.parse(JSON.stringify(value));

/** The property that every schedule keeps the promises on this kind of server. `tamper` may alter each write. */
export function keepsPromises(kind, createTamper) {
  return fc.asyncProperty(anySchedule, ({ seed, steps }) => new Simulation(kind, seed, createTamper?.()).play(steps));
}
