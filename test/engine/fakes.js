// The real engine in a made-up world: a clock that tests move, storage in memory, and a `fetch` of the test's own.
//
//   const world = new FakeWorld((request) => sse(['{"type":"text","text":"Hi"}', '{"type":"finish"}']));
//   const page = await world.openPage({ protocol: 'flowai' });
//   await page.send('Hello');
//   await world.settle();
//   assert.equal(page.messages.at(-1).status, 'done');
import { setImmediate as nextTask } from 'node:timers/promises';
import { messagesOf, statusOf, withCommit } from '../../src/client/view.ts';
import { Engine } from '../../src/engine/engine.ts';
import { WIRE_VERSION } from '../../src/engine/messages.ts';
import { DEFAULT_LIMITS } from '../../src/model/config.ts';
import { builtInProtocols } from '../../src/protocols/registry.ts';

export const ORIGIN = 'https://site.test';

const never = () => new Promise(() => {});

export class FakeClock {
  time = 1_700_000_000_000;
  timers = new Set();
  #seed;

  constructor(seed = 1) {
    this.#seed = seed;
  }

  now = () => this.time;

  random = () => (this.#seed = (Math.imul(this.#seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;

  after = (milliseconds, callback) => {
    const timer = { at: this.time + Math.max(0, milliseconds), callback };
    this.timers.add(timer);
    return () => this.timers.delete(timer);
  };

  /** Fires the timers of the next `milliseconds` in order, or until `isDone`. What each one starts runs out first. */
  async advance(milliseconds, isDone = () => false) {
    const end = this.time + milliseconds;
    for (await nextTask(); !isDone(); await nextTask()) {
      let next;
      for (const timer of this.timers) if (timer.at <= end && (!next || timer.at < next.at)) next = timer;
      this.time = next?.at ?? end;
      if (!next) return;
      this.timers.delete(next);
      next.callback();
    }
  }
}

export class FakeStorage {
  records = new Map();
  /** Called before and after each write. It may throw, wait, or kill an engine. */
  beforeWrite = () => {};
  afterWrite = () => {};

  async read(ranges) {
    const keys = [...this.records.keys()].sort();
    return ranges.map(({ prefix, from = '', before = '\uffff', last = Infinity }) =>
      keys
        .filter((key) => key >= prefix + from && key < prefix + before)
        .slice(-last)
        .map((key) => structuredClone(this.records.get(key))),
    );
  }

  commit({ guard, erase = [], put = [] }) {
    if (guard && !guard.accepts(this.records.get(guard.key))) return false;
    for (const prefix of erase)
      for (const key of this.records.keys()) if (key.startsWith(prefix)) this.records.delete(key);
    for (const [key, value] of put) this.records.set(key, structuredClone(value));
    return true;
  }
}

/** A reply that a server writes to bit by bit. */
export class FakeStream {
  isOpen = true;
  #chunks = [];
  #wake;

  constructor({ status = 200, headers } = {}) {
    this.status = status;
    this.headers = new Headers({ 'content-type': 'text/event-stream', ...headers });
  }

  /** Text or bytes, as they are. */
  write(chunk) {
    return this.#push({ done: false, value: typeof chunk === 'string' ? Buffer.from(chunk) : chunk });
  }

  /** One frame. `data` is text, or a value to send as JSON. */
  send(data, { id, event } = {}) {
    const text = typeof data === 'string' ? data : JSON.stringify(data);
    return this.write(`${event ? `event: ${event}\n` : ''}${id === undefined ? '' : `id: ${id}\n`}data: ${text}\n\n`);
  }

  close() {
    return this.#push({ done: true }, true);
  }

  /** Breaks the connection, after what was written before. */
  drop() {
    return this.#push({ error: new TypeError('network error') }, true);
  }

  // As much of a Response as the engine uses. A real one would cost most of a simulation's time.
  get ok() {
    return this.status >= 200 && this.status < 300;
  }

  clone() {
    return Object.assign(new FakeStream(this), { headers: this.headers }).#copy(this.#chunks);
  }

  body = {
    cancel: async () => void this.drop(),
    getReader: () => ({
      cancel: this.body.cancel,
      read: async () => {
        while (!this.#chunks.length) await new Promise((resolve) => (this.#wake = resolve));
        const chunk = this.#chunks[0];
        if (chunk.error) throw chunk.error;
        return chunk.done ? chunk : this.#chunks.shift();
      },
    }),
  };

  #copy(chunks) {
    this.#chunks = [...chunks];
    return this;
  }

  #push(chunk, isLast = false) {
    if (this.isOpen) this.#chunks.push(chunk);
    if (isLast) this.isOpen = false;
    this.#wake?.();
    return this;
  }
}

/** A whole stream of these frames, closed cleanly. */
export function sse(frames) {
  return frames.reduce((stream, frame) => stream.send(frame), new FakeStream()).close();
}

