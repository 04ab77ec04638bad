import type { Environment } from '../engine/wire/environment.js';
import { tryClaim } from './claims.js';

type TryLock = Environment['tryLock'];

export function createTryLock(): TryLock {
  const releasing = new Map<string, Promise<unknown>>();
  return async (name, claim) => {
    // A lock that this engine has just let go is still taken for a moment.
    await releasing.get(name);
    try {
      return await new Promise((resolve, reject) => {
        const held: Promise<unknown> = navigator.locks
          .request(name, claim.steal ? { steal: true } : { ifAvailable: true }, (lock) => {
            if (!lock) return resolve(undefined);
            return new Promise<void>((release) =>
              resolve(() => {
                releasing.set(
                  name,
                  held.then(() => releasing.delete(name)),
                );
                release();
              }),
            );
          })
          .catch((error: Error) => {
            if (error.name === 'AbortError') claim.onLost();
            reject(error);
          });
      });
    } catch {
      return tryClaim(name, claim);
    }
  };
}
