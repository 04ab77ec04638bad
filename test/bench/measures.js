// Each measure opens a contestant in a fresh browser context, and returns plain numbers.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { instrument } from './in-page.js';
import { storeHeads, timeList } from './list.js';
import { liveQuery } from './live.js';
import { addLinks } from './site.js';
import { ANY_WORD, deltasOf, history, LAST_WORD, section } from './text.js';

const PATIENCE = { timeout: 300_000, polling: 250 };

/** `launch(options)` starts another browser. */
export function createMeasures(browser, server, launch) {
  async function inPage(name, query, measure) {
    const context = await browser.createBrowserContext();
    try {
      const page = await openPage(context, name, query);
      if (query && 'open' in query) await page.locator('agent-chat >>> .launcher').click();
      await untilReady(page);
      return await measure(page, context);
    } finally {
      await context.close();
    }
  }

  /** agent-chat's panel is open, unless the query has `open: undefined`. */
  async function openPage(context, name, query, isTimed = false) {
    const given = Object.entries({ open: '', ...query }).filter(([, value]) => value !== undefined);
    const page = await context.newPage();
    await page.setViewport({ width: 800, height: 700 });
    await page.evaluateOnNewDocument(instrument, LAST_WORD, isTimed);
    await page.goto(`${server.origin}/page/${name}?${new URLSearchParams(given)}`);
    return page;
  }

  function untilReady(page) {
    return page.waitForFunction(() => window.contestant?.root && (window.contestant.chat?.runsIn ?? !window.mount));
  }

  function queryForStored(name, count) {
    if (name !== 'agent-chat') return { stored: '' };
    return { 'conversation-id': count, routes: JSON.stringify({ history: '/history/{conversationId}' }) };
  }

  /** agent-chat takes the messages from the server's history. */
  async function store(page, name, count) {
    if (name === 'agent-chat') return page.waitForFunction(() => window.bench.isDone(), PATIENCE);
    const messages = history(count).map(({ role, text }) => ({ role: role === 'user' ? role : 'ai', text }));
    await page.evaluate((value) => localStorage.setItem('deep-chat-storage', value), JSON.stringify({ messages }));
  }

  async function timeReload(page) {
    await page.evaluate((word) => sessionStorage.setItem('awaited', word), LAST_WORD);
    await sleep(500);
    await page.reload();
    return loadTimeOf(page);
  }

  async function loadTimeOf(page) {
    return { time: await (await page.waitForFunction(() => window.bench.loadTime, PATIENCE)).jsonValue() };
  }

  async function answer(page, deltas, rate) {
    server.answer = { deltas, rate };
    await page.evaluate(() => window.contestant.ask('Question'));
    await page.waitForFunction(
      () => window.bench.isDone() && (window.contestant.chat?.status ?? 'idle') === 'idle',
      PATIENCE,
    );
  }

  /** The last known seconds of each service worker's thread, so that one which ends takes nothing off the sum. */
  const workerTimes = new Map();

  /** Seconds on a processor so far: of the service workers' threads (Linux only), of the renderer processes, and of all. */
  async function threadTimes() {
    const session = await browser.target().createCDPSession();
    const { processInfo } = await session.send('SystemInfo.getProcessInfo');
    await session.detach();
    const sumOf = (processes) => processes.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
    const renderers = processInfo.filter(({ type }) => type === 'renderer');
    const times = { renderer: sumOf(renderers), browser: sumOf(processInfo) };
    for (const { id } of process.platform === 'linux' ? processInfo : []) {
      try {
        for (const thread of readdirSync(`/proc/${id}/task`)) {
          const read = (file) => readFileSync(`/proc/${id}/task/${thread}/${file}`, 'utf8');
          if (read('comm').startsWith('ServiceWorker')) workerTimes.set(thread, parseInt(read('schedstat')) / 1e9);
        }
      } catch {
        // The process or thread has ended.
      }
    }
    return { worker: [...workerTimes.values()].reduce((sum, time) => sum + time, 0), ...times };
  }

  async function heapOf(page) {
    const session = await page.createCDPSession();
    for (let pass = 0; pass < 3; pass++) await session.send('HeapProfiler.collectGarbage');
    const { usedSize } = await session.send('Runtime.getHeapUsage');
    const { nodes } = await session.send('Memory.getDOMCounters');
    return { bytes: usedSize, nodes };
  }

  return {
    /** The gzip bytes of each script that a first answer needs. */
    size: (name, query) => {
      Object.assign(server, { weighs: true, fetched: new Map() });
      return inPage(name, query, async (page) => {
        await answer(page, [section(0), LAST_WORD]);
        await page.waitForNetworkIdle();
        server.weighs = false;
        return Object.fromEntries(server.fetched);
      });
    },

    cpu: (name, deltas, rate, query) =>
      inPage(name, query, async (page) => {
        const session = await page.createCDPSession();
        await session.send('Performance.enable', { timeDomain: 'threadTicks' });
        const read = async () => {
          const { metrics } = await session.send('Performance.getMetrics');
          const seconds = (metric) => metrics.find(({ name }) => name === `${metric}Duration`).value;
          const [page, script, style, layout] = ['Task', 'Script', 'RecalcStyle', 'Layout'].map(seconds);
          return { page, script, style, layout, ...(await threadTimes()) };
        };
        await page.evaluate(() => (window.bench.longTasks = []));
        const before = await read();
        await answer(page, deltas, rate);
        const spent = Object.entries(await read()).map(([key, value]) => [key, value - before[key]]);
        const longTasks = await page.evaluate(() => window.bench.longTasks);
        return {
          ...Object.fromEntries(spent),
          longTasks: longTasks.length,
          longest: Math.max(0, ...longTasks),
          sent: server.sentBytes,
        };
      }),

    /** The 95th percentile of the milliseconds from the server's write of a delta to the paint that shows it. */
    delay: (name, count, rate) =>
      inPage(name, {}, async (page) => {
        server.answer = { deltas: deltasOf('numbers', count), rate };
        const shownAt = await page.evaluate(async (count) => {
          const shownAt = [];
          window.contestant.ask('Question');
          await window.bench.watchFrames(
            () => Number(window.bench.findLast(/n(\d+)\D*$/)?.[1] ?? -1),
            (last, at) => {
              while (shownAt.length <= last) shownAt.push(at);
              return shownAt.length >= count;
            },
          );
          return shownAt;
        }, count);
        const delays = shownAt.map((at, index) => at - server.sentAt[index]).sort((a, b) => a - b);
        return { p95: delays[Math.floor(count * 0.95)] };
      }),

    /** The milliseconds of CPU, and the requests, in a minute in which the server has nothing to say. */
    listening: (mode) =>
      inPage('agent-chat', liveQuery(mode), async (page) => {
        await answer(page, [LAST_WORD]);
        // The work that follows the browser's start and an answer is over by then.
        await sleep(10_000);
        const [before, requests] = [await threadTimes(), server.requests];
        await sleep(60_000);
        const spent = Object.entries(await threadTimes()).map(([key, value]) => [key, (value - before[key]) * 1000]);
        return { ...Object.fromEntries(spent), requests: server.requests - requests };
      }),

    /** The milliseconds from the server's write of a message on `routes.live` to the paint that shows it. */
    liveDelay: (count) =>
      inPage('agent-chat', liveQuery('held'), async (page) => {
        await answer(page, [LAST_WORD]);
        while (!server.live.isHeld) await sleep(50);
        const delays = [];
        for (let index = 0; index < count; index++) {
          const shown = page.evaluate(async (index) => {
            let shownAt;
            const isShown = () => window.bench.findLast(/n(\d+)$/)?.[1] === `${index}`;
            await window.bench.watchFrames(isShown, (isThere, at) => isThere && !!(shownAt = at));
            return shownAt;
          }, index);
          await sleep(300);
          const sentAt = server.live.post(`Message n${index}`);
          delays.push((await shown) - sentAt);
        }
        delays.sort((a, b) => a - b);
        return { median: delays[count / 2], p95: delays[Math.floor(count * 0.95)] };
      }),

    /** The milliseconds from a reload's start to the paint of the last stored message, for each of several reloads. */
    reload: (name, count, reloads) =>
      inPage(name, queryForStored(name, count), async (page) => {
        await store(page, name, count);
        const times = [];
        while (times.length < reloads) times.push(await timeReload(page));
        return times;
      }),

    /** For each of several pages that are opened during one answer, the milliseconds from its first frame to the answer. */
    navigation: (pages) =>
      // The visitor has opened the panel, so each page must first find out that it was left open.
      inPage('agent-chat', { open: undefined }, async (page) => {
        server.answer = { deltas: deltasOf('mixed', 20_000), rate: 75 };
        await page.evaluate((pattern) => sessionStorage.setItem('awaited', pattern), ANY_WORD);
        await page.evaluate(() => window.contestant.ask('Question'));
        await sleep(3000);
        const times = [];
        while (times.length < pages) {
          await sleep(600);
          await page.goto(`${server.origin}/page/agent-chat/${times.length}`);
          const { time } = await loadTimeOf(page);
          const firstFrame = await page.evaluate(() => window.bench.firstFrame);
          times.push({ firstFrame, answer: time, gap: time - firstFrame });
        }
        return times;
      }),

    /** As `reload`, for the first page of a browser that was quit, so that no worker runs and no code is in memory. */
    async firstLoad(name, count) {
      const userDataDir = mkdtempSync(path.join(os.tmpdir(), 'agent-chat-bench-'));
      const visit = async (use) => {
        const fresh = await launch({ userDataDir });
        try {
          return await use(fresh);
        } finally {
          await fresh.close();
        }
      };
      try {
        await visit(async (fresh) => {
          const page = await openPage(fresh, name, queryForStored(name, count));
          await untilReady(page);
          await store(page, name, count);
        });
        return await visit(async (fresh) => {
          // The browser's own start is not what is measured.
          await sleep(2000);
          return loadTimeOf(await openPage(fresh, name, queryForStored(name, count), true));
        });
      } finally {
        rmSync(userDataDir, { recursive: true, force: true, maxRetries: 5 });
      }
    },

    /** As `reload`, for the first reload of a browser that has just started with an empty profile. */
    async firstReload(name, count) {
      const fresh = await launch();
      try {
        const page = await openPage(fresh, name, queryForStored(name, count));
        await untilReady(page);
        await store(page, name, count);
        return await timeReload(page);
      } finally {
        await fresh.close();
      }
    },

    /** What a list of conversations costs, where they are `stored` or on the `server`. */
    list(where, count) {
      const ofServer = { conversations: `/list?count=${count}`, history: '/history/0' };
      const routes = JSON.stringify(where === 'server' ? ofServer : {});
      return inPage('agent-chat', { threads: '', routes }, async (page) => {
        await page.waitForNetworkIdle();
        if (where === 'stored') await page.evaluate(storeHeads, count);
        return page.evaluate(timeList, count);
      });
    },

    /** What one call of `read_page` costs on a page with this many links, from the visitor's message to the answer. */
    reading: (count, input) =>
      inPage('agent-chat', { endpoint: '/site', 'site-tools': '' }, async (page) => {
        await page.evaluate(addLinks, count);
        // A page that has just loaded is given time to come to rest, which is not the reading's cost.
        await sleep(5000);
        server.siteAgent.input = input;
        await page.evaluate(() => (window.bench.longTasks = []));
        await answer(page, []);
        const longTasks = await page.evaluate(() => window.bench.longTasks);
        return { time: server.siteAgent.took, longTasks: longTasks.length, longest: Math.max(0, ...longTasks) };
      }),

    /** Milliseconds to the paint of a switch and of a reload, for a message with this many versions. */
    versions: (count) =>
      inPage('agent-chat', {}, async (page) => {
        await answer(page, [section(0), LAST_WORD]);
        const perSwitch = await page.evaluate(async (count) => {
          const { chat } = window.contestant;
          const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
          for (let version = 1; version < count; version++) {
            const answered = new Promise((resolve) =>
              chat.addEventListener('agent-chat-message', resolve, { once: true }),
            );
            await chat.edit(chat.messages[0].id, `Question ${version}`);
            await answered;
          }
          const times = [];
          for (let step = 0; step < 21; step++) {
            const start = performance.now();
            await chat.selectVersion(chat.messages[0].id, step % count);
            await painted();
            times.push(performance.now() - start);
          }
          return times.sort((a, b) => a - b)[10];
        }, count);
        return { perSwitch, reload: (await timeReload(page)).time };
      }),

    written: (deltas) => {
      server.countsWrites = true;
      return inPage('agent-chat', {}, async (page, context) => {
        await answer(page, deltas);
        server.countsWrites = false;
        const worker = await context
          .targets()
          .find((target) => target.type() === 'service_worker')
          .worker();
        return worker.evaluate(() => self.written);
      });
    },

    /** What is left on the page's heap, after a warm-up, by 200 turns once they are put away, and by 100 mounts. */
    heap: () =>
      inPage('agent-chat', {}, async (page) => {
        server.answer = { deltas: [section(0)] };
        const converse = (turns) =>
          page.evaluate(async (turns) => {
            const { chat } = window.contestant;
            for (let turn = 0; turn < turns; turn++) {
              const answered = new Promise((resolve) =>
                chat.addEventListener('agent-chat-message', resolve, { once: true }),
              );
              await chat.send('Question');
              await answered;
            }
            await chat.newConversation();
            await chat.updateComplete;
          }, turns);
        const mount = (times) =>
          page.evaluate(async (times) => {
            for (let time = 0; time < times; time++) {
              const chat = window.mount();
              while (!chat.runsIn) await new Promise(requestAnimationFrame);
              chat.remove();
            }
          }, times);
        const growth = async (work, count) => {
          await work(count);
          await sleep(1500);
          const before = await heapOf(page);
          await work(count);
          await sleep(1500);
          const after = await heapOf(page);
          return { bytes: after.bytes - before.bytes, nodes: after.nodes - before.nodes };
        };
        return { turns: await growth(converse, 200), mounts: await growth(mount, 100) };
      }),

    /** What happens in 15 s, starting 3 s after an answer. */
    idle: () =>
      inPage('agent-chat', {}, async (page) => {
        await page.evaluate(() => window.bench.countTimers());
        await answer(page, [section(0), LAST_WORD]);
        await sleep(3000);
        await page.evaluate(() => Object.assign(window.bench, { timers: 0, shifts: 0 }));
        server.requests = 0;
        await sleep(15_000);
        const { timers, shifts } = await page.evaluate(() => ({
          timers: window.bench.timers,
          shifts: window.bench.shifts,
        }));
        return { timers, shifts, requests: server.requests };
      }),
  };
}
