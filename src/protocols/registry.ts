import { PROTOCOLS } from './generated/protocols.js';
import type { Protocol } from './protocol.js';

/** The first is the default. The engine stores each one's state as JSON, and hands it back to that protocol alone. */
export const builtInProtocols = Object.values(PROTOCOLS) as Protocol[];
