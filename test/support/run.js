/** One open response of server-sent events. */
export class Stream {
  isOpen = true;
  #response;

  /** `route` is 'send' or 'resume'. */
  constructor(response, route) {
    this.route = route;
    this.#response = response;
    response.on('close', () => (this.isOpen = false));
    response.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' }).flushHeaders();
  }

  write(text) {
    if (this.isOpen) this.#response.write(text);
  }

  send({ data, id }) {
    const text = typeof data === 'string' ? data : JSON.stringify(data);
    this.write(`${id === undefined ? '' : `id: ${id}\n`}data: ${text}\n\n`);
  }

  close() {
    if (this.isOpen) this.#response.end();
    this.isOpen = false;
  }

  /** Ends the socket in the middle of the response, once what was written has left. */
  drop() {
    if (this.isOpen) this.#response.write('', () => this.#response.destroy());
    this.isOpen = false;
  }
}

/** One run of a mock agent. It does nothing until the test says so, and goes on whether or not anyone listens. */
export class Run {
  /** 'running', 'completed', 'cancelled' or 'failed'. */
  status = 'running';
  /** All that it has said. */
  text = '';
  /** Its frames so far, as `{ data, id }`. */
  frames = [];
  /** Every stream that was opened on it. */
  streams = [];
  /** AgentFlow: more fields for the snapshot's `content`, such as `approvals`. */
  snapshot = {};
  heartbeatAt = new Date();
  #wire;

  constructor(wire, { id, conversationId, messageId, prompt }) {
    this.#wire = wire;
    Object.assign(this, { id, conversationId, messageId, prompt });
  }

  get openStreams() {
    return this.streams.filter((stream) => stream.isOpen);
  }

  /** Adds to the answer, one delta for each argument. */
  say(...deltas) {
    for (const delta of deltas) {
      this.text += delta;
      this.emit(...this.#wire.text(this, delta));
    }
    return this;
  }

  /** Sends events of the protocol. AgentFlow's get the root call's envelope and a `seq`, unless they bring their own. */
  emit(...events) {
    for (const event of events) {
      const frame = this.#wire.frame(this, event);
      this.frames.push(frame);
      for (const stream of this.openStreams) this.#wire.deliver(this, stream, frame);
    }
    return this;
  }

  /** Writes raw text to the open streams, and keeps nothing: a comment, a `retry:` line or half a frame. */
  write(text) {
    for (const stream of this.openStreams) stream.write(text);
    return this;
  }

  /** AgentFlow: shows on the conversation streams that the run was alive at `time`. */
  heartbeat(time = new Date()) {
    this.heartbeatAt = time;
    for (const stream of this.openStreams) this.#wire.update(this, stream);
    return this;
  }

  /** Breaks the open connections. The run goes on. A browser may discard what it had not yet read. */
  drop() {
    for (const stream of this.openStreams) stream.drop();
    return this;
  }

  /** Ends the open responses cleanly, without the protocol's ending. The run goes on. */
  close() {
    for (const stream of this.openStreams) stream.close();
    return this;
  }

  /** Says the last deltas, sends the protocol's ending and closes. */
  finish(...deltas) {
    return this.say(...deltas).#end('completed', this.#wire.finish(this));
  }

  fail(message) {
    return this.#end('failed', this.#wire.fail(message));
  }

  /** What the cancel routes do. */
  cancel() {
    return this.#end('cancelled', this.#wire.cancel());
  }

  #end(status, events) {
    this.status = status;
    this.emit(...events);
    for (const stream of this.openStreams) this.#wire.ended?.(this, stream);
    return this.close();
  }
}
