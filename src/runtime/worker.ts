import type { Engine } from '../engine/engine.js';
import { openBroadcastChannel } from '../engine/wire/broadcasts.js';
import type { Command } from '../engine/wire/commands.js';
import { checkProtocol, type Protocol } from '../protocols/protocol.js';
import { createEngine } from './engine.js';

export type { Context, Frame, Protocol, Request } from '../protocols/protocol.js';
export type { Writer } from '../model/writer.js';

/** A protocol, whatever state it keeps. */
export type AnyProtocol = Pick<Protocol, 'name'>;

const customProtocols = new Map<string, Protocol>();

/** Adds a protocol to this worker. Call it while the worker's script first runs. */
export function registerProtocol<State extends object>(protocol: Protocol<State>): void {
  customProtocols.set(protocol?.name, checkProtocol(protocol));
}

/** An engine for a worker, and the way to answer a page's message with it. */
export function startWorkerEngine(
  builtIn: readonly AnyProtocol[],
  hasUnsent: () => void,
): {
  engine: Engine;
  answer: (event: { data: unknown; ports: readonly MessagePort[] }) => Promise<void>;
} {
  const protocols = (): Protocol[] => [...(builtIn as Protocol[]), ...customProtocols.values()];
  const engine = createEngine(openBroadcastChannel, protocols, hasUnsent);
  return {
    engine,
    async answer({ data, ports: [port] }) {
      const reply = await engine.handle(data as Command);
      port?.postMessage(reply);
      port?.close();
    },
  };
}
