// Measures agent-chat beside its peers, in one browser: `npm run bench -- [section ...]`. RUNS sets the runs for a median.
import os from 'node:os';
import puppeteer from 'puppeteer-core';
import { chromeArgs, findChrome } from '../support/chrome.js';
import { createMeasures } from './measures.js';
import { startServer } from './server.js';
import { deltasOf } from './text.js';

const RUNS = Number(process.env.RUNS ?? 3);
const [OURS, PEER, DURABLE] = ['agent-chat', 'use-chat', 'use-chat-durable'];
const CONTESTANTS = [OURS, PEER, DURABLE, 'deep-chat', 'floor'];

const launchOptions = {
  executablePath: await findChrome(),
  // deep-chat asks for a web font. Nothing may leave the machine.
  args: [...chromeArgs, '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  protocolTimeout: 600_000,
};
const launch = (options) => puppeteer.launch({ ...launchOptions, ...options });

/** A browser and a server of their own. */
async function startRig() {
  const [server, browser] = [await startServer(), await launch()];
  const close = () => Promise.all([browser.close(), server.close()]);
  return { browser, measure: createMeasures(browser, server, launch), close };
}

const { browser, measure, close } = await startRig();

const round = (value) => Number(value.toPrecision(3));
const medianOf = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
const medians = (runs) =>
  Object.fromEntries(Object.keys(runs[0]).map((key) => [key, round(medianOf(runs.map((run) => run[key])))]));

/**
 * Measures each key in turn, and then the `repeated` ones again and again, so that a change in the machine's load falls
 * on all alike.
 */
async function compare(keys, take, { repeated = keys, times = RUNS } = {}) {
  const runs = new Map();
  for (const key of keys) runs.set(key, [await take(key)]);
  for (let run = 1; run < times; run++) for (const key of repeated) runs.get(key).push(await take(key));
  return Object.fromEntries(keys.map((key) => [key, medians(runs.get(key))]));
}

const ONCE = { times: 1 };

const verdicts = [];
function judge(measure, value, most) {
  verdicts.push({ measure, value: round(value), 'at most': most, met: value <= most });
}

const together = ({ page, worker }) => page + worker;

const SECTIONS = {
  /** The peers' and the transport's, since test/e2e/core/size.e2e.js weighs the README's own tag. */
  async size() {
    const sizes = {};
    for (const name of [PEER, DURABLE, 'deep-chat', 'persona']) {
      sizes[name] = { page: 0, worker: 0 };
      const files = Object.entries(await measure.size(name));
      for (const [file, size] of files) sizes[name][file.includes('-sw') ? 'worker' : 'page'] += size;
    }
    console.table(sizes);
    judge('gzip that the transport adds to the page, kB', (sizes[DURABLE].page - sizes[PEER].page) / 1000, 10);
  },

  async cpu() {
    const deltas = deltasOf('mixed', 20_000);
    const results = await compare(CONTESTANTS, (name) => measure.cpu(name, deltas, 1000), { repeated: [OURS, PEER] });
    const share = (name, key) => results[name][key] / results[PEER][key];
    console.table(results);
    judge("main-thread CPU, of useChat's", share(OURS, 'page'), 0.4);
    judge('tasks over 50 ms', results[OURS].longTasks, 0);
    judge("renderer CPU with the worker, of useChat's", share(OURS, 'renderer'), 0.65);
    judge("the whole browser's CPU with the transport, of useChat's", share(DURABLE, 'browser'), 1.25);
  },

  async pace() {
    const deltas = deltasOf('mixed', 1500);
    const repeated = [OURS, PEER, 'floor'];
    const results = await compare(CONTESTANTS, (name) => measure.cpu(name, deltas, 75), { repeated });
    const share = (name, key) => results[name][key] / results[PEER][key];
    console.table(results);
    judge("renderer CPU at 75 a second, of useChat's", share(OURS, 'renderer'), round(share('floor', 'renderer')));
    judge("the whole browser's CPU with the transport at 75 a second, of useChat's", share(DURABLE, 'browser'), 1.25);
  },

  async delay() {
    for (const rate of [100, 1000]) {
      const results = await compare(CONTESTANTS, (name) => measure.delay(name, rate * 6, rate), ONCE);
      console.table(results);
      judge(`95th percentile of delay at ${rate} a second, ms`, results[OURS].p95, 48);
      judge(`delay that the transport adds at ${rate} a second, ms`, results[DURABLE].p95 - results[PEER].p95, 60);
    }
  },

  async reload() {
    const time = async (name, count) => medians(await measure.reload(name, count, 9)).time;
    const times = {
      ours: await time(OURS, 1000),
      peer: await time('deep-chat', 1000),
      long: await time(OURS, 10_000),
    };
    console.table(times);
    judge("reload with 1,000 messages, of deep-chat's", times.ours / times.peer, 0.33);
    judge('reload with 10,000 messages, of 1,000', times.long / times.ours, 1.5);
    for (const [take, what, times] of [
      [measure.firstReload, 'first reload in a new browser', 5],
      [measure.firstLoad, 'first load after the browser was quit', 3],
    ]) {
      const first = await compare([OURS, 'deep-chat'], (name) => take(name, 1000), { times });
      console.table(first);
      judge(`${what}, of deep-chat's`, first[OURS].time / first['deep-chat'].time, 0.35);
    }
  },

  async navigation() {
    const times = medians(await measure.navigation(15));
    console.table(times);
    judge("from the next page's first frame to the answer on it, ms", times.gap, 50);
  },

  async growth() {
    for (const shape of ['mixed', 'paragraph', 'list', 'code', 'table']) {
      const take = (count) => measure.cpu(OURS, deltasOf(shape, count));
      const results = await compare([20_000, 200_000], take, { repeated: [20_000] });
      console.table(results);
      judge(
        `CPU for ten times the deltas: ${shape}`,
        together(results[200_000]) / together(results[20_000]),
        shape === 'mixed' ? 12 : 15,
      );
    }
    // Every snapshot repeats the text before it, so ten times the bytes are about three times the deltas.
    const query = { protocol: 'zeta-alpha', endpoint: '/stream/zeta-alpha' };
    const results = await compare([1500, 4750], (count) =>
      measure.cpu(OURS, deltasOf('mixed', count), undefined, query),
    );
    console.table(results);
    judge('CPU for ten times the bytes: snapshots', together(results[4750]) / together(results[1500]), 15);
    const written = {
      few: await measure.written(deltasOf('mixed', 20_000)),
      many: await measure.written(deltasOf('mixed', 200_000)),
    };
    console.table(written);
    judge('bytes stored for ten times the deltas', written.many / written.few, 12);
  },

  async list() {
    const results = await compare(['stored', 'server'], (where) => measure.list(where, 5000));
    console.table(results);
    for (const [where, { open, nextSearch }] of Object.entries(results)) {
      judge(`opening a list of 5,000 conversations, ${where}, ms`, open, 300);
      judge(`a further search in it, ${where}, ms`, nextSearch, 100);
    }
  },

  async versions() {
    const results = await compare([2, 100], (count) => measure.versions(count));
    console.table(results);
    judge('a switch among 100 versions, ms', results[100].perSwitch, 100);
    judge('a reload with 100 versions, of one with 2', results[100].reload / results[2].reload, 1.5);
  },

  async live() {
    const modes = { 'no route': undefined, held: 'held', polled: 'polled' };
    // They are all but idle, so they can share the minute. CPU is counted by browser.
    const listen = async ([name, mode], rig) => [name, medians([await rig.measure.listening(mode).finally(rig.close)])];
    const rigs = await Promise.all(Object.keys(modes).map(startRig));
    const minutes = Object.entries(modes).map((entry, at) => listen(entry, rigs[at]));
    console.table(Object.fromEntries(await Promise.all(minutes)));
    const held = medians([await measure.liveDelay(40)]);
    console.table(held);
    judge("95th percentile of the delay of a person's message, ms", held.p95, 100);
  },

  async site() {
    const calls = { 'a reading': {}, 'a search of all of it': { find: 'product 4999' } };
    const results = await compare(Object.keys(calls), (name) => measure.reading(5000, calls[name]));
    console.table(results);
    for (const [name, { longTasks }] of Object.entries(results)) {
      judge(`tasks over 50 ms on a page with 5,000 links: ${name}`, longTasks, 0);
    }
  },

  async heap() {
    const results = await measure.heap();
    console.table(results);
    judge('DOM nodes left by 200 turns and 100 mounts', results.turns.nodes + results.mounts.nodes, 0);
  },

  async idle() {
    const { timers, requests, shifts } = await measure.idle();
    judge('timers, requests and layout shift while idle', timers + requests + shifts, 0);
  },
};

try {
  const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS);
  const unknown = chosen.find((name) => !Object.hasOwn(SECTIONS, name));
  if (unknown) throw new Error(`There is no section "${unknown}". Choose from: ${Object.keys(SECTIONS).join(', ')}.`);
  console.log(
    `${await browser.version()}, Node ${process.version}, ${os.availableParallelism()} cores of ${os.cpus()[0].model}`,
  );
  for (const name of chosen) {
    console.log(`\n${name} (load ${os.loadavg()[0].toFixed(1)})`);
    const start = performance.now();
    await SECTIONS[name]();
    console.log(`${name} took ${Math.round((performance.now() - start) / 1000)} s`);
  }
  console.table(verdicts);
} finally {
  await close();
}
