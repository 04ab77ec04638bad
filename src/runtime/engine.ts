import { Engine } from '../engine/engine.js';
import type { OpenChannel } from '../engine/wire/broadcasts.js';
import { systemClock } from '../engine/wire/clock.js';
import type { Protocol } from '../protocols/protocol.js';
import { builtInSignatures } from '../protocols/signatures.js';
import { createTryLock, isLocked } from './locks.js';
import { openSocket } from './socket.js';
import { createStorage } from './storage.js';

/** The engine on the browser's own network, storage and locks. */
export function createEngine(openChannel: OpenChannel, protocols: () => Protocol[], hasUnsent?: () => void): Engine {
  return new Engine({
    clock: systemClock,
    storage: createStorage(),
    fetch: (url, init) => fetch(url, init),
    openSocket,
    origin,
    isOnline: () => navigator.onLine,
    tryLock: createTryLock(),
    isLocked,
    openChannel,
    protocols,
    signatures: builtInSignatures,
    hasUnsent,
  });
}
