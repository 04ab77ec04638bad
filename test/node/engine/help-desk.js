import { FakeStream, FakeWorld, ORIGIN, reply, sse } from './fakes.js';

export const LIVE = { protocol: 'ai-sdk', routes: { live: `${ORIGIN}/live/{conversationId}` } };
export const CLERK = { name: 'Clerk' };

export const said = (id, text, author = CLERK) => ({ type: 'message', id, text, author });
export const answerOf = (text) => [{ type: 'text-delta', id: 't', delta: text }, { type: 'finish' }];

/** A server with `routes.live`. It holds that stream, or with `polls` closes it after what is new. */
export class HelpDesk {
  events = [];
  /** The requests for `routes.live`, and those with a message. */
  visits = [];
  sends = [];
  /** Replies that take the place of the next ones of `routes.live`. */
  replies = [];
  answer = () => sse(answerOf('Answer'));
  #streams = [];

  constructor({ polls = false, retry } = {}) {
    Object.assign(this, { polls, retry });
    this.world = new FakeWorld((request) => this.#serve(request));
  }

  get openStreams() {
    return this.#streams.filter(({ isOpen }) => isOpen);
  }

  openPage(options) {
    return this.world.openPage(LIVE, options);
  }

  /** A page whose first message has been answered. */
  async begin(options) {
    const page = await this.openPage(options);
    await page.send('Hello');
    await this.pass(1000);
    return page;
  }

  pass(milliseconds) {
    return this.world.clock.advance(milliseconds);
  }

  async post(...events) {
    for (const event of events) {
      const id = this.events.push(event);
      for (const stream of this.openStreams) stream.send(event, { id });
    }
    await this.pass(100);
  }

  #serve(request) {
    if (!this.world.isOnline) throw new TypeError('Failed to fetch');
    if (request.method === 'HEAD') return reply(405);
    if (request.method === 'POST') return (this.sends.push(request), this.answer(request));
    if (!request.path.startsWith('/live/')) return reply(204);
    this.visits.push(request);
    if (this.replies.length) return this.replies.shift();
    const stream = new FakeStream();
    if (this.retry) stream.write(`retry: ${this.retry}\n\n`);
    const after = Number(request.headers['last-event-id'] ?? 0);
    for (const [at, event] of this.events.entries()) if (at >= after) stream.send(event, { id: at + 1 });
    this.#streams.push(stream);
    return this.polls ? stream.close() : stream;
  }
}

/** Each message as `who: words`. */
export function lines({ messages }) {
  const wordsOf = (part) => part.text ?? part.label ?? (part.to && `to ${part.to}`) ?? part.type;
  return messages.map(
    ({ role, author, parts }) =>
      `${author?.name ?? role}: ${parts
        .filter(({ internal }) => !internal)
        .map(wordsOf)
        .join(' ')}`,
  );
}
