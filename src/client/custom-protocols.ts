import { checkProtocol, type Protocol } from '../protocols/protocol.js';

export const customProtocols = new Map<string, Protocol>();

/** Chats that wait for a protocol, which a host may register after they have started. */
export const protocolWatchers = new Set<() => void>();

/** Adds a protocol to this page. Register it in the worker too, or its chats run in the page. */
export function registerProtocol<State extends object>(protocol: Protocol<State>): void {
  customProtocols.set(protocol?.name, checkProtocol(protocol));
  for (const watcher of [...protocolWatchers]) watcher();
}
