import { startWorkerEngine, type AnyProtocol } from '../src/runtime/worker.js';
import { createLease } from './lease.js';

declare const self: ServiceWorkerGlobalScope & {
  registration?: { sync?: { register(tag: string): Promise<void> } };
};

const SYNC_TAG = 'agent-chat-outbox';
/** Chromium allows a sync event three minutes. */
const SYNC_LIMIT = 170_000;

/** Starts an engine that speaks these protocols and the registered ones, and gives it the worker's events. */
export function startWorker(protocols: readonly AnyProtocol[]): void {
  let isSyncing = false;
  const { engine, answer } = startWorkerEngine(protocols, requestSync);
  // A page can listen for hours, so listening must not keep a new worker waiting.
  const renewLease = createLease(() => engine.idle(() => !engine.isListening || !!self.registration?.waiting));

  function requestSync(): void {
    if (isSyncing) return;
    // Where Background Sync is refused, the next page sends what is left.
    self.registration?.sync?.register(SYNC_TAG).catch(() => undefined);
  }

  /** Rejects while work is left, so that the browser tries again later. */
  async function emptyOutbox(): Promise<void> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    isSyncing = true;
    try {
      await engine.drain();
      await Promise.race([engine.idle(), new Promise((_, reject) => (timer = setTimeout(reject, SYNC_LIMIT)))]);
    } finally {
      isSyncing = false;
      clearTimeout(timer);
    }
  }

  // There is no `skipWaiting`: with it, Chromium would cut a running stream to make room for an update.
  self.addEventListener('message', (event) => {
    event.waitUntil(answer(event));
    renewLease(event);
  });

  self.addEventListener('sync', (event) => {
    const sync = event as ExtendableEvent & { tag: string };
    if (sync.tag === SYNC_TAG) sync.waitUntil(emptyOutbox());
  });

  // The same script serves as a shared worker, for sites that cannot host a file.
  self.addEventListener('connect', (event) => {
    (event as MessageEvent).ports[0]!.onmessage = (message) => void answer(message);
  });
}
