import { ORIGIN } from './http.js';

// The client resolves its endpoint against the page's address.
globalThis.location ??= new URL(ORIGIN);

/** What a tab of a FakeBrowser gives the real client: its timers, its channels and its way to an engine. */
export class FakePlatform {
  /** Whether a broadcast reaches this tab. */
  hears = () => true;
  shownScopes = new Map();
  #browser;
  #greet;
  #listeners = new Set();
  #timers = new Set();
  #closers = [];
  /** What waits for a frozen tab to run again. */
  #backlog;
  #isGone = false;

  /** Where the page has asked to go. */
  onNavigate = () => {};
  isVisible = true;

  /** `home` names the engine that runs in this page, and `tab` its tab. `greet` is the client's own. */
  constructor(browser, home, greet, tab = home) {
    this.#browser = browser;
    this.#greet = greet;
    this.home = home;
    this.page = {
      id: home,
      tab,
      url: () => `${ORIGIN}/`,
      isVisible: () => this.isVisible,
      navigate: (url) => this.#run(() => this.onNavigate(url)),
      hold: async (name) => {
        const release = () => browser.pageLocks.delete(name);
        if (this.#isGone) await new Promise(() => {});
        browser.pageLocks.add(name);
        this.#closers.push(release);
        return release;
      },
      isHeld: async (name) => browser.pageLocks.has(name),
      mark: (key) => browser.marks.add(key),
      isMarked: (key) => browser.marks.has(key),
    };
    this.clock = { ...browser.clock, after: this.#after };
  }

  get isFrozen() {
    return !!this.#backlog;
  }

  isOnline = () => this.#browser.isOnline;

  isHidden = () => !this.isVisible;

  homes = {
    find: (worker, hello, read) => {
      if (worker === 'off') return this.homes.inPage();
      return this.#greet(this.clock, this.#homeAt('worker', 'service-worker'), hello, read);
    },
    inPage: async () => this.#homeAt(this.home, 'page'),
    forget() {},
  };

  openChannel = (scope, listener) => {
    let isOpen = true;
    const channel = this.#browser.openChannel(scope, (message) => {
      if (this.hears(message)) this.#run(() => isOpen && listener(message));
    });
    const close = () => ((isOpen = false), channel.close());
    this.#closers.push(close);
    return { post: channel.post, close };
  };

  watchPage = (listener) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  /** Fires one of the page's events: 'online', 'visible', 'pagehide' or 'pageshow'. */
  fire(event) {
    this.#run(() => {
      for (const listener of [...this.#listeners]) listener[event]();
      if (event === 'pagehide') this.#browser.suspend(this.home);
    });
  }

  /** Holds back all timers and messages until `thaw`, as a browser does in a hidden or busy tab. */
  freeze() {
    this.#backlog ??= [];
  }

  thaw() {
    const backlog = this.#backlog ?? [];
    this.#backlog = undefined;
    for (const task of backlog) this.#run(task);
  }

  /** No code of this page runs again. */
  destroy() {
    this.#isGone = true;
    for (const cancel of [...this.#timers, ...this.#closers]) cancel();
    this.#browser.kill(this.home);
  }

  #run(task) {
    if (this.#isGone) return;
    if (this.#backlog) this.#backlog.push(task);
    else task();
  }

  #after = (milliseconds, callback) => {
    if (this.#isGone) return () => {};
    const cancelTimer = this.#browser.clock.after(milliseconds, () =>
      this.#run(() => this.#timers.delete(cancel) && callback()),
    );
    const cancel = () => this.#timers.delete(cancel) && cancelTimer();
    this.#timers.add(cancel);
    return cancel;
  };

  #homeAt(home, runsIn) {
    const ask = (command) =>
      new Promise((resolve) => {
        if (!this.#isGone) void this.#browser.ask(home, command).then((reply) => this.#run(() => resolve(reply)));
      });
    return { runsIn, ask };
  }
}
