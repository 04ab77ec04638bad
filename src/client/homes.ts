import { messageSW } from 'workbox-window/messageSW.js';
import { WIRE_VERSION, type Command, type Reply, type Results } from '../engine/messages.js';
import { AgentChatError, toProblem } from '../model/problem.js';
import { openChannel } from './channel.js';
import { customProtocols } from './custom-protocols.js';
import { recall, remember } from './memory.js';
import { scriptUrl, trusted } from './script.js';

export type RunsIn = 'service-worker' | 'shared-worker' | 'page';

/** A place where an engine runs. */
export interface Home {
  runsIn: RunsIn;
  /** Never settles if the engine dies before it replies. */
  ask(command: Command): Promise<Reply>;
}

const WORKER_FILE = 'agent-chat-sw.js';
const START_LIMIT = 10_000;

const started = new Map<string, Promise<Home>>();
const warned = new Set<string>();

function once(key: string, start: () => Promise<Home>): Promise<Home> {
  if (!started.has(key)) started.set(key, start());
  return started.get(key)!;
}

/** Repeats a command until it is answered, since a worker dies without a word. Gives up after `limit` ms. */
export function askUntilAnswered(home: Home, command: Command, limit = START_LIMIT): Promise<Reply | undefined> {
  if (home.runsIn === 'page') return home.ask(command);
  let timer: ReturnType<typeof setTimeout>;
  return new Promise<Reply | undefined>((resolve) => {
    const attempt = (waited: number): void => {
      if (waited >= limit) return resolve(undefined);
      home.ask(command).then(resolve, () => resolve(undefined));
      const wait = Math.max(400, waited / 2);
      timer = setTimeout(attempt, wait, waited + wait);
    };
    attempt(0);
  }).finally(() => clearTimeout(timer));
}

async function startServiceWorker(url: URL): Promise<Home> {
  const container = navigator.serviceWorker as ServiceWorkerContainer | undefined;
  if (!container) throw new Error('this page cannot use service workers, which need HTTPS');
  // No page lives under a file's name, so the worker controls none, and the site's own worker keeps them all.
  const scope = `${url.origin}${url.pathname}/`;
  let registration = await container.getRegistration(scope);
  if (registration?.scope === scope && registration.active?.scriptURL === url.href) {
    // Browsers look for a new version on navigations within the scope, and there are none.
    registration.update().catch(() => undefined);
  } else {
    const known = registration?.scope === scope && registration.active ? registration : undefined;
    registration = await container.register(trusted(url.href), { scope, updateViaCache: 'none' }).catch((error) => {
      if (known) return known;
      throw error;
    });
  }
  const found = registration;
  return {
    runsIn: 'service-worker',
    async ask(command) {
      const pending = found.installing ?? found.waiting;
      while (!found.active && pending && pending.state !== 'redundant') {
        await new Promise((resolve) => pending.addEventListener('statechange', resolve, { once: true }));
      }
      return (await messageSW(found.active!, command)) as Reply;
    },
  };
}

/** Whether this browser can keep a shared worker alive between pages. */
function hasExtendedLifetime(): boolean {
  let isRead = false;
  try {
    // The options are read before the URL is refused, so no worker starts.
    new SharedWorker(trusted('http://'), {
      get extendedLifetime() {
        return (isRead = true);
      },
    } as WorkerOptions);
  } catch {
    // Expected.
  }
  return isRead;
}

function connectSharedWorker(url: string): Home {
  const worker = new SharedWorker(trusted(url), { name: 'agent-chat', extendedLifetime: true } as WorkerOptions);
  const failure = new Promise<never>((_, reject) => (worker.onerror = reject));
  failure.catch(() => undefined);
  let hasAnswered = false;
  return {
    runsIn: 'shared-worker',
    async ask(command) {
      const asked = messageSW(worker.port as unknown as ServiceWorker, command) as Promise<Reply>;
      const reply = await (hasAnswered ? asked : Promise.race([asked, failure]));
      hasAnswered = true;
      return reply;
    },
  };
}

async function startSharedWorker(bundle: string, hello: Command): Promise<Home> {
  if (!hasExtendedLifetime()) throw new Error('no extended lifetime');
  // A blob URL outlives its page only as the name of a worker that is still running.
  const earlier = recall('session', bundle);
  const running = earlier && connectSharedWorker(earlier);
  if (running && (await askUntilAnswered(running, hello, 2000))) return running;
  // A script error in a shared worker is not reported to the page, so the worker reports it as its reply.
  const source = `try{importScripts(${JSON.stringify(bundle)})}catch{onconnect=c=>c.ports[0].onmessage=m=>m.ports[0].postMessage({mismatch:true})}`;
  const url = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
  remember('session', bundle, url);
  return connectSharedWorker(url);
}

async function startInPage(): Promise<Home> {
  try {
    const { startPageEngine } = await import('../runtime/page.js');
    return { runsIn: 'page', ask: startPageEngine(openChannel, customProtocols) };
  } catch (error) {
    started.delete('page');
    const remedy = 'Check the connection, and serve every file of dist/ beside agent-chat.js.';
    throw new AgentChatError('config', `The chat engine did not load (${toProblem(error).message}). ${remedy}`);
  }
}

async function greet(starting: Promise<Home>, hello: Command): Promise<Home> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<never>((_, reject) => (timer = setTimeout(reject, START_LIMIT, 'it did not start')));
  const home = await Promise.race([starting, late]).finally(() => clearTimeout(timer));
  const reply = await askUntilAnswered(home, hello, START_LIMIT / 2);
  if (!reply) throw new Error('it does not answer');
  const result = reply.result as Results['hello'] | undefined;
  if (result?.version !== WIRE_VERSION) throw new Error('it is of another version than the page script');
  if (!result.knowsProtocol && customProtocols.has(hello.config.protocol!)) {
    throw new Error(`the protocol "${hello.config.protocol}" is not registered in it`);
  }
  return home;
}

/** The best home that works: the service worker, else a shared worker, else this page. */
export async function findHome(worker: string | undefined, hello: Command): Promise<Home> {
  if (worker === 'off') return once('page', startInPage);
  const bundle = scriptUrl ? new URL(WORKER_FILE, scriptUrl) : undefined;
  const isForeign = !!bundle && bundle.origin !== location.origin;
  const path = worker || (bundle && !isForeign ? bundle.href : `/${WORKER_FILE}`);
  let cause: string;
  try {
    const url = new URL(path, worker ? globalThis.document?.baseURI : location.href);
    return await greet(
      once(path, () => startServiceWorker(url)),
      hello,
    );
  } catch (error) {
    cause = toProblem(error).message;
  }
  const shared = isForeign && once('shared', () => startSharedWorker(bundle.href, hello));
  const home = (shared && (await greet(shared, hello).catch(() => undefined))) || (await once('page', startInPage));
  if (!warned.has(path)) {
    warned.add(path);
    const file = isForeign
      ? `a file with the one line importScripts("${bundle.href}")`
      : `this version's ${WORKER_FILE}`;
    console.warn(
      `agent-chat: the service worker is not available (${cause}), so the chat runs in the ${home.runsIn} and ` +
        `leaving the page can cut an answer. For the full mode, serve ${file} at ${path} over HTTPS, ` +
        'or set the worker attribute to its URL.',
    );
  }
  return home;
}

/** Drops a worker that stopped answering, so that the next search starts it again. */
export function forgetWorkers(): void {
  for (const key of started.keys()) if (key !== 'page') started.delete(key);
}
