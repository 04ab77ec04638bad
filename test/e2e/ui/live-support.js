import { until } from '../../support/e2e.js';
import { reply } from '../../support/server.js';

export const CLERK = { name: 'Clerk' };

export const said = (id, text, more) => ({ type: 'message', id, text, author: CLERK, ...more });
export const notice = (id, text) => ({ type: 'notice', id, text });
export const handoff = (to) => ({ type: 'handoff', to });

/** `routes.live` on the site, for one conversation. */
export class LiveRoute {
  /** The headers of each request. */
  visits = [];
  /** When set, each request is answered with this status. */
  refusal;
  #frames = [];
  #streams = new Set();

  constructor(site) {
    site.mount('/live/', (request, response) => this.#serve(request, response));
  }

  /** The agent's attributes, with this route. */
  beside({ attributes }) {
    return { ...attributes, routes: { ...attributes.routes, live: '/live/{conversationId}' } };
  }

  untilHeard() {
    return until(() => this.#streams.size === 1, 'one listener');
  }

  post(...events) {
    for (const event of events) {
      const isKept = event.type !== 'typing';
      const frame = `${isKept ? `id: ${this.#frames.length + 1}\n` : ''}data: ${JSON.stringify(event)}\n\n`;
      if (isKept) this.#frames.push(frame);
      for (const stream of this.#streams) stream.write(frame);
    }
  }

  drop() {
    for (const stream of this.#streams) stream.destroy();
  }

  #serve({ headers }, response) {
    this.visits.push(headers);
    if (this.refusal) return reply(response, { status: this.refusal });
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    response.write(`retry: 100\n\n${this.#frames.slice(Number(headers['last-event-id'] ?? 0)).join('')}`);
    this.#streams.add(response);
    response.on('close', () => this.#streams.delete(response));
  }
}

/** Opens a chat that listens, and whose first message, 'Hello', has been answered with 'Hi.' */
export async function openListening({ site, startAgent, open }, attributes = {}) {
  const agent = await startAgent('replay');
  const live = new LiveRoute(site);
  const url = site.page({ attributes: { ...live.beside(agent), ...attributes } });
  const tab = await open(url);
  await tab.evaluate((chat) => chat.send('Hello'));
  (await agent.run()).finish('Hi.');
  await tab.untilAnswer('Hi.', 'done');
  await live.untilHeard();
  return { agent, live, url, tab };
}

/** Each message as `who: words`. */
export async function lines(tab) {
  const wordsOf = ({ parts }) => parts.find(({ text }) => text)?.text ?? parts[0]?.label ?? `to ${parts[0]?.to}`;
  return (await tab.messages()).map((message) => `${message.author?.name ?? message.role}: ${wordsOf(message)}`);
}
