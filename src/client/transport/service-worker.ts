import { Workbox } from 'workbox-window/build/workbox-window.prod.mjs';
import type { Command, Reply } from '../../engine/wire/commands.js';
import type { Home } from './home.js';
import { trusted } from './script.js';

type Post = (worker: ServiceWorker, command: Command) => Promise<Reply>;

/** No page lives under a file's name, so the worker controls none, and the site's own worker keeps them all. */
export function registrationScopeOf(url: URL): string {
  return `${url.origin}${url.pathname}/`;
}

/** As Workbox's `messageSW`, but a reply never reaches a cached page, which Firefox would evict for it. */
function createPost(): Post {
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

/** Registers the worker, or looks for a new version of it. That one takes over by itself once the old one is idle. */
async function register(url: URL): Promise<ServiceWorkerRegistration> {
  const scope = registrationScopeOf(url);
  const found = await navigator.serviceWorker.getRegistration(scope);
  const known = found?.scope === scope && found.active ? found : undefined;
  const workbox = new Workbox(trusted(url.href), { scope, updateViaCache: 'none' });
  const registering = workbox.register({ immediate: true });
  if (known?.active?.scriptURL === url.href) {
    // Browsers look for a new version on navigations within the scope, and there are none. The chat does not wait.
    // If that fails, as it does offline, the known worker still serves and the next page looks again.
    registering.then(() => workbox.update()).catch(() => undefined);
    return known;
  }
  try {
    return (await registering)!;
  } catch (error) {
    // Offline, the worker that was registered before still serves.
    if (known) return known;
    throw error;
  }
}

/** Workbox's own `active` never resolves on a later page load, as the worker controls no page. */
async function activeWorkerOf(registration: ServiceWorkerRegistration): Promise<ServiceWorker> {
  const pending = registration.installing ?? registration.waiting;
  while (!registration.active && pending && pending.state !== 'redundant') {
    await new Promise((resolve) => pending.addEventListener('statechange', resolve, { once: true }));
  }
  const { active } = registration;
  if (!active || active.state === 'redundant') throw new Error('it was unregistered');
  return active;
}

export async function startServiceWorker(url: URL): Promise<Home> {
  if (!navigator.serviceWorker) throw new Error('this page cannot use service workers, which need HTTPS');
  const registration = await register(url);
  const post = createPost();
  let greeted: ServiceWorker | undefined;
  return {
    runsIn: 'service-worker',
    async ask(command) {
      const worker = await activeWorkerOf(registration);
      greeted ??= worker;
      // Another release has taken over, and may know other commands and protocols.
      if (worker !== greeted && command.type !== 'hello') throw new Error('it was replaced');
      greeted = worker;
      return post(worker, command);
    },
  };
}
