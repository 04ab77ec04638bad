// Random conversations go through the default transport in Node, and through the durable one in a browser that is
// reloaded at random points. The server's requests, the chat's messages and its callbacks must be the same.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { test, until, untilEqual } from '../../support/e2e.js';
import { assertProperty } from '../../support/property.js';
import { callbacksOf } from './apps/callbacks.js';
import { conversations } from './random-streams.js';
import { aiOf, appIn, RELEASES, serveApp, serveRoute } from './support.js';

const asJson = (value) => JSON.parse(JSON.stringify(value));

/** The chat makes an id for an answer that the server gave none. Those are numbered in the order in which they come. */
function withPlainIds(value) {
  const ids = [];
  const plain = (id) => `made-${ids.includes(id) ? ids.indexOf(id) : ids.push(id) - 1}`;
  return JSON.parse(JSON.stringify(value).replace(/(?<="(id|messageId)":")[a-z\d]{16}(?=")/gi, plain));
}

async function plainChat(release, id, api) {
  const { react } = RELEASES[release];
  const { Chat } = await import(react);
  const ai = await import(pathToFileURL(createRequire(path.join(aiOf(react), 'package.json')).resolve('ai')));
  const diary = [];
  let lastData;
  const callbacks = callbacksOf(
    ai,
    () => chat,
    (...entry) => diary.push(entry),
  );
  const onData = ({ data }) => (lastData = data);
  const chat = new Chat({ id, transport: new ai.DefaultChatTransport({ api }), ...callbacks, onData });
  return {
    call: (name, ...values) => void (name === 'setMessages' ? (chat.messages = values[0]) : chat[name](...values)),
    shown: async () => asJson({ status: chat.status, messages: chat.messages }),
    diary: async () => diary,
    lastData: () => lastData,
    reload() {},
    whileAway: (act) => act(),
  };
}

function durableChat(tab, url) {
  const app = appIn(tab);
  return {
    ...app,
    lastData: () => tab.page.evaluate(() => window.lastData),
    reload: () => tab.reload(),
    async whileAway(act) {
      await tab.goto('about:blank');
      await act();
      await tab.goto(url);
    },
  };
}

/** A reload that does not wait for the page to have read the chunks can meet a tool or an ending at any step. */
async function playReply(chat, post, { chunks, cuts, waits, leaves, refusal }, name) {
  if (refusal) return post.refuse(refusal, 'Not now');
  const placeOf = (cut) => Math.min(cut % (chunks.length + 3), chunks.length);
  const places = [...new Set(cuts.map(placeOf))].sort((a, b) => a - b);
  let sent = 0;
  function sendUpTo(place) {
    if (sent === chunks.length) return;
    post.send(...chunks.slice(sent, place));
    sent = place;
    if (sent === chunks.length) post.end();
  }
  for (const place of places) {
    sendUpTo(place);
    if (waits && sent < chunks.length) {
      post.send({ type: 'data-mark', data: `${name} ${place}`, transient: true });
      await untilEqual(chat.lastData, `${name} ${place}`, 'the chat to read on');
    }
    if (leaves && place === places.at(-1)) await chat.whileAway(() => sendUpTo(chunks.length));
    else await chat.reload();
  }
  sendUpTo(chunks.length);
}

async function begin(chat, { action, question }) {
  const { messages } = await chat.shown();
  if (action === 'regenerate' && messages.length) return chat.call('regenerate');
  if (action === 'forget') {
    await chat.call('setMessages', messages.slice(2));
    await chat.reload();
    await untilEqual(async () => (await chat.shown()).messages, messages.slice(2), 'the messages that were set');
  }
  await chat.call('sendMessage', question);
}

async function play(chat, route, conversation) {
  const first = route.posts.length;
  let replies = 0;
  const untilAtRest = () =>
    until(async () => {
      const finished = (await chat.diary()).filter(([name]) => name === 'onFinish').length;
      return finished >= replies && /ready|error/.test((await chat.shown()).status);
    }, 'the chat to come to rest');
  const reloadAtRest = async () => {
    const { messages } = await chat.shown();
    await chat.reload();
    await untilEqual(async () => (await chat.shown()).messages, messages, 'the same messages after a reload');
  };
  const transcripts = [];
  for (const turn of conversation) {
    await begin(chat, turn);
    for (const reply of turn.replies) {
      await playReply(chat, await route.post(first + replies++), reply, replies);
      if (!reply.approval) continue;
      await untilAtRest();
      if (reply.leaves) await reloadAtRest();
      await chat.call('addToolApprovalResponse', reply.approval);
    }
    await untilAtRest();
    transcripts.push(await chat.shown());
    if (turn.reloads) await reloadAtRest();
  }
  const requests = route.posts.slice(first).map(({ body }) => body);
  return withPlainIds({ requests, transcripts, callbacks: await chat.diary() });
}

for (const release of Object.keys(RELEASES)) {
  const name = `AI SDK ${release}: reloads at random points change no request, message or callback`;
  test(name, { timeout: process.env.EXPLORE ? Infinity : 600_000 }, async ({ site, open }) => {
    const route = serveRoute(site);
    const urlOf = await serveApp(site, 'react.jsx', { release, mode: 'production' });
    const tab = await open();
    let count = 0;
    const property = fc.asyncProperty(conversations, async (conversation) => {
      const id = `chat-${count++}`;
      const expected = await play(await plainChat(release, id, `${site.origin}/api/chat`), route, conversation);
      await tab.goto(urlOf({ id }));
      assert.deepEqual(await play(durableChat(tab, urlOf({ id })), route, conversation), expected);
    });
    // Each step of shrinking would take seconds.
    await assertProperty(property, { numRuns: 10, endOnFailure: true });
    assert.deepEqual(route.others, []);
  });
}
