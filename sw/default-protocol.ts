// The entry of the default protocol's worker, which every visitor of a default set-up fetches. It is built without the
// parts of the engine that only other protocols use.
import type { Protocol } from '../src/runtime/worker.js';
import { listening } from './listen.js';

declare const AgentChat: { registerProtocol: typeof registerProtocol };

/** A custom protocol may need those parts, so the full worker takes over from the same folder. */
export function registerProtocol(protocol: Protocol): void {
  listening.abort();
  // An imported script has no other way to learn its own URL.
  const [start] = /http\S+\/agent-chat-sw(?=-)/.exec(new Error().stack!)!;
  importScripts(`${start}.js`);
  AgentChat.registerProtocol(protocol);
}
