import type { Environment } from '../engine/wire/environment.js';

type TryLock = Environment['tryLock'];

/** How long a claim waits for an objection. */
const CLAIM_WAIT = 100;
/** Lower than any ticket that a claim can draw. */
const OWNER_TICKET = -1;

/** A Web Lock, or a claim where the browser gives none. */
export function createTryLock(): TryLock {
  const tryWebLock = createTryWebLock();
  // The claim does the lock's job, so a browser that refuses locks is no failure.
  return (name, claim) => tryWebLock(name, claim).catch(() => tryClaim(name, claim));
}

export async function isLocked(name: string): Promise<boolean | undefined> {
  // Where locks are refused, the browser cannot tell.
  const locks = await navigator.locks?.query().catch(() => undefined);
  return locks?.held?.some((lock) => lock.name === name);
}

function createTryWebLock(): TryLock {
  const releasing = new Map<string, Promise<unknown>>();
  return async (name, claim) => {
    // A lock that this engine has just let go is still taken for a moment.
    await releasing.get(name);
    return new Promise((resolve, reject) => {
      function hold(release: () => void): void {
        resolve(() => {
          const released = held.then(() => releasing.delete(name));
          releasing.set(name, released);
          release();
        });
      }
      const options = claim.steal ? { steal: true } : { ifAvailable: true };
      const held: Promise<unknown> = navigator.locks
        .request(name, options, (lock) => (lock ? new Promise<void>(hold) : resolve(undefined)))
        .catch((error: Error) => {
          if (error.name === 'AbortError') claim.onLost();
          reject(error);
        });
    });
  };
}

/**
 * Plain HTTP has no Web Locks, so engines there claim a conversation by asking each other.
 * Of two claims at once, the lower ticket wins. The store's revision check backs this up.
 */
const tryClaim: TryLock = async (name) => {
  let channel: BroadcastChannel;
  try {
    channel = new BroadcastChannel(name);
  } catch {
    // No other engine can share this one's storage either.
    return () => undefined;
  }
  let ticket = Math.random();
  let isBeaten = false;
  channel.onmessage = ({ data }: MessageEvent<number>) => {
    if (data < ticket) isBeaten = true;
    else if (data > ticket && !isBeaten) channel.postMessage(ticket);
  };
  channel.postMessage(ticket);
  await new Promise((resolve) => setTimeout(resolve, CLAIM_WAIT));
  if (isBeaten) {
    channel.close();
    return undefined;
  }
  ticket = OWNER_TICKET;
  return () => channel.close();
};
