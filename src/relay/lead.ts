// One page leads an exchange: the interface's callbacks run there. It is the sender, and after that whichever is next.
import { systemClock, waitFor } from '../engine/wire/clock.js';
import { controllerUnder } from './signals.js';

/** A hidden tab leaves this much time to one that the visitor is reloading. */
const HIDDEN_WAIT = 3000;

/** Resolves with whether the lock was granted. It is held until `signal` aborts. */
function hold(exchangeId: string, signal: AbortSignal, options: LockOptions): Promise<boolean> {
  // Where pages have no locks, each leads, and the claims alone keep a callback from running twice.
  if (!navigator.locks) return Promise.resolve(true);
  return new Promise((resolve) => {
    navigator.locks
      .request(`agent-chat-lead ${exchangeId}`, options, async (lock) => {
        resolve(!!lock);
        if (lock && !signal.aborted) await new Promise((release) => signal.addEventListener('abort', release));
      })
      // Unless the wait was given up, this page may use no locks.
      .catch(() => resolve(!signal.aborted));
  });
}

/** Chromium holds back a page's first use of locks for a task, in which another tab could hear of a request and lead it. */
export function prepareToLead(): void {
  // `hold` deals with a page that may use no locks.
  navigator.locks?.query().catch(() => undefined);
}

/** Leads until `signal` aborts, unless another page does. Resolves with whether this one leads. */
export function tryLead(exchangeId: string, signal: AbortSignal): Promise<boolean> {
  return hold(exchangeId, signal, { ifAvailable: true });
}

/** Resolves once this page leads, and rejects if `signal` aborts first. */
export async function awaitLead(exchangeId: string, signal: AbortSignal): Promise<void> {
  for (;;) {
    const attempt = controllerUnder(signal);
    await hold(exchangeId, attempt.signal, { signal: attempt.signal });
    signal.throwIfAborted();
    if (!document.hidden) return;
    attempt.abort();
    await waitFor(systemClock, HIDDEN_WAIT, signal);
    if (await tryLead(exchangeId, signal)) return;
  }
}
