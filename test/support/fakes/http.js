export const ORIGIN = 'https://site.test';

export function frameText(data, { id, event } = {}) {
  const text = typeof data === 'string' ? data : JSON.stringify(data);
  return `${event ? `event: ${event}\n` : ''}${id === undefined ? '' : `id: ${id}\n`}data: ${text}\n\n`;
}

/** A reply that a server writes to bit by bit. */
export class FakeStream {
  isOpen = true;
  #headers;
  #chunks = [];
  #wake;
  #isLocked = false;

  /** `type` and `redirected` are those of a Response. */
  constructor({ status = 200, headers, type = 'basic', redirected = false } = {}) {
    Object.assign(this, { status, type, redirected });
    this.#headers = { 'content-type': 'text/event-stream', ...headers };
  }

  /** Text or bytes, as they are. */
  write(chunk) {
    return this.#push({ done: false, value: typeof chunk === 'string' ? Buffer.from(chunk) : chunk });
  }

  /** One frame. `data` is text, or a value to send as JSON. */
  send(data, fields) {
    return this.write(frameText(data, fields));
  }

  close() {
    return this.#push({ done: true }, true);
  }

  /** Breaks the connection, after what was written before. */
  drop() {
    return this.#push({ error: new TypeError('network error') }, true);
  }

  // As much of a Response as the engine uses. A real one would cost most of a simulation's time.
  get ok() {
    return this.status >= 200 && this.status < 300;
  }

  headers = { get: (name) => this.#headers[name] ?? null };

  clone() {
    return new FakeStream({ status: this.status, headers: this.#headers }).#copy(this.#chunks);
  }

  body = {
    cancel: async () => void this.drop(),
    getReader: () => {
      if (this.#isLocked) throw new TypeError('The stream is locked to a reader');
      this.#isLocked = true;
      return { cancel: this.body.cancel, releaseLock: () => (this.#isLocked = false), read: () => this.#read() };
    },
  };

  async #read() {
    while (!this.#chunks.length) await new Promise((resolve) => (this.#wake = resolve));
    const frozen = this.whenReadable?.();
    if (frozen) await frozen;
    const chunk = this.#chunks[0];
    if (chunk.error) throw chunk.error;
    return chunk.done ? chunk : this.#chunks.shift();
  }

  #copy(chunks) {
    this.#chunks = [...chunks];
    return this;
  }

  #push(chunk, isLast = false) {
    if (this.isOpen) this.#chunks.push(chunk);
    if (isLast) this.isOpen = false;
    this.#wake?.();
    return this;
  }
}

/** A whole stream of these frames, closed cleanly. */
export function sse(frames) {
  return frames.reduce((stream, frame) => stream.send(frame), new FakeStream()).close();
}

/** A reply that is not a stream. */
export function reply(status, json = {}, headers = {}) {
  const stream = new FakeStream({ status, headers: { 'content-type': 'application/json', ...headers } });
  return (status === 204 ? stream : stream.write(JSON.stringify(json))).close();
}

/** An HTML page. */
export function page(status = 200, { headers, redirected } = {}) {
  return new FakeStream({ status, redirected, headers: { 'content-type': 'text/html', ...headers } })
    .write('<!doctype html><title>Page</title>')
    .close();
}

/** What `fetch` gives for a redirect to a sign-in page on another origin, which CORS does not let it read. */
export function signInRedirect({ redirect }) {
  if (redirect !== 'manual') throw new TypeError('Failed to fetch');
  return new FakeStream({ status: 0, type: 'opaqueredirect', headers: { 'content-type': undefined } }).close();
}
