import type { OpenChannel } from '../engine/wire/broadcasts.js';
import type { Command, Reply } from '../engine/wire/commands.js';
import type { Protocol } from '../protocols/protocol.js';
import { builtInProtocols } from '../protocols/registry.js';
import { relay } from '../relay/protocol.js';
import { createEngine } from './engine.js';

/** Runs an engine in the page, and returns the way to command it. */
export function startPageEngine(
  openChannel: OpenChannel,
  customProtocols: ReadonlyMap<string, Protocol>,
): (command: Command) => Promise<Reply> {
  const engine = createEngine(openChannel, () => [...builtInProtocols, relay, ...customProtocols.values()]);
  // A cached page must not keep its lock, its stream or its channel.
  addEventListener('pagehide', () => engine.suspend());
  // Copies, as a worker's port would make: the engine changes its turns in place.
  return async (command) => structuredClone(await engine.handle(structuredClone(command)));
}
