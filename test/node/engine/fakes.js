// The real client and engine in a made-up browser: a clock that tests move, storage in memory, and a `fetch` of the
// test's own.
//
//   const world = new FakeWorld((request) => sse(['{"type":"text","text":"Hi"}', '{"type":"finish"}']));
//   const page = await world.openPage({ protocol: 'flowai' });
//   await page.send('Hello');
//   await world.settle();
//   assert.equal(page.messages.at(-1).status, 'done');
import { Chat } from '../../../src/client/chat.ts';
import { ChatCore } from '../../../src/client/core.ts';
import { chatOn } from '../../support/fakes/chat.js';
import { greet } from '../../../src/client/transport/home.ts';
import { Engine } from '../../../src/engine/engine.ts';
import { builtInProtocols } from '../../../src/protocols/registry.ts';
import { FakeBrowser } from '../../support/fakes/browser.js';
import { ORIGIN } from '../../support/fakes/http.js';
import { FakePlatform } from '../../support/fakes/platform.js';

export { FakeStream, ORIGIN, page, reply, signInRedirect, sse } from '../../support/fakes/http.js';

export class FakeWorld extends FakeBrowser {
  protocols = [...builtInProtocols];
  /** The `Engine` and `protocols` of another release, to run in the worker from its next start. */
  workerRelease;
  pages = [];

  constructor(serve, seed) {
    super(serve, seed, (home) => (home === 'worker' && this.workerRelease) || { Engine, protocols: this.protocols });
  }

  /** A new page that has read the stored conversation. Both arguments hold options of `Chat`. */
  async openPage(config, options) {
    const page = new FakePage(this, { endpoint: `${ORIGIN}/api/v1/agent/test/chat`, ...config, ...options });
    this.pages.push(page);
    await this.during(page.chat.core.follower.replica.opened());
    // The page may be loading this, which takes real time that the fake clock would race past.
    await import('../../../src/client/page-tools/runner.ts');
    return page;
  }
}

/** A page with a real `Chat`, and a way to give its engine any command. */
class FakePage {
  problems = [];
  #world;

  constructor(world, { tab, ...options }) {
    this.#world = world;
    this.platform = new FakePlatform(world, world.nextId('page'), greet, tab);
    this.chat = chatOn({ Chat, ChatCore }, this.platform, options);
    this.chat.on('error', (problem) => this.problems.push(problem));
  }

  get view() {
    return this.chat.core.follower.view;
  }

  get messages() {
    return this.chat.messages;
  }

  get status() {
    return this.chat.status;
  }

  /** Resolves with the message's id once it is stored. */
  send(text, options) {
    return this.#world.during(this.chat.send(text, options));
  }

  /** Any command of src/engine/wire/commands.ts, with the clock moving until it is answered. */
  command(body) {
    return this.#world.during(this.ask(body));
  }

  /** As `command`, with the clock left to the caller. */
  ask(body) {
    const { link, conversationId } = this.chat.core.follower;
    return link.ask(body, conversationId);
  }

  open() {
    return this.chat.core.follower.replica.open();
  }

  hurry() {
    this.platform.fire('visible');
  }

  close() {
    this.chat.close();
    this.platform.destroy();
  }
}
