// An AI SDK route that cannot resume, with `routes.live`, and with people who can take a conversation over.
import { FakeStream, frameText, reply } from '../../support/fakes/http.js';

const POLL_INTERVAL = 2000;

export const wordsOf = (prompt) => ['On ', `${prompt}: `, 'one, ', 'two, ', 'three.'];

export class LiveServer {
  isReachable = true;
  /** What befalls the next requests for `routes.live`. */
  faults = [];
  /** By key, each as `{ key, id, events, prompts, person, isOpen, streams }`. */
  conversations = new Map();
  /** Called when a conversation gets another stream. */
  onListen = () => {};

  /** `keyOf(user, id)` names the conversation that a request means. */
  constructor(clock, random, { polls, keyOf }) {
    Object.assign(this, { clock, random, polls, keyOf });
  }

  /** `user` is whose credentials the request has. */
  async serve(request, user) {
    // A message has a body to send, so a request that leaves after it can arrive before it.
    await this.clock.sleep(this.random() * (request.body ? 120 : 40));
    if (!this.isReachable) throw new TypeError('Failed to fetch');
    if (request.method === 'POST') return this.#take(request.body, user);
    if (request.path.startsWith('/live/')) return this.#listen(request, user);
    return reply(request.method === 'HEAD' ? 405 : 204);
  }

  post(conversation, event) {
    const id = conversation.events.push(event);
    for (const stream of conversation.streams) this.#write(stream, frameText(event, { id }));
  }

  /** From now on `routes.live` answers 204, until the visitor writes again. */
  closeCase(conversation) {
    conversation.isOpen = false;
    for (const stream of conversation.streams) stream.close();
  }

  #take({ id, messages }, user) {
    const key = this.keyOf(user, id);
    if (!this.conversations.has(key)) this.conversations.set(key, { key, id, events: [], prompts: [], streams: [] });
    const conversation = this.conversations.get(key);
    const prompt = messages.findLast(({ role }) => role === 'user').parts.at(-1).text;
    conversation.prompts.push(prompt);
    conversation.isOpen = true;
    if (conversation.person) return reply(this.random() < 0.5 ? 202 : 204);
    const stream = new FakeStream();
    void this.#answer(stream, prompt);
    return stream;
  }

  async #answer(stream, prompt) {
    for (const delta of wordsOf(prompt)) {
      stream.send({ type: 'text-delta', id: 'text', delta });
      await this.clock.sleep(this.random() * 400);
    }
    stream.send({ type: 'finish' }).close();
  }

  #listen({ path, headers, isAbandoned, life }, user) {
    const fault = this.faults.shift();
    if (fault === 'lose-request' || isAbandoned()) throw new TypeError('Failed to fetch');
    if (typeof fault === 'number') return reply(fault);
    const conversation = this.conversations.get(this.keyOf(user, path.slice('/live/'.length)));
    if (!conversation) return reply(404);
    const after = fault === 'forget-cursor' ? 0 : Number(headers['last-event-id'] ?? 0);
    const frames = conversation.events.map((event, at) => frameText(event, { id: at + 1 })).slice(after);
    if (!frames.length && !conversation.isOpen) return reply(204);
    const stream = new FakeStream().write(`retry: ${POLL_INTERVAL}\n\n`);
    const text = frames.join('');
    if (fault === 'tear') return stream.write(text.slice(0, this.random() * text.length)).drop();
    stream.isFrozen = () => !!life.backlog;
    conversation.streams = [...conversation.streams.filter(({ isOpen }) => isOpen), stream];
    this.onListen(conversation);
    if (text) this.#write(stream, text);
    return this.polls || !conversation.isOpen ? stream.close() : stream;
  }

  /** A network splits text anywhere. */
  #write(stream, text) {
    const at = Math.ceil(this.random() * (text.length - 1));
    stream.write(text.slice(0, at)).write(text.slice(at));
  }
}
