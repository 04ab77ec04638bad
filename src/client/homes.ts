import { WIRE_VERSION, type Command, type Reply, type Results } from '../engine/messages.js';
import { AgentChatError, toProblem } from '../model/problem.js';
import { openChannel } from './channel.js';
import { customProtocols } from './custom-protocols.js';
import { scriptUrl, trusted } from './script.js';

export type RunsIn = 'service-worker' | 'shared-worker' | 'page';

/** A place where an engine runs. */
export interface Home {
  runsIn: RunsIn;
  /** Never settles if the engine dies before it replies. */
  ask(command: Command): Promise<Reply>;
}

export const WORKER_FILE = 'agent-chat-sw.js';
const START_LIMIT = 10_000;

const started = new Map<string, Promise<Home>>();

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

/** Sends commands to a worker. A reply that reached a page in Firefox's back/forward cache would evict it. */
function createPoster(): (worker: ServiceWorker, command: Command) => Promise<Reply> {
  const waiting = new Set<MessagePort>();
  let isCached = false;
  addEventListener('pageshow', () => (isCached = false));
  addEventListener('pagehide', () => {
    isCached = true;
    for (const port of waiting) port.close();
    waiting.clear();
  });
  return (worker, command) =>
    new Promise((resolve) => {
      if (isCached) return worker.postMessage(command);
      const { port1, port2 } = new MessageChannel();
      waiting.add(port1);
      port1.onmessage = ({ data }: MessageEvent<Reply>) => {
        waiting.delete(port1);
        resolve(data);
      };
      worker.postMessage(command, [port2]);
    });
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
  const post = createPoster();
  return {
    runsIn: 'service-worker',
    async ask(command) {
      const pending = found.installing ?? found.waiting;
      while (!found.active && pending && pending.state !== 'redundant') {
        await new Promise((resolve) => pending.addEventListener('statechange', resolve, { once: true }));
      }
      if (!found.active || found.active.state === 'redundant') throw new Error('it was unregistered');
      return post(found.active, command);
    },
  };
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

/** `read` is sent without waiting for the greeting, which saves a round trip before the conversation is shown. */
async function greet(starting: Promise<Home>, hello: Command, read?: Command): Promise<Home> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<never>((_, reject) => (timer = setTimeout(reject, START_LIMIT, 'it did not start')));
  const home = await Promise.race([starting, late]).finally(() => clearTimeout(timer));
  const greeting = askUntilAnswered(home, hello, START_LIMIT / 2);
  const early = read ? [home.ask(read)] : [];
  early[0]?.catch(() => undefined);
  const reply = await greeting;
  if (!reply) throw new Error('it does not answer');
  const result = reply.result as Results['hello'] | undefined;
  if (result?.version !== WIRE_VERSION) throw new Error('it is of another version than the page script');
  if (!result.knowsProtocol && customProtocols.has(hello.config.protocol!)) {
    throw new Error(`the protocol "${hello.config.protocol}" is not registered in it`);
  }
  return { ...home, ask: (command) => (command === read && early.pop()) || home.ask(command) };
}

/** The best home that works: the service worker, else a shared worker, else this page. */
export async function findHome(worker: string | undefined, hello: Command, read?: Command): Promise<Home> {
  if (worker === 'off') return once('page', startInPage);
  const beside = scriptUrl && new URL(WORKER_FILE, scriptUrl).href;
  // Only a script of the page's own origin can be registered.
  const foreign = beside?.startsWith(`${location.origin}/`) ? undefined : beside;
  const path = worker || (!foreign && beside) || `/${WORKER_FILE}`;
  try {
    const url = new URL(path, worker ? globalThis.document?.baseURI : location.href);
    return await greet(
      once(path, () => startServiceWorker(url)),
      hello,
      read,
    );
  } catch (error) {
    // The chat works without this chunk, so nothing waits for it longer than `greet` does.
    const fallback = import('./fallback.js');
    fallback.catch(() => undefined);
    const shared = foreign && once('shared', async () => (await fallback).startSharedWorker(foreign, hello));
    const home = (shared && (await greet(shared, hello).catch(() => undefined))) || (await once('page', startInPage));
    fallback.then(({ advise }) => advise(home.runsIn, toProblem(error).message, path, foreign)).catch(() => undefined);
    return home;
  }
}

/** Drops a worker that stopped answering, so that the next search starts it again. */
export function forgetWorkers(): void {
  for (const key of started.keys()) if (key !== 'page') started.delete(key);
}
