// The real engine against the demo's players, in one process and on a clock that the test moves.
import assert from 'node:assert/strict';
import { EventEmitter } from 'node:events';
import { Readable } from 'node:stream';
import { createPlayers } from '../../../demo/players/index.ts';
import { isFinal } from '../../../src/model/conversation.ts';
import { isPending } from '../../../src/model/parts.ts';
import { FakeStream, FakeWorld, ORIGIN } from '../engine/fakes.js';

/** The OpenAI player calls its tool only where that is offered. */
export const BODIES = { openai: { tools: [{ type: 'function', function: { name: 'explain_query' } }] } };

/** As much of a ServerResponse as the players use. */
class Reply extends EventEmitter {
  headersSent = false;
  written = [];
  /** A reply that is written whole at its end has no frames. */
  isStream = true;

  constructor(onHead, onFrame) {
    super();
    Object.assign(this, { onHead, onFrame });
  }

  writeHead(status, headers) {
    this.headersSent = true;
    this.onHead((this.stream = new FakeStream({ status, headers: { 'content-type': '', ...headers } })));
    return this;
  }

  flushHeaders() {}

  isFrame(piece) {
    return !this.stream.headers.get('content-type').includes('event-stream') ? this.isStream : /^data:/m.test(piece);
  }

  write(text) {
    for (const piece of text.split(/(?<=\n\n)/)) {
      if (this.isCut) return;
      this.stream.write(piece);
      this.written.push(piece);
      if (this.isFrame(piece)) this.onFrame(this);
    }
  }

  end(text) {
    this.isStream = !text;
    if (text) this.write(text);
    if (!this.isCut) this.stream.close();
  }
}

export class Theatre {
  /** How many frames the server has written. */
  frames = 0;
  replies = [];
  #cut;

  /**
   * - `cutAfter`: the number of the frame after which the connection goes dead.
   * - `kills`: the engine and the page die with it, so that only storage is left.
   * - `hasty`: the server is done with each step before a client can be back.
   */
  constructor(protocol, { cutAfter, kills, hasty, operations = true } = {}) {
    const wait = (time) => new Promise((resolve) => (hasty ? resolve() : this.world.clock.after(time, resolve)));
    const players = createPlayers({ delay: 50, wait });
    const { endpoint, attributes } = players.list.find((player) => player.protocol === protocol);
    const routes = JSON.parse(attributes.routes?.replaceAll('"/', `"${ORIGIN}/`) ?? '{}');
    this.config = {
      protocol,
      endpoint: ORIGIN + endpoint,
      routes,
      body: { ...JSON.parse(attributes.body ?? '{}'), ...BODIES[protocol] },
      operations,
    };

    const onFrame = (reply) => {
      if (++this.frames !== cutAfter) return;
      reply.isCut = true;
      if (kills) this.#cut = reply;
      else reply.stream.drop();
    };
    this.serve = ({ url, method, headers, body }) =>
      new Promise((resolve, reject) => {
        const request = Object.assign(Readable.from([Buffer.from(JSON.stringify(body ?? ''))]), {
          url,
          method,
          headers,
        });
        const reply = new Reply(resolve, onFrame);
        this.replies.push(reply);
        players.handle(request, reply).then((isKnown) => isKnown || reply.writeHead(404).end(), reject);
      });
    this.world = new FakeWorld(this.serve);
  }

  get answer() {
    return this.page.messages.findLast(({ role }) => role === 'assistant');
  }

  /** The POSTs that start a run or deliver a decision. ChatKit also reads its history with one. */
  get posts() {
    return this.world.requests.filter(({ method, body }) => method === 'POST' && body?.type !== 'items.list');
  }

  async send(text = 'Go') {
    this.page ??= await this.world.openPage(this.config);
    this.turnId = await this.page.send(text);
  }

  /** Moves time on until `isThere`, and starts afresh from storage after a cut. */
  async until(isThere) {
    for (let round = 0; !isThere(); round++) {
      assert.ok(round < 60, `It stays ${this.page.status}: ${JSON.stringify(this.page.problems)}`);
      await this.world.clock.advance(1000, () => this.#cut || isThere());
      if (!this.#cut) continue;
      this.#cut = undefined;
      // Long enough for what arrived to be stored.
      await this.world.clock.advance(100);
      this.page.close();
      this.world.kill();
      this.page = await this.world.openPage(this.config);
    }
  }

  /** Plays the turn to its end, deciding whatever is asked. */
  async finish(approved = true) {
    const pending = () => this.answer?.parts.find(isPending);
    const isOver = () =>
      this.page.messages.at(-1).role === 'assistant' && isFinal(this.answer.status) && !this.page.view.head.busy;
    for (let decisions = 0; ; decisions++) {
      assert.ok(decisions < 10, 'It keeps asking');
      await this.until(() => isOver() || pending());
      const part = pending();
      if (!part) return this.answer;
      const decision = part.type === 'approval' ? { approved } : { answer: part.options[0] };
      await this.page.command({ type: 'decide', turnId: this.turnId, partId: part.id, decision });
    }
  }

  async play(approved) {
    await this.send();
    return this.finish(approved);
  }
}

/** An answer without what differs from one run of a scene to the next. */
export function comparable({ status, parts }) {
  const json = JSON.stringify({ status, parts }, (key, value) =>
    /^(meta|duration|timestamp)$/.test(key) ? undefined : value,
  );
  return JSON.parse(json.replace(/[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/g, 'uuid'));
}

/** The frames of a scene's first stream, as they were written, and its headers. */
export async function record(protocol) {
  const theatre = new Theatre(protocol);
  await theatre.play();
  const [reply] = theatre.replies;
  const frames = reply.written.filter((piece) => reply.isFrame(piece));
  return { frames, headers: { 'content-type': reply.stream.headers.get('content-type') } };
}
