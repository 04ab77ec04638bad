// What a page needs only when it has no service worker.
import { messageSW } from 'workbox-window/build/workbox-window.prod.mjs';
import { systemClock } from '../../engine/wire/clock.js';
import type { Command, Reply } from '../../engine/wire/commands.js';
import { recall, remember } from '../memory.js';
import { askUntilAnswered, type Home, type RunsIn } from './home.js';
import { trusted, WORKER_FILE } from './script.js';

const RECONNECT_LIMIT = 5000;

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

/**
 * The shared worker's script. It inherits the page's policy, which may ask for Trusted Types.
 * A page is not told of an error in a shared worker, so one that cannot load the engine says so in its replies.
 */
function sourceOf(bundle: string): string {
  return `let url = ${JSON.stringify(bundle)};
try { url = trustedTypes.createPolicy('agent-chat', { createScriptURL: (same) => same }).createScriptURL(url) } catch {}
try { importScripts(url) } catch {
  onconnect = ({ ports }) => ports[0].onmessage = ({ ports }) => { ports[0].postMessage({ mismatch: true }); close() }
}`;
}

function connect(url: string): Home {
  const worker = new SharedWorker(trusted(url), { name: 'agent-chat', extendedLifetime: true } as WorkerOptions);
  const failure = new Promise<never>((_, reject) => (worker.onerror = reject));
  // `ask` passes it on, but may not have been called yet.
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

/** Runs the worker's script from another origin, for a site that cannot serve a file. */
export async function startSharedWorker(bundle: string, hello: Command): Promise<Home> {
  // A sandboxed frame shares no channel with a worker.
  if (self.origin === 'null' || !hasExtendedLifetime()) throw new Error('no shared worker would outlive this page');
  // A blob URL outlives its page only as the name of a worker that is still running.
  const earlier = recall('session', bundle);
  const running = earlier?.startsWith('blob:') && connect(earlier);
  if (running && (await askUntilAnswered(systemClock, running, hello, { limit: RECONNECT_LIMIT }))?.result)
    return running;
  const url = URL.createObjectURL(new Blob([sourceOf(bundle)], { type: 'text/javascript' }));
  remember('session', bundle, url);
  return connect(url);
}

const advised = new Set<string>();

/** Tells the developer, once, how to get a service worker at `path`. `bundle` is the script on another origin. */
export function advise(runsIn: RunsIn, cause: string, path: string, bundle?: string): void {
  if (advised.has(path)) return;
  advised.add(path);
  const file = bundle ? `a file with the one line importScripts("${bundle}")` : `this version's ${WORKER_FILE}`;
  const effect =
    runsIn === 'page'
      ? 'the page, and leaving the page can cut an answer'
      : 'a shared worker, which not every browser keeps alive between pages';
  console.warn(
    `agent-chat: the service worker is not available (${cause}), so the chat runs in ${effect}. ` +
      `For the full mode, serve ${file} at ${path} over HTTPS, or set the worker attribute to its URL. ` +
      'If an optimiser has moved agent-chat.js, set the assets attribute to the folder that it came from.',
  );
}
