// The server's side of `routes.live`, held open or polled.
const KEEP_ALIVE_INTERVAL = 20_000;

/** The attribute for that route. Without `mode` there is none. */
export function liveQuery(mode) {
  return mode && { routes: JSON.stringify({ live: `/live/${mode}` }) };
}

export class LiveRoute {
  #held = new Set();
  #count = 0;

  get isHeld() {
    return this.#held.size > 0;
  }

  serve(response, mode) {
    response.writeHead(200, { 'content-type': 'text/event-stream' }).socket.setNoDelay();
    if (mode === 'polled') return response.end();
    response.flushHeaders();
    const timer = setInterval(() => response.write(':\n\n'), KEEP_ALIVE_INTERVAL);
    this.#held.add(response);
    response.on('close', () => (clearInterval(timer), this.#held.delete(response)));
  }

  /** Returns the time of the write. */
  post(text) {
    const id = ++this.#count;
    const event = { type: 'message', id: `m${id}`, text, author: { name: 'Support' } };
    const at = performance.timeOrigin + performance.now();
    for (const response of this.#held) response.write(`id: ${id}\ndata: ${JSON.stringify(event)}\n\n`);
    return at;
  }
}
