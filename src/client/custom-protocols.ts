import { AgentChatError } from '../model/problem.js';
import type { Protocol } from '../protocols/protocol.js';

export const customProtocols = new Map<string, Protocol>();

/** Chats that wait for a protocol, which a host may register after they have started. */
export const protocolWatchers = new Set<() => void>();

/** Adds a protocol to this page. Register it in the worker too, or its chats run in the page. */
export function registerProtocol<State extends object>(protocol: Protocol<State>): void {
  if (typeof protocol?.name !== 'string' || !protocol.send || !protocol.decode) {
    throw new AgentChatError('config', 'registerProtocol needs an object with name, send and decode.');
  }
  customProtocols.set(protocol.name, protocol as unknown as Protocol);
  for (const watcher of [...protocolWatchers]) watcher();
}
