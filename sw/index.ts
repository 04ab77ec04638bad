// The worker with every built-in protocol. Each protocol's folder has the entry of a lighter one.
import { builtInProtocols } from '../src/protocols/registry.js';
import { relay } from '../src/relay/protocol.js';
import { startWorker } from './start.js';

export { registerProtocol } from '../src/runtime/worker.js';
export type { Context, Frame, Protocol, Request, Writer } from '../src/runtime/worker.js';

startWorker([...builtInProtocols, relay]);
