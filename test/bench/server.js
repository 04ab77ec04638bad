// Serves each contestant's page, and the same answer in each one's wire format.
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { setImmediate as nextTask, setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { listen, readBody, reply } from '../support/server.js';
import { htmlOf } from './html.js';
import { listPage } from './list.js';
import { LiveRoute } from './live.js';
import { SiteAgent } from './site.js';
import { history } from './text.js';

const here = (path) => new URL(path, import.meta.url);

/** `DIST` names another build to measure, such as an earlier release's. */
const DIST = process.env.DIST ?? here('../../dist').pathname;

/** The folders whose files are served as their makers ship them. */
const LIBRARIES = {
  dist: DIST,
  'deep-chat': here('node_modules/deep-chat/dist').pathname,
  persona: here('node_modules/@runtypelabs/persona/dist').pathname,
};

/** Counts what the worker puts into IndexedDB. It costs time, so it is served only where bytes are measured. */
const COUNT_WRITES = `self.written=0;{const{put}=IDBObjectStore.prototype;IDBObjectStore.prototype.put=function(value,key){self.written+=JSON.stringify([key,value]).length;return put.call(this,value,key)}}`;

/** The frames before the answer, the frame for a delta, and the frames after it. */
const WIRES = {
  'ai-sdk': [
    () => [{ type: 'start' }, { type: 'text-start', id: 't' }],
    (delta) => ({ type: 'text-delta', id: 't', delta }),
    () => [{ type: 'text-end', id: 't' }, { type: 'finish' }],
  ],
  'zeta-alpha': [() => [], (delta, content) => ({ sender: 'bot', message_id: 'm', content }), () => []],
  'deep-chat': [() => [], (text) => ({ text }), () => []],
  persona: [() => [], (text) => ({ text }), () => [{ done: true }]],
  floor: [() => [], (text) => text, () => []],
};

/** The files of a page as it would be shipped: minified, and split into chunks. */
async function shippedFiles(name) {
  const options = {
    bundle: true,
    minify: true,
    write: false,
    format: 'esm',
    define: { 'process.env.NODE_ENV': '"production"' },
  };
  const { outputFiles } = await build({
    ...options,
    entryPoints: [here(`pages/${name}.js`).pathname],
    // The transport must get the `ai` of this folder, as it would get an app's.
    absWorkingDir: here('.').pathname,
    alias: { 'agent-chat/ai-sdk': `${DIST}/esm/ai-sdk.js`, ai: 'ai' },
    splitting: true,
    outdir: '/',
  });
  return outputFiles.map(({ path, text }) => [path, text]);
}

export async function startServer() {
  // An earlier release has no transport.
  const durable = existsSync(`${DIST}/esm/ai-sdk.js`) ? ['use-chat-durable'] : [];
  const bundles = await Promise.all(
    ['agent-chat', 'use-chat', ...durable, 'deep-chat', 'persona', 'floor'].map(shippedFiles),
  );
  const scripts = new Map(bundles.flat());
  const server = {
    /** What the next answer is: `deltas`, and `rate` in deltas a second. Without a rate it is not paced. */
    answer: undefined,
    countsWrites: false,
    live: new LiveRoute(),
    siteAgent: new SiteAgent(),
    /** When each delta of the last answer was written, and how many bytes that answer was. */
    sentAt: [],
    sentBytes: 0,
    requests: 0,
    /** With `weighs`, the gzip size of each script and style sheet that was fetched. */
    weighs: false,
    fetched: new Map(),
  };

  async function stream(response, wire) {
    const [before, frameOf, after] = WIRES[wire];
    const { deltas, rate = Infinity } = server.answer;
    const event = wire === 'zeta-alpha' ? 'event: new_message\n' : '';
    const send = (frames) => {
      const text = frames.map((frame) => `${event}data: ${JSON.stringify(frame)}\n\n`).join('');
      server.sentBytes += text.length;
      return response.write(text);
    };
    Object.assign(server, { sentAt: [], sentBytes: 0 });
    response.writeHead(200, { 'content-type': 'text/event-stream' }).socket.setNoDelay();
    send(before());
    const start = performance.now();
    let text = '';
    for (const [at, delta] of deltas.entries()) {
      const early = start + (at * 1000) / rate - performance.now();
      if (early > 0) await sleep(early);
      else if (at % 100 === 0) await nextTask();
      if (response.destroyed) return;
      server.sentAt.push(performance.timeOrigin + performance.now());
      send([frameOf(delta, (text += delta))]);
    }
    send(after());
    response.end();
  }

  const { origin, close } = await listen(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, origin);
    const [, kind, name] = pathname.split('/');
    server.requests++;
    if (kind === 'site') return server.siteAgent.serve(request, response);
    await readBody(request);
    if (kind === 'live') return server.live.serve(response, name);
    if (kind === 'list') return reply(response, { body: listPage({ searchParams }) });
    if (kind === 'history') {
      const toMessage = ({ role, text }, at) => ({ id: `m${at}`, role, parts: [{ type: 'text', text }] });
      return reply(response, { body: history(Number(name)).map(toMessage) });
    }
    if (kind === 'stream') return request.method === 'POST' ? stream(response, name) : reply(response, { status: 204 });
    if (kind === 'page')
      return reply(response, { headers: { 'content-type': 'text/html' }, body: htmlOf(name, searchParams) });
    let body = LIBRARIES[kind]
      ? await readFile(`${LIBRARIES[kind]}/${name}`, 'utf8').catch(() => '')
      : scripts.get(pathname);
    if (!body) return reply(response, { status: 404 });
    if (server.weighs) server.fetched.set(pathname, gzipSync(body, { level: 9 }).length);
    if (server.countsWrites && name?.includes('-sw')) body = COUNT_WRITES + body;
    const type = pathname.endsWith('.css') ? 'text/css' : 'text/javascript';
    reply(response, { headers: { 'content-type': type, 'cache-control': 'max-age=600' }, body });
  });
  return Object.assign(server, { origin, close });
}
