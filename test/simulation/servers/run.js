import { randomSeries } from '../../support/fakes/clock.js';

const WORDS = 6;
const LONGEST_GAP = 300;

/** One answer of the agent. It goes on whether or not anyone listens. Each of its words names it. */
export class Run {
  text = '';
  /** 'running', 'waiting', 'completed', 'failed' or 'cancelled'. */
  status = 'running';
  /** The frames that a resume can give. */
  frames = [];
  connections = [];
  /** Each decision or answer that arrived for it. The first is the one that it acted on. */
  verdicts = [];
  /** The reason that came with each of them, if one did. */
  reasons = [];
  #words = 0;
  #random;

  /** `entry` is the log's entry of the request that started it. */
  constructor(server, entry) {
    const { conversationId, messageId, prompt } = entry;
    Object.assign(this, { server, entry, conversationId, messageId, prompt, id: `run${server.runs.push(this)}` });
    this.asks = /^(approval|question)/.exec(prompt)?.[0];
    this.isBrief = prompt.startsWith('brief');
    this.#random = randomSeries(server.seed, this.id);
    this.emit(server.started(this));
    this.#next();
  }

  get requestId() {
    return `${this.asks}-${this.id}`;
  }

  get isActive() {
    return this.status === 'running' || this.status === 'waiting';
  }

  emit(events) {
    for (const event of events) {
      const frame = this.server.framed(this, event);
      this.frames.push(frame);
      for (const connection of this.connections) this.server.deliver(this, connection, frame);
    }
  }

  closeConnections() {
    for (const connection of this.connections.splice(0)) this.server.close(this, connection);
  }

  /** `verdict` is 'approved', 'denied' or the text of an answer. */
  decide(verdict, reason) {
    this.verdicts.push(verdict);
    this.reasons.push(reason);
    if (this.status !== 'waiting') return;
    this.status = 'running';
    this.emit(this.server.decided(this, verdict));
    this.#next();
  }

  /** `entry` is the log's entry of the request. */
  cancel(entry) {
    if (!this.isActive) return;
    this.cancelledBy = entry;
    this.status = 'cancelled';
    this.server.cancelled(this);
  }

  fail() {
    if (this.status !== 'running' || !this.server.failed) return;
    this.status = 'failed';
    this.emit(this.server.failed(this));
    this.closeConnections();
  }

  #next() {
    const { server } = this;
    server.clock.after(this.isBrief ? 0 : this.#random() * LONGEST_GAP, () => {
      if (this.status !== 'running') return;
      if (this.asks && !this.verdicts.length && this.#words === WORDS / 2) {
        this.status = 'waiting';
        this.textBeforeAsking = this.text;
        return server.ask(this);
      }
      if (this.#words === (this.isBrief ? 1 : WORDS)) {
        this.status = 'completed';
        this.emit(server.finished(this));
        return this.closeConnections();
      }
      const word = `${this.id}.${this.#words++} `;
      this.text += word;
      this.emit(server.said(this, word));
      this.#next();
    });
  }
}
