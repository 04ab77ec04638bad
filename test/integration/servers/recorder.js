// Records what a page tells its engine, and what passes between the engine and a real server.
import os from 'node:os';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { ORIGIN } from '../../support/fakes/http.js';
import { until } from '../../support/until.js';
import { ownHeaders, summaryOf, writeRecording } from '../../support/wire/recording.js';
import { replay } from '../../support/wire/replay.js';

/** These only find the engine and keep it alive. */
const CHATTER = ['hello', 'wake', 'under-way', 'subscribe'];
const ENVELOPE = ['version', 'client', 'scope', 'config', 'online', 'listening'];
const REPLY_HEADERS = /^(content-type|content-location|location|retry-after|x-vercel-ai-.+)$/;
const ROOT = path.join(import.meta.dirname, '../../..');

function reportCommands() {
  if (!globalThis.ServiceWorker) return;
  const { postMessage } = ServiceWorker.prototype;
  ServiceWorker.prototype.postMessage = function (command, ...rest) {
    window.recordCommand(JSON.stringify(command), Date.now());
    return postMessage.call(this, command, ...rest);
  };
}

export class Recorder {
  #commands = [];
  #wire = [];
  #requests = 0;

  /** Call it before the first page opens. */
  async watch(context) {
    await context.exposeFunction('recordCommand', (text, at) => void this.#commands.push({ at, ...JSON.parse(text) }));
    await context.addInitScript(reportCommands);
  }

  /** Gives a route that does what `route` does, and records it. */
  around(route) {
    return async (request) => {
      const number = ++this.#requests;
      const { method, url, headers, signal } = request;
      const step = this.#note({ request: number, method, url, headers: ownHeaders(headers) });
      const text = await request.clone().text();
      if (text) step.body = JSON.parse(text);
      let isOver = false;
      const note = (step) => isOver || this.#note(step);
      const end = (step) => void (note(step), (isOver = true));
      signal.addEventListener('abort', () => end({ drop: number }));

      const response = await route(request);
      const kept = [...response.headers].filter(([name]) => REPLY_HEADERS.test(name));
      note({ reply: number, status: response.status, headers: Object.fromEntries(kept) });
      if (!response.body) return (end({ close: number }), response);
      const decoder = new TextDecoder();
      const tap = new TransformStream({
        transform(bytes, stream) {
          note({ text: decoder.decode(bytes, { stream: true }), of: number });
          stream.enqueue(bytes);
        },
        flush: () => end({ close: number }),
      });
      return new Response(response.body.pipeThrough(tap), response);
    };
  }

  /** Writes the recording once it has replayed. `places` are folders of this machine, which it must not name. */
  async save(file, tab, places) {
    await until(async () => (await tab.status()) === 'idle', 'the chat to be idle');
    const steps = [...this.#steps(), { shown: summaryOf(await tab.messages()) }];
    let text = JSON.stringify(steps).replaceAll(new URL(tab.page.url()).origin, ORIGIN);
    for (const place of [...places, ROOT, os.homedir()]) text = text.replaceAll(`${place}/`, '/somewhere/');
    const portable = JSON.parse(text.replace(/127\.0\.0\.1:\d+/g, 'server.test'));
    await replay(portable);
    writeRecording(file, portable);
  }

  #note(step) {
    this.#wire.push({ at: Date.now(), step });
    return step;
  }

  /** A page's report can arrive after the request that its command caused, so their times give the order. */
  #steps() {
    const steps = [];
    for (const { step } of [...this.#commandSteps(), ...this.#wire].sort((a, b) => a.at - b.at)) {
      if (step.of && steps.at(-1).of === step.of) steps.at(-1).text += step.text;
      else steps.push({ ...step });
    }
    return steps;
  }

  *#commandSteps() {
    const seen = new Set();
    let last = {};
    for (const { at, id, ...fields } of this.#commands) {
      // Workbox's own messages have no version.
      if (!fields.version || CHATTER.includes(fields.type) || seen.has(id)) continue;
      seen.add(id);
      const entries = Object.entries(fields);
      const command = entries.filter(([name]) => !ENVELOPE.includes(name));
      const changed = entries.filter(
        ([name, value]) => ENVELOPE.includes(name) && !isDeepStrictEqual(value, last[name]),
      );
      last = fields;
      yield { at, step: { command: Object.fromEntries(command), envelope: Object.fromEntries(changed) } };
    }
  }
}
