import './listen.js';

export { registerProtocol } from '../src/runtime/worker.js';
export type { Context, Frame, Protocol, Request, Writer } from '../src/runtime/worker.js';
