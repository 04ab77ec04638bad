// Finds the best place for a browser page's engine: the service worker, else a shared worker, else the page itself.
import { Chunk } from '../../chunks/chunk.js';
import { systemClock } from '../../engine/wire/clock.js';
import type { Command, Greeting } from '../../engine/wire/commands.js';
import { AgentChatError, toProblem } from '../../model/problem.js';
import { customProtocols } from '../custom-protocols.js';
import { openChannel } from './channel.js';
import { advise, startSharedWorker } from './fallback.js';
import { greet, START_LIMIT, type Home, type Homes } from './home.js';
import { retire } from './retire.js';
import { assetUrl, WORKER_FILE } from './script.js';
import { registrationScopeOf } from './service-worker.js';
import { fullWorkerOf, lightWorkerOf, serviceWorkerAt, startOnce, workers } from './workers.js';

const engineChunk = new Chunk(() => import('../../runtime/page.js'));

/** The scopes of the workers that this page uses, or has begun to retire. */
const knownScopes = new Set<string>();
let pageHome: Promise<Home> | undefined;

async function startInPage(): Promise<Home> {
  try {
    const { startPageEngine } = await engineChunk.load();
    return { runsIn: 'page', ask: startPageEngine(openChannel, customProtocols) };
  } catch (error) {
    pageHome = undefined;
    // With no engine at all, the chat cannot work as it is set up.
    const refusal = new AgentChatError('config', toProblem(error).message);
    refusal.label = 'notLoaded';
    throw refusal;
  }
}

function inPage(): Promise<Home> {
  return (pageHome ??= startInPage());
}

/** A protocol that no engine has is the host's mistake, which the worker can report as well as the page. */
async function pageHasProtocol(hello: Command): Promise<boolean> {
  if (customProtocols.has(hello.config.protocol!)) return true;
  const { result } = await (await inPage()).ask(hello);
  return (result as Greeting).knowsProtocol;
}

/** Resolves with a worker that can serve this chat, or throws the reason why it cannot. */
async function meet(starting: Promise<Home>, hello: Command, read?: Command): Promise<Home> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<never>((_, reject) => (timer = setTimeout(reject, START_LIMIT, 'it did not start')));
  const started = await Promise.race([starting, late]).finally(() => clearTimeout(timer));
  const home = await greet(systemClock, started, hello, read);
  if (!home.greeting!.knowsProtocol && (await pageHasProtocol(hello))) {
    throw new Error(`the protocol "${hello.config.protocol}" is not registered in it`);
  }
  return home;
}

async function retireOtherWorkers(url: URL, hello: Command, current: Greeting): Promise<void> {
  for (const registration of await navigator.serviceWorker.getRegistrations()) {
    const { scope, active } = registration;
    if (!active || scope !== registrationScopeOf(new URL(active.scriptURL)) || knownScopes.has(scope)) continue;
    knownScopes.add(scope);
    await retire(registration, url, hello, current);
  }
}

async function meetServiceWorker(url: URL, hello: Command, read?: Command): Promise<Home> {
  knownScopes.add(registrationScopeOf(url));
  const home = await meet(serviceWorkerAt(url), hello, read);
  // Whatever is left over gets its turn on the next page.
  retireOtherWorkers(url, hello, home.greeting!).catch(() => undefined);
  return home;
}

async function fallBack(cause: string, worker: string | undefined, hello: Command): Promise<Home> {
  const beside = assetUrl(WORKER_FILE);
  const bundle = beside?.origin === location.origin ? undefined : beside?.href;
  let home: Home | undefined;
  if (bundle) {
    const starting = startOnce('shared', () => startSharedWorker(bundle, hello));
    // Without a shared worker, the engine runs in the page.
    home = await meet(starting, hello).catch(() => undefined);
  }
  home ??= await inPage();
  // A frame that was written with `srcdoc` has no address at which a worker could be served.
  const hasAddress = URL.canParse('/', location.href);
  if (worker || hasAddress) advise(home.runsIn, cause, worker || fullWorkerOf(worker).pathname, bundle);
  return home;
}

/** A browser lets a page that it prerenders reach no worker, so the search would run out of time. */
function untilVisited(): Promise<unknown> | undefined {
  const page: (Document & { prerendering?: boolean }) | undefined = globalThis.document;
  if (!page?.prerendering) return undefined;
  return new Promise((resolve) => page.addEventListener('prerenderingchange', resolve, { once: true }));
}

async function find(worker: string | undefined, hello: Command, read?: Command): Promise<Home> {
  if (worker === 'off') return inPage();
  await untilVisited();
  const light = lightWorkerOf(worker, hello.config.protocol);
  // A site may serve only the full worker. If that fails too, the developer is told.
  const home = light && (await meetServiceWorker(light, hello, read).catch(() => undefined));
  if (home) return home;
  try {
    return await meetServiceWorker(fullWorkerOf(worker), hello, read);
  } catch (error) {
    return fallBack(toProblem(error).message, worker, hello);
  }
}

export const browserHomes: Homes = { find, inPage, forget: () => workers.clear() };
