// Judges `routes.live` by what the server said and got, what storage committed and what the pages showed.
import { wordsOf } from './server.js';

/** Every text that the server starts, and every person's name, is unique and looks like this. */
const TOKENS = /(?:said|clerk)-\d+-/g;
const HANDBACK = 'handback';

const nameOf = (user) => user || 'the anonymous visitor';
const textOf = ({ parts }) => parts.map(({ text = '' }) => text).join('');

/** What stands for a message that the server started. An answer has none. */
function tokenOf({ role, parts: [part] }) {
  if (role === 'user' || !part) return undefined;
  if (part.type === 'handoff') return part.to?.match(TOKENS)?.[0] ?? HANDBACK;
  return (part.text ?? part.label)?.match(TOKENS)?.[0];
}

/** The lines that these events make, each as the texts that it has had. */
function linesOf(events) {
  const lines = new Map();
  for (const [at, { type, id = at, text, to }] of events.entries()) {
    if (type === 'handoff') lines.set(id, [to?.name ?? HANDBACK]);
    else if (text) lines.set(id, [...(lines.get(id) ?? []), text]);
  }
  return [...lines.values()];
}

export class LiveOracle {
  violations = [];
  /** By prompt, `{ user, isAccepted }`. */
  sends = new Map();
  #stored = new Set([HANDBACK]);
  /** By the key of a conversation, the user that it is known to belong to. */
  #owners = new Map();
  #server;
  #keepsOnSignIn;

  constructor(server, keepsOnSignIn) {
    this.#server = server;
    this.#keepsOnSignIn = keepsOnSignIn;
  }

  expect(isSo, message) {
    if (!isSo) this.violations.push(new Error(message));
  }

  sawWrite({ put = [] }) {
    for (const token of JSON.stringify(put).match(TOKENS) ?? []) this.#stored.add(token);
  }

  /** `asker` is the user whose page's options made the request, and `user` the one whose credentials it has. */
  sawRequest(id, asker, user) {
    const isInherited = this.#keepsOnSignIn && !asker;
    this.expect(asker === user || isInherited, `A request of ${nameOf(asker)} went as ${nameOf(user)}`);
    // An anonymous tab hears of a move a moment later.
    if (user || !this.#keepsOnSignIn) this.#sawOwner(this.#server.keyOf(user, id), user);
  }

  sawListening({ streams }) {
    // A frozen page cannot close the connection that another has taken over.
    this.expect(streams.filter((stream) => !stream.isFrozen()).length <= 1, 'One conversation has two connections');
  }

  /** A page has fired `message`. */
  sawTold(page, { id }) {
    this.expect(!page.told.has(id), 'A page was told of one message twice');
    page.told.add(id);
  }

  /** What a page shows is always the start of what the server has said in that user's conversation. */
  sawPage({ user, chat }) {
    const { messages, conversationId, hasOlder } = chat;
    if (!messages.length) return;
    const key = this.#server.keyOf(user, conversationId);
    if (user || !this.#keepsOnSignIn) this.#sawOwner(key, user);
    const lines = linesOf(this.#server.conversations.get(key)?.events ?? []);
    const shown = messages.flatMap((message) => tokenOf(message) ?? []);
    const places = shown.map((token) => lines.findIndex((texts) => texts.includes(token)));
    this.expect(!places.includes(-1), `A message was misdelivered to ${nameOf(user)}`);
    const known = places.filter((_, at) => shown[at] !== HANDBACK);
    this.expect(new Set(known).size === known.length, 'A message is shown twice');
    const isInOrder = hasOlder || shown.every((token, at) => lines[at]?.includes(token));
    this.expect(isInOrder, 'A message is lost, or out of order');
    this.expect(
      shown.every((token) => this.#stored.has(token)),
      'A message was shown before it was stored',
    );
    this.#checkAnswers(messages, user);
  }

  /** What a page, with all its turns loaded, still lacks. */
  lackOf({ user, chat }) {
    const conversation = this.#server.conversations.get(this.#server.keyOf(user, chat.conversationId));
    if (chat.status !== 'idle') return `It stays ${chat.status}`;
    if (!conversation) return undefined;
    const shown = chat.messages.flatMap((message) => tokenOf(message) ?? []);
    const said = linesOf(conversation.events).map((texts) => texts.at(-1));
    if (shown.join() !== said.join()) return `A message is lost: the page has [${shown}] of [${said}]`;
    if (chat.core.head?.person?.name !== conversation.person?.name) return 'The head names the wrong person';
    return undefined;
  }

  /** `transcripts` has the messages of each stored conversation, as `{ user, id, messages }`. */
  checkAtRest(transcripts) {
    const kept = [];
    for (const { user, id, messages } of transcripts) {
      const key = this.#server.keyOf(user, id);
      this.#sawOwner(key, user);
      const own = messages.filter(({ role }) => role === 'user');
      const prompts = own.map(textOf);
      const got = this.#server.conversations.get(key)?.prompts ?? [];
      kept.push(...prompts);
      this.expect(new Set(got).size === got.length, 'The server got a message twice');
      this.expect(
        own.every((message) => message.status !== 'done' || got.includes(textOf(message))),
        'A message is done, and the server never got it',
      );
      this.expect(
        got.every((prompt) => prompts.includes(prompt)),
        'A message that the server got is not in its conversation',
      );
    }
    for (const [prompt, { isAccepted }] of this.sends) {
      const copies = kept.filter((text) => text === prompt).length;
      this.expect(copies === 1 || (!copies && !isAccepted), `A visitor's message is stored ${copies} times`);
    }
  }

  #sawOwner(key, user) {
    const owner = this.#owners.get(key) ?? user;
    this.#owners.set(key, owner);
    this.expect(owner === user, `A conversation of ${nameOf(owner)} was misdelivered to ${nameOf(user)}`);
  }

  #checkAnswers(messages, user) {
    let prompt;
    for (const message of messages) {
      const text = textOf(message);
      this.expect(!/empty/.test(message.error?.message), 'A message that was acknowledged counts as unanswered');
      if (message.role === 'user') {
        prompt = text;
        const author = this.sends.get(prompt).user;
        const isOwn = author === user || (this.#keepsOnSignIn && !author);
        this.expect(isOwn, `A message of ${nameOf(author)} was misdelivered to ${nameOf(user)}`);
      } else if (prompt && !tokenOf(message)) {
        const whole = wordsOf(prompt).join('');
        this.expect(message.status === 'done' ? text === whole : whole.startsWith(text), `An answer reads "${text}"`);
      }
    }
  }
}
