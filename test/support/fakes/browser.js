import { FakeClock } from './clock.js';
import { copy } from './copy.js';
import { FakeStream, ORIGIN } from './http.js';
import { FakeSocket } from './socket.js';
import { FakeStorage } from './storage.js';

const never = () => new Promise(() => {});

/** Runs an engine's task now, or once its page is no longer frozen. */
function runIn(life, task) {
  if (life.backlog) life.backlog.push(task);
  else if (!life.isDead) task();
}

/** A browser profile on a fake clock: storage, locks, channels, a network, and the real engines that run on them. */
export class FakeBrowser {
  storage = new FakeStorage();
  /** Every request so far: `{ url, path, method, mode, headers, body, at, home, life }`, with a body of JSON parsed. */
  requests = [];
  /** Every WebSocket so far. `serveSocket(socket)` is the server's side, which accepts each or refuses it. */
  sockets = [];
  serveSocket = (socket) => socket.drop();
  /** Every command so far, as `[home, type]`. */
  commands = [];
  locks = new Map();
  /** The locks that pages hold, and the keys that they have put into local storage. */
  pageLocks = new Set();
  marks = new Set();
  members = new Set();
  isOnline = true;
  /** Called with each broadcast, before anyone hears it. */
  onBroadcast = () => {};
  /** Called with the life of each engine that dies. */
  onDeath = () => {};
  /** How often an engine has asked for Background Sync. */
  syncsAsked = 0;
  #claims = new Map();
  #lives = new Map();
  #streams = new Set();
  #count = 0;
  #releaseOf;

  /**
   * `serve(request)` gives a FakeStream or a Response, or throws to lose the connection.
   * `releaseOf(home)` gives the `Engine` and the `protocols` that run in 'worker' or in a page.
   */
  constructor(serve, seed, releaseOf) {
    this.serve = serve;
    this.clock = new FakeClock(seed);
    this.#releaseOf = releaseOf;
  }

  get openStreams() {
    for (const stream of this.#streams) if (!stream.isOpen) this.#streams.delete(stream);
    return [...this.#streams];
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
    const life = this.#lives.get(home);
    this.#lives.delete(home);
    if (!life) return;
    this.onDeath(life);
    life.isDead = true;
    for (const release of life.holdings) release();
  }

  /** What a page does to its own engine when it is left. */
  suspend(home) {
    const life = this.#lives.get(home);
    if (!life) return;
    this.onDeath(life);
    life.engine.suspend();
  }

  /** Holds back an engine's timers, messages and replies until the returned function is called, as a dialog does. */
  freeze(home) {
    const life = this.#lives.get(home);
    if (!life || life.backlog) return () => {};
    life.backlog = [];
    return () => {
      const { backlog } = life;
      life.backlog = undefined;
      for (const task of backlog) runIn(life, task);
    };
  }

  engine(home = 'worker') {
    if (!this.#lives.has(home)) {
      const life = { home, isDead: false, holdings: new Set() };
      const { Engine, protocols } = this.#releaseOf(home);
      life.engine = new Engine(this.#environment(life, protocols));
      this.#lives.set(home, life);
    }
    return this.#lives.get(home).engine;
  }

  async ask(home, command) {
    this.commands.push([home, command.type]);
    const engine = this.engine(home);
    const life = this.#lives.get(home);
    const answer = await engine.handle(copy(command));
    return life.isDead ? never() : copy(answer);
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
        const posted = copy(message);
        this.onBroadcast(posted);
        for (const member of this.members) {
          if (member === self || member.scope !== scope) continue;
          void Promise.resolve().then(() => this.members.has(member) && member.listener(posted));
        }
      },
    };
  };

  #environment(life, protocols) {
    const { clock, storage } = this;
    const { home } = life;
    const hold = (release) => {
      const once = () => life.holdings.delete(once) && release();
      life.holdings.add(once);
      if (life.isDead) once();
      return once;
    };
    // A dead engine's code never runs again, so nothing that it waits for may settle.
    const alive =
      (task) =>
      (...values) => {
        if (life.isDead) return never();
        return task(...values).finally(() => (life.isDead || life.backlog) && new Promise((go) => runIn(life, go)));
      };
    return {
      origin: ORIGIN,
      isOnline: () => this.isOnline,
      protocols: () => protocols,
      clock: {
        ...clock,
        after(milliseconds, callback) {
          let isWanted = true;
          const cancel = hold(clock.after(milliseconds, () => (cancel(), runIn(life, () => isWanted && callback()))));
          return () => ((isWanted = false), cancel());
        },
      },
      storage: {
        read: alive((ranges) => storage.open?.(life).then(() => storage.read(ranges)) ?? storage.read(ranges)),
        write: alive(async (write) => {
          if (storage.open) await storage.open(life);
          await storage.beforeWrite(write, home);
          if (life.isDead) return false;
          const isWritten = storage.commit(write);
          await storage.afterWrite(write, home, isWritten);
          return isWritten;
        }),
      },
      tryLock: alive(async (name, claim) => {
        if (this.locks.has(name) && !claim?.steal) return undefined;
        this.#claims.get(name)?.lose();
        const own = { lose: () => runIn(life, () => claim?.onLost()) };
        this.locks.set(name, home);
        this.#claims.set(name, own);
        return hold(() => this.#claims.get(name) === own && this.#claims.delete(name) && this.locks.delete(name));
      }),
      hasUnsent: () => this.syncsAsked++,
      openChannel: (scope, listener) => {
        const channel = this.openChannel(scope, (message) => runIn(life, () => listener(message)));
        return { post: channel.post, close: hold(channel.close) };
      },
      openSocket: (url, protocols, listener) => {
        const socket = new FakeSocket(url, protocols, home, (name, value) => runIn(life, () => listener[name](value)));
        this.sockets.push(socket);
        void Promise.resolve().then(() => this.serveSocket(socket));
        return { send: (text) => socket.hear(text), close: hold(() => socket.abandon()) };
      },
      fetch: alive((url, init) => this.#fetch(url, init, life, hold)),
    };
  }

  async #fetch(url, { headers, body, signal, ...init }, life, hold) {
    signal.throwIfAborted();
    const request = { ...init, url, path: new URL(url).pathname, home: life.home, life, at: this.clock.time };
    request.headers = Object.fromEntries(headers ?? []);
    request.body = typeof body === 'string' ? JSON.parse(body) : body;
    request.isAbandoned = () => signal.aborted || life.isDead;
    this.requests.push(request);
    const aborted = new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));
    aborted.catch(() => {});
    const served = (async () => this.serve(request))().then((response) => {
      if (!(response instanceof FakeStream)) return response;
      this.#streams.add(response);
      aborted.catch(hold(() => response.drop()));
      response.whenReadable = () => life.backlog && new Promise((go) => runIn(life, go));
      return response;
    });
    return Promise.race([served, aborted]);
  }
}
