// Plays a recording to the real engine, on a fake clock. The engine must make the requests that the real server took.
import assert from 'node:assert/strict';
import { messagesOf } from '../../../src/client/messages.ts';
import { Engine } from '../../../src/engine/engine.ts';
import { builtInProtocols } from '../../../src/protocols/registry.ts';
import { FakeBrowser } from '../fakes/browser.js';
import { FakeStream } from '../fakes/http.js';
import { ownHeaders, summaryOf } from './recording.js';

const UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/g;
/** Long enough for the engine to store what a step brought. */
const STEP_TIME = 100;
const LONGEST_WAIT = 60_000;

/** The engine makes some ids at random. Each takes the place of the recorded one from its first use on. */
class Ids {
  #today = new Map();

  /** Call it for each step in order. An id that a command or a reply brings first stays as it is. */
  translate(step) {
    const text = JSON.stringify(step).replace(UUID, (id) => {
      if (!this.#today.has(id)) this.#today.set(id, id);
      return this.#today.get(id);
    });
    return JSON.parse(text);
  }

  /** Pairs the new ids of a recorded request with those in the same places of today's. */
  learn(recorded, actual) {
    if (typeof recorded === 'string' && typeof actual === 'string') {
      const found = actual.match(UUID) ?? [];
      for (const [at, id] of (recorded.match(UUID) ?? []).entries()) {
        const isNew = found[at] && ![...this.#today.values()].includes(found[at]);
        if (isNew && !this.#today.has(id)) this.#today.set(id, found[at]);
      }
    } else if (recorded && actual && typeof recorded === 'object') {
      for (const [key, value] of Object.entries(recorded)) this.learn(value, actual[key]);
    }
  }
}

class Replay {
  #browser = new FakeBrowser(
    (request) => new Promise((resolve, reject) => this.#unclaimed.push(this.#exchangeOf(request, resolve, reject))),
    1,
    () => ({ Engine, protocols: builtInProtocols }),
  );
  #ids = new Ids();
  #unclaimed = [];
  #exchanges = new Map();
  /** A recorded command has only the fields of the envelope that differ from the last one's. */
  #envelope = {};
  #conversationId;
  #commands = 0;

  async play(recorded) {
    if (recorded.request) return this.#expect(recorded);
    const step = this.#ids.translate(recorded);
    const exchange = this.#exchanges.get(step.reply ?? step.of ?? step.close ?? step.drop);
    if (step.command) await this.#give(step.command, step.envelope);
    else if (step.shown) await this.#finish(step.shown);
    else if (step.reply) exchange.stream = new FakeStream(step);
    else if (step.of) exchange.stream.write(step.text);
    else if (step.close) exchange.stream.close();
    else if (exchange.stream) exchange.stream.drop();
    else exchange.reject(new TypeError('Failed to fetch'));
    // The engine clones a refusal, and a fake's clone has only what has come so far.
    if (exchange?.stream && (exchange.stream.ok || !exchange.stream.isOpen)) exchange.resolve(exchange.stream);
    await this.#browser.clock.advance(STEP_TIME);
  }

  #exchangeOf({ method, url, headers, body }, resolve, reject) {
    const sent = { method, url, headers: ownHeaders(Object.entries(headers)), body };
    return { sent: JSON.parse(JSON.stringify(sent)), resolve, reject };
  }

  async #give(command, envelope) {
    Object.assign(this.#envelope, envelope);
    this.#conversationId = command.conversationId ?? this.#conversationId;
    const asked = this.#browser.ask('worker', { ...this.#envelope, ...command, id: `command-${++this.#commands}` });
    // Some commands are answered only once a later step has replied to a request.
    await this.#browser.clock.advance(STEP_TIME);
    return { asked };
  }

  async #expect({ request: number, ...recorded }) {
    const pathOf = ({ method, url }) => `${method} ${new URL(url).pathname.replace(UUID, '{id}')}`;
    const find = () => this.#unclaimed.find(({ sent }) => pathOf(sent) === pathOf(recorded));
    await this.#browser.clock.advance(LONGEST_WAIT, find);
    const exchange = find();
    const others = this.#unclaimed.map(({ sent }) => pathOf(sent)).join(', ') || 'none';
    assert.ok(exchange, `Request ${number}, ${pathOf(recorded)}, was not made. Other requests: ${others}.`);
    this.#unclaimed.splice(this.#unclaimed.indexOf(exchange), 1);
    this.#exchanges.set(number, exchange);
    this.#ids.learn(recorded, exchange.sent);
    assert.deepEqual(exchange.sent, this.#ids.translate(recorded));
  }

  async #finish(shown) {
    const { asked } = await this.#give({ type: 'open', conversationId: this.#conversationId });
    const { result } = await this.#browser.during(asked);
    assert.deepEqual(summaryOf(messagesOf(result.view.turns)), shown);
    const extra = this.#unclaimed.map(({ sent }) => sent);
    assert.deepEqual(extra, []);
  }
}

/** Rejects at the first request that differs from the recorded one, or if the messages end differently. */
export async function replay(steps) {
  assert.ok(steps.at(-1).shown, 'The recording has no end');
  const run = new Replay();
  for (const step of steps) await run.play(step);
}
