// The built element in this page, with its engine in the page too, in front of a `fetch` that the test drives.
import { expect } from 'chai';
import { until } from '../../support/until.js';

/** The messages that each endpoint has been sent, as `{ body, run }`. */
const endpoints = new Map();
const realFetch = window.fetch;

window.fetch = async (...given) => {
  const request = new Request(...given);
  const sent = endpoints.get(new URL(request.url).pathname.split('/')[1]);
  if (!sent) return realFetch(request);
  if (request.method !== 'POST') return new Response(null, { status: 204 });
  const run = new Run();
  sent.push({ body: await request.json(), run });
  return new Response(run.stream, { headers: { 'content-type': 'text/event-stream' } });
};

// With no network but loopback, browsers say that they are offline.
Object.defineProperty(navigator, 'onLine', { value: true });

await new Promise((onload, onerror) => {
  document.head.append(
    Object.assign(document.createElement('script'), { src: '/dist/agent-chat.js', onload, onerror }),
  );
});

afterEach(() => {
  for (const element of document.querySelectorAll('agent-chat')) element.remove();
});

/** One open response of server-sent events. */
class Run {
  #controller;
  stream = new ReadableStream({ start: (controller) => (this.#controller = controller) }).pipeThrough(
    new TextEncoderStream(),
  );

  emit(...events) {
    for (const event of events) {
      this.#controller.enqueue(`data: ${typeof event === 'string' ? event : JSON.stringify(event)}\n\n`);
    }
    return this;
  }

  close() {
    this.#controller.close();
  }

  /** Says the last words, if any, and ends as the AI SDK does. */
  finish(text) {
    if (text) this.emit({ type: 'text-start', id: 't' }, { type: 'text-delta', id: 't', delta: text });
    if (text) this.emit({ type: 'text-end', id: 't' });
    this.emit({ type: 'finish', finishReason: 'stop' }, '[DONE]').close();
  }
}

/** What a test can do with an <agent-chat>. */
export class View {
  /** The `detail` of each `agent-chat-error` so far. */
  errors = [];
  #sent;

  constructor(element, sent) {
    this.element = element;
    this.#sent = sent;
    element.addEventListener('agent-chat-error', ({ detail }) => this.errors.push(detail));
  }

  all(selector) {
    return [...this.element.shadowRoot.querySelectorAll(selector)];
  }

  /** Waits for an element that matches. */
  find(selector) {
    return until(() => this.all(selector)[0], selector);
  }

  /** Waits for a visible button of this name. */
  button(name, within = '*') {
    const isNamed = (button) => (button.ariaLabel ?? button.textContent.trim()) === name && button.checkVisibility();
    return until(() => this.all(`${within} button`).findLast(isNamed), `the ${name} button`);
  }

  async click(name) {
    const button = await this.button(name);
    await until(() => !button.disabled && button.ariaDisabled !== 'true', `the ${name} button to be enabled`);
    button.click();
  }

  /** Waits until a person can see this text. */
  untilShown(text) {
    const isShown = (part) => part.checkVisibility() && part.innerText?.includes(text);
    return until(() => this.all('*').some(isShown), `"${text}" to show`);
  }

  /** Waits for a message, counted from 0, to reach the server, and gives its `{ body, run }`. */
  request(index = 0) {
    return until(() => this.#sent[index], 'the message');
  }
}

/** Adds a chat with these properties to the page. It speaks the AI SDK's protocol, unless they name another. */
export function mountChat(properties = {}) {
  // What a chat stores is kept by its endpoint, so none sees another's.
  const name = `agent-${crypto.randomUUID()}`;
  endpoints.set(name, []);
  const element = document.createElement('agent-chat');
  const view = new View(element, endpoints.get(name));
  Object.assign(element, { protocol: 'ai-sdk', endpoint: `/${name}/agent/a/chat`, worker: 'off', ...properties });
  document.body.append(element);
  return view;
}

/** As `mountChat`, with a run that has started and said nothing. */
export async function mountRun(properties) {
  const view = mountChat(properties);
  await view.element.send('Question');
  return { view, run: (await view.request()).run };
}

/** Waits until `read` gives a value deeply equal to `expected`. */
export function untilEql(read, expected, what) {
  return until(() => expect(read()).to.eql(expected), what ?? String(read));
}
