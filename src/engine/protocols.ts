import type { Config } from '../model/config.js';
import { AgentChatError } from '../model/problem.js';
import { RELAY } from '../model/relay.js';
import { DEFAULT_PROTOCOL } from '../protocols/names.js';
import type { Protocol } from '../protocols/protocol.js';
import type { Environment } from './wire/environment.js';

/** A registered protocol takes the place of a built-in one of its name. */
export function findProtocol(env: Environment, config: Config): Protocol | undefined {
  const protocols = env.protocols();
  const name = config.protocol ?? protocols[0]?.name;
  const named = protocols.findLast((protocol) => protocol.name === name);
  return named?.variantFor?.(config.routes) ?? named;
}

/** A worker with one protocol takes that one for the default, which holds only for the pages that chose this worker. */
export function speaksForCertain(env: Environment, config: Config): boolean {
  return !!findProtocol(env, { ...config, protocol: config.protocol ?? DEFAULT_PROTOCOL });
}

export function protocolOf(env: Environment, config: Config): Protocol {
  const protocol = findProtocol(env, config);
  if (protocol) return protocol;
  const names = env.protocols().flatMap(({ name }) => (name === RELAY ? [] : name));
  const remedy = `Set protocol to one of ${names.join(', ')}, or use a worker that has it: registerProtocol adds your own.`;
  throw new AgentChatError('config', `The protocol "${config.protocol}" is unknown. ${remedy}`);
}

export function unsupported(protocol: Protocol, what: string, remedy = 'Use a protocol that can.'): AgentChatError {
  return new AgentChatError('unsupported', `The protocol "${protocol.name}" cannot ${what}. ${remedy}`);
}
