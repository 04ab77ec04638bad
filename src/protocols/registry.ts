import type { Protocol } from './protocol.js';

/** The first is the default. */
export const builtInProtocols: Protocol[] = [];
