// Which service worker a chat uses, and the workers that this page has started.
import type { Command } from '../../engine/wire/commands.js';
import { RELAY } from '../../model/relay.js';
import { DEFAULT_PROTOCOL, isBuiltIn } from '../../protocols/names.js';
import { customProtocols } from '../custom-protocols.js';
import type { Home } from './home.js';
import { lightWorkerUrl } from './light-workers.js';
import { assetUrl, WORKER_FILE } from './script.js';
import { startServiceWorker } from './service-worker.js';

export const workers = new Map<string, Promise<Home>>();

export function startOnce(key: string, start: () => Promise<Home>): Promise<Home> {
  if (!workers.has(key)) workers.set(key, start());
  return workers.get(key)!;
}

export function serviceWorkerAt(url: URL): Promise<Home> {
  return startOnce(url.href, () => startServiceWorker(url));
}

/** Only a script of the page's own origin can be registered. */
function ifOwnOrigin(url: URL | undefined): URL | undefined {
  return url?.origin === location.origin ? url : undefined;
}

/** The host's worker, or else the one with every protocol. It throws if `worker` is no URL. */
export function fullWorkerOf(worker: string | undefined): URL {
  if (worker) return new URL(worker, globalThis.document?.baseURI);
  return ifOwnOrigin(assetUrl(WORKER_FILE)) ?? new URL(`/${WORKER_FILE}`, location.href);
}

/** A built-in protocol has a lighter worker of its own. One that the page has replaced may be in the full worker. */
export function lightWorkerOf(worker: string | undefined, protocol: string = DEFAULT_PROTOCOL): URL | undefined {
  const hasOwn = (isBuiltIn(protocol) || protocol === RELAY) && !customProtocols.has(protocol);
  const name = protocol === DEFAULT_PROTOCOL ? 'default' : protocol;
  return hasOwn && !worker ? ifOwnOrigin(lightWorkerUrl(name)) : undefined;
}

/** Has the browser fetch and start a chat's worker while the page still loads the chat itself. */
export async function warmUp(worker: string | undefined, protocol: string | undefined): Promise<void> {
  if (worker === 'off') return;
  const home = await serviceWorkerAt(lightWorkerOf(worker, protocol || undefined) ?? fullWorkerOf(worker));
  // Any message starts a worker.
  await home.ask({} as Command);
}
