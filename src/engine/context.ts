import type { Config, Routes } from '../model/config.js';
import type { Turn } from '../model/conversation.js';
import { AgentChatError } from '../model/problem.js';
import { encodeId } from '../model/url.js';
import type { Context, Protocol, Request } from '../protocols/protocol.js';
import type { Environment } from './environment.js';

export function findProtocol(env: Environment, { protocol: name }: Config): Protocol | undefined {
  const protocols = env.protocols();
  return protocols.findLast((protocol) => protocol.name === (name ?? protocols[0]?.name));
}

export function protocolOf(env: Environment, config: Config): Protocol {
  const protocol = findProtocol(env, config);
  if (protocol) return protocol;
  const names = env.protocols().map(({ name }) => name);
  const remedy = `Set protocol to one of ${names.join(', ')}, or use a worker that has it: registerProtocol adds your own.`;
  throw new AgentChatError('config', `The protocol "${config.protocol}" is unknown. ${remedy}`);
}

export function unsupported(protocol: Protocol, what: string, remedy = 'Use a protocol that can.'): AgentChatError {
  return new AgentChatError('unsupported', `The protocol "${protocol.name}" cannot ${what}. ${remedy}`);
}

/** The turns before this one that the server took. */
export function turnsBefore(turns: readonly Turn[], turn: Turn | undefined): Turn[] {
  return turns.filter(
    ({ order, user, answer, direct }) =>
      order < (turn?.order ?? Infinity) && !direct && (answer ?? user?.status === 'done'),
  );
}

export function contextOf(config: Config, conversationId: string, turns: readonly Turn[] = [], turn?: Turn): Context {
  const messageId = turn?.id ?? '';
  return {
    endpoint: config.endpoint,
    body: config.body,
    operations: config.operations,
    conversationId,
    messageId,
    user: turn?.user,
    answer: turn?.answer,
    state: turn?.state ?? {},
    history: turnsBefore(turns, turn),
    cursor: turn?.run?.cursor,
    regenerate: !!turn?.run?.regeneration,
    route(name: keyof Routes, id = '') {
      const values = { conversationId, messageId, id };
      return config.routes[name]?.replace(/\{(conversationId|messageId|id)\}/g, (_, key: keyof typeof values) =>
        encodeId(values[key]),
      );
    },
  };
}

export function resumeRequest(protocol: Protocol, context: Context): Request | undefined {
  if ((protocol.resumes ?? 'none') === 'none') return undefined;
  if (protocol.resume) return protocol.resume(context);
  const url = context.route('resume');
  return url ? { url } : undefined;
}

export function cancelRequest(protocol: Protocol, context: Context, callId?: string): Request | undefined {
  if (protocol.cancel) return protocol.cancel(context, callId);
  const url = context.route('cancel', context.messageId);
  return url ? { url, body: { conversation_id: context.conversationId, message_id: context.messageId } } : undefined;
}
