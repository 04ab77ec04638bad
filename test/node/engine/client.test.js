// The real client and an engine in the page, with storage blocked and a stream that stays open.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Chat } from '../../../src/client/chat.ts';
import { ChatCore } from '../../../src/client/core.ts';
import { browser } from '../../../src/client/platform.ts';
import { chatOn } from '../../support/fakes/chat.js';
import { ORIGIN } from './fakes.js';
import { streamOf, text } from './scene.js';

class WebStorage {
  getItem(key) {
    return this[key] ?? null;
  }
  setItem(key, value) {
    this[key] = value;
  }
  removeItem(key) {
    delete this[key];
  }
}

const page = new EventTarget();
for (const [name, value] of Object.entries({
  self: globalThis,
  origin: 'null',
  location: new URL(ORIGIN),
  navigator: { onLine: true, locks: { request: async (_, __, use) => use({}) } },
  addEventListener: page.addEventListener.bind(page),
  localStorage: new WebStorage(),
  sessionStorage: new WebStorage(),
  indexedDB: {
    open() {
      throw new DOMException('Blocked', 'SecurityError');
    },
  },
  async fetch(_, { signal }) {
    const stream = streamOf([text('a')]);
    signal.addEventListener('abort', () => stream.drop());
    return stream;
  },
})) {
  Object.defineProperty(globalThis, name, { value, configurable: true });
}

const OPTIONS = { endpoint: '/chat', protocol: 'flowai', worker: 'off' };

test("a run's events end when another chat starts a new conversation", { timeout: 20_000 }, async (t) => {
  const [chat, other] = [new Chat(OPTIONS), new Chat(OPTIONS)];
  t.after(() => other.clear().then(() => [chat, other].forEach((one) => one.close())));
  let conversationId;
  for await (const { type } of chat.run('Hi')) if (type === 'text') conversationId = await other.newConversation();
  assert.ok(conversationId);
  assert.equal(chat.conversationId, conversationId);
});

test("clearing erases that user's draft alone, even if the user changes before it is done", async (t) => {
  const erased = t.mock.fn();
  const chat = chatOn({ Chat, ChatCore }, browser, OPTIONS);
  chat.core.on('erased', erased);
  t.after(() => chat.close());
  for (const user of ['next', 'leaving']) {
    chat.configure({ ...OPTIONS, user });
    chat.core.remember('local', 'draft', user);
  }
  const clearing = chat.clear();
  chat.configure({ ...OPTIONS, user: 'next' });
  await clearing;
  assert.deepEqual(Object.values(globalThis.localStorage), ['next']);
  assert.equal(erased.mock.callCount(), 0);
});
