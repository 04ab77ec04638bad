// Runs a real server for the tests of one file. README.md describes the interface.
import { mkdtemp, rm } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { after, before } from 'node:test';
import { test } from '../../support/e2e.js';
import { listen, readBody, reply } from '../../support/server.js';
import { startStrictModel } from '../frameworks/model.js';
import { openChat, playThrough, scenariosOf } from '../frameworks/scenarios.js';
import { prepareServer } from './install.js';
import { freePort, startProgram } from './programs.js';
import { Recorder } from './recorder.js';

const FORWARDED_HEADERS = /^(accept|authorization|content-type|last-event-id|x-.*)$/;
const LOG_TAIL = 3000;
/** Between them, these have each kind of request and ending. Every one ends with a turn of plain text. */
const RECORDED = [
  'a tool',
  'an error',
  'approve',
  'deny',
  'a message in place of a decision',
  'Stop',
  'a page tool',
  'a cut',
];

/** Starts the server of the folder `source` before the file's first test, and stops it after the last. */
export function useServer(source) {
  const server = new Server(source);
  before(() => server.start());
  after(() => server.stop());
  return server;
}

/** A route that passes what comes to /api/chat on to `target`, as a site's proxy does. */
export function forwardTo(target, added = {}) {
  return async (request) => {
    const { method, body, signal } = request;
    const { pathname, search } = new URL(request.url);
    const kept = [...request.headers].filter(([name]) => FORWARDED_HEADERS.test(name));
    const headers = { ...Object.fromEntries(kept), ...added, 'accept-encoding': 'identity' };
    const url = target + pathname.replace(/^\/api\/chat/, '') + search;
    return fetch(url, { method, headers, signal, body: body && (await request.arrayBuffer()) });
  };
}

class Server {
  origin;
  /** What the server's `start` was given, and what it returned. */
  stage;
  started;
  model;
  /** The input of each refund that ran in this test. */
  refunds = [];
  #source;
  #programs = [];
  #cleanups = [];

  constructor(source) {
    this.#source = source;
  }

  async start() {
    const { definition, places } = await prepareServer(this.#source);
    const atEnd = (cleanup) => void this.#cleanups.unshift(cleanup);
    const home = await mkdtemp(path.join(os.tmpdir(), 'agent-chat-server-'));
    atEnd(() => rm(home, { recursive: true, force: true, maxRetries: 5 }));
    this.model = await startStrictModel(definition.modelOptions);
    atEnd(this.model.close);
    const till = await listen(async (request, response) => {
      this.refunds.push(await readBody(request));
      reply(response, { body: 'refunded' });
    });
    atEnd(till.close);

    const [port, modelUrl, refundUrl] = [await freePort(), this.model.url, till.origin];
    const env = { PATH: process.env.PATH, HOME: home, PORT: port, MODEL_URL: modelUrl, REFUND_URL: refundUrl };
    const launch = async (command, args, options = {}) => {
      const whole = { ...env, PYTHONUNBUFFERED: '1', DO_NOT_TRACK: '1', ...options.env };
      const program = startProgram(command, args, { cwd: home, ...options, env: whole });
      this.#programs.push(program);
      atEnd(program.stop);
      await program.started;
      return program;
    };
    this.stage = { ...places, home, port, freePort, modelUrl, refundUrl, launch, atEnd };
    this.started = await definition.start(this.stage);
    this.origin = this.started?.origin ?? `http://127.0.0.1:${port}`;
  }

  async stop() {
    for (const cleanup of this.#cleanups.splice(0)) await cleanup();
  }

  /** Opens a chat in front of the server. The model and the refunds start afresh. */
  async open(world, t, setup, recorder) {
    const valueOf = (field) => (typeof field === 'function' ? field(this) : field);
    this.model.reset(setup.model);
    this.refunds = [];
    for (const program of this.#programs) program.output = '';
    const target = this.origin + (valueOf(setup.path) ?? '');
    const route = (await setup.createRoute?.(this)) ?? forwardTo(target, valueOf(setup.headers));
    await recorder?.watch(world.context);
    const chat = await openChat(world, valueOf(setup.attributes), recorder?.around(route) ?? route);
    // An answer that is still held would keep one of the server's workers from the next test.
    t.after(() => this.model.release?.());
    return { ...chat, model: this.model, refunds: this.refunds, framework: setup, world, server: this };
  }

  test(name, setup, play) {
    test(name, async (world, t) => {
      const recorder = process.env.RECORD_WIRE && setup.isRecorded ? new Recorder() : undefined;
      try {
        const scene = await this.open(world, t, setup, recorder);
        await playThrough(t, play, scene);
        await recorder?.save(this.#recordingOf(name), scene.tab, [this.stage.home, this.stage.installed]);
      } catch (error) {
        for (const { output } of this.#programs) if (output) t.diagnostic(output.slice(-LOG_TAIL));
        throw error;
      }
    });
  }

  testLifeCycle(name, setup) {
    const { recorded = RECORDED } = setup;
    for (const [scenario, play] of scenariosOf(setup)) {
      this.test(`${name}: ${scenario}`, { ...setup, isRecorded: recorded.includes(scenario) }, play);
    }
  }

  #recordingOf(name) {
    const words = name.toLowerCase().match(/[a-z\d]+/g);
    return path.join(this.#source, 'recordings', `${words.join('-')}.jsonl`);
  }
}