/** A reply that is not a stream. */
export function reply(status, json = {}, headers = {}) {
  const stream = new FakeStream({ status, headers: { 'content-type': 'application/json', ...headers } });
  return (status === 204 ? stream : stream.write(JSON.stringify(json))).close();
}

export class FakeWorld {
  storage = new FakeStorage();
  protocols = [...builtInProtocols];
  /** Every request so far: `{ url, path, method, mode, headers, body, at }`, with the body parsed. */
  requests = [];
  locks = new Map();
  members = new Set();
  isOnline = true;
  /** Called with each broadcast, before anyone hears it. */
  onBroadcast = () => {};
  #homes = new Map();
  #streams = new Set();
  #count = 0;

  /** `serve(request)` gives a FakeStream or a Response, or throws to lose the connection. */
  constructor(serve, seed) {
    this.serve = serve;
    this.clock = new FakeClock(seed);
  }

  get openStreams() {
    return [...this.#streams].filter((stream) => stream.isOpen || !this.#streams.delete(stream));
  }

  /** `config` overrides the engine's Config. `home` names the engine that the page talks to. */
  newPage(config = {}, options = {}) {
    return new FakePage(this, config, options);
  }

  /** A new page that has read the stored conversation. */
  async openPage(config, options) {
    const page = this.newPage(config, options);
    await this.during(page.open());
    return page;
  }

  /** Moves the clock until a promise has settled. */
  async during(promise) {
    let isSettled = false;
    const settled = () => (isSettled = true);
    promise.then(settled, settled);
    await this.clock.advance(60_000, () => isSettled);
    if (!isSettled) throw new Error('It did not settle within a minute.');
    return promise;
  }

  /** Moves the clock until no timer is left, or by `milliseconds` at most. */
  settle(milliseconds = 600_000) {
    return this.clock.advance(milliseconds, () => !this.clock.timers.size);
  }

  /** Ends an engine without a word, as a browser does. The next command starts a new one. */
  kill(home = 'worker') {
    const life = this.#homes.get(home);
    this.#homes.delete(home);
    if (!life) return;
    life.isDead = true;
    for (const release of life.holdings) release();
  }

  engine(home = 'worker') {
    if (!this.#homes.has(home)) {
      const life = { isDead: false, holdings: new Set() };
      life.engine = new Engine(this.#environment(life, home));
      this.#homes.set(home, life);
    }
    return this.#homes.get(home).engine;
  }

  async ask(home, command) {
    const engine = this.engine(home);
    const life = this.#homes.get(home);
    const answer = await engine.handle(structuredClone(command));
    return life.isDead ? never() : structuredClone(answer);
  }

  nextId(prefix) {
    return `${prefix}-${++this.#count}`;
  }

  openChannel = (scope, listener) => {
    const self = { scope, listener };
    this.members.add(self);
    return {
      close: () => this.members.delete(self),
      post: (message) => {
        if (!this.members.has(self)) return;
        const copy = structuredClone(message);
        this.onBroadcast(copy);
        for (const member of this.members) {
          if (member !== self && member.scope === scope)
            queueMicrotask(() => this.members.has(member) && member.listener(copy));
        }
      },
    };
  };

  #environment(life, home) {
    const { clock, storage } = this;
    const hold = (release) => {
      const once = () => life.holdings.delete(once) && release();
      life.holdings.add(once);
      if (life.isDead) once();
      return once;
    };
    // A dead engine's code never runs again, so nothing that it waits for may settle.
    const alive =
      (task) =>
      async (...values) => {
        if (life.isDead) return never();
        const [result] = await Promise.allSettled([task(...values)]);
        if (life.isDead) return never();
        if (result.status === 'rejected') throw result.reason;
        return result.value;
      };
    return {
      origin: ORIGIN,
      isOnline: () => this.isOnline,
      protocols: () => this.protocols,
      clock: {
        ...clock,
        after(milliseconds, callback) {
          const cancel = hold(clock.after(milliseconds, () => (cancel(), callback())));
          return cancel;
        },
      },
      storage: {
        read: alive((ranges) => storage.read(ranges)),
        write: alive(async (write) => {
          await storage.beforeWrite(write, home);
          if (life.isDead) return false;
          const result = storage.commit(write);
          await storage.afterWrite(write, home);
          return result;
        }),
      },
      tryLock: alive(async (name) => {
        if (this.locks.has(name)) return undefined;
        this.locks.set(name, home);
        return hold(() => this.locks.delete(name));
      }),
      openChannel: (scope, listener) => {
        const channel = this.openChannel(scope, listener);
        return { post: channel.post, close: hold(channel.close) };
      },
      fetch: alive(async (url, { method, mode, headers, body, signal }) => {
        signal.throwIfAborted();
        const request = { url, path: new URL(url).pathname, method, mode, home, at: clock.time };
        Object.assign(request, { headers: Object.fromEntries(headers ?? []), body: body && JSON.parse(body) });
        this.requests.push(request);
        const aborted = new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));
        aborted.catch(() => {});
        const served = (async () => this.serve(request))().then((response) => {
          if (!(response instanceof FakeStream)) return response;
          this.#streams.add(response);
          aborted.catch(hold(() => response.drop()));
          return response;
        });
        return Promise.race([served, aborted]);
      }),
    };
  }
}

/** What the client does for a page, without the DOM: it follows commits, repeats commands, pings and gives headers. */
export class FakePage {
  view;
  problems = [];
  events = [];
  /** Called after each change of `view`. */
  onChange = () => {};
  #world;
  #options;
  #channel;
  #cancelPing;
  #lastAsk;
  #isClosed = false;

  constructor(world, config, { home = 'worker', conversationId, headers, listening = false, keepDays } = {}) {
    this.#world = world;
    this.#options = { home, conversationId, headers, listening, keepDays };
    this.config = {
      endpoint: `${ORIGIN}/api/v1/agent/test/chat`,
      routes: {},
      body: {},
      idempotent: false,
      operations: false,
      hasHeaders: !!headers,
      ...config,
      limits: { ...DEFAULT_LIMITS, ...config.limits },
    };
    this.scope = JSON.stringify([this.config.endpoint, '']);
    this.client = world.nextId('client');
    this.#channel = world.openChannel(this.scope, (message) => this.#hear(message));
  }

  get messages() {
    return messagesOf(this.view?.turns ?? []);
  }

  get status() {
    return statusOf(this.view);
  }

  /** Resolves with the message's id once it is stored. */
  async send(text, ...parts) {
    const turnId = this.#world.nextId('message');
    await this.command({ type: 'send', turnId, parts: [{ id: 'text', type: 'text', text }, ...parts] });
    return turnId;
  }

  /** Any command of src/engine/messages.ts, with the clock moving until it is answered. */
  command(body) {
    return this.#world.during(this.ask(body));
  }

  /** As `command`, with the clock left to the caller. */
  async ask(body, conversationId = this.#options.conversationId ?? this.view?.head.id) {
    const world = this.#world;
    const { config, client, scope } = this;
    const { home, listening } = this.#options;
    const envelope = { version: WIRE_VERSION, id: world.nextId('command'), online: world.isOnline };
    const command = {
      ...body,
      ...envelope,
      client,
      scope,
      config,
      listening,
      conversationId: conversationId ?? undefined,
    };
    let cancel;
    const { result, problem } = await new Promise((resolve) => {
      const attempt = () => {
        if (this.#isClosed) return;
        world.ask(home, command).then(resolve);
        cancel = world.clock.after(400, attempt);
      };
      attempt();
    });
    cancel();
    if (problem) throw Object.assign(new Error(problem.message), problem);
    if (result?.rev > (this.view?.head.rev ?? 0)) await this.open();
    return result;
  }

  async open() {
    const { conversationId = null, keepDays } = this.#options;
    const unsaved = this.view?.head.unsaved ? this.view : undefined;
    const from = this.view && { id: this.view.head.id, order: this.view.turns[0]?.order };
    const { view, problems } = await this.ask({ type: 'open', unsaved, keepDays, from }, conversationId);
    this.problems.push(...problems);
    if (view?.head.id !== this.view?.head.id || view?.head.rev > this.view?.head.rev) this.#show(view);
  }

  hurry() {
    this.#channel.post({ type: 'hurry' });
  }

  close() {
    this.#isClosed = true;
    this.#cancelPing?.();
    this.#channel.close();
  }

  #show(view) {
    if (this.#isClosed) return;
    this.view = view;
    this.#cancelPing?.();
    if (view?.head.busy) this.#ping();
    this.onChange(this);
  }

  #ping(wait = 350) {
    this.#cancelPing = this.#world.clock.after(wait, async () => {
      const { id, unsaved } = this.view.head;
      this.#ping(Math.min(wait * 2, 10_000));
      const [head] = await this.ask({ type: 'wake', conversations: [id], unsaved: unsaved && id });
      if (head.rev !== this.view?.head.rev) await this.open();
    });
  }

  async #hear(message) {
    const { type, head } = message;
    if (type === 'commit') {
      this.problems.push(...message.problems);
      this.events.push(...message.events);
      if (this.view && head.id !== this.view.head.id) return;
      const ahead = head.rev - (this.view?.head.rev ?? 0);
      if (ahead === 1 && this.view && !message.reset) this.#show(withCommit(this.view, message));
      else if (ahead > 0) await this.open();
    } else if (type === 'selected') await this.open();
    else if (type === 'erased') this.#show(undefined);
    else if (type === 'need-headers') {
      const { headers } = this.#options;
      const isAsked = message.id !== this.#lastAsk && (message.client ?? this.client) === this.client;
      if (!isAsked || (!headers && !message.last)) return;
      this.#lastAsk = message.id;
      this.#channel.post({ type: 'headers', id: message.id, headers: (await headers?.()) ?? {} });
    }
  }
}
