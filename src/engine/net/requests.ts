// Has a protocol build its requests.
import type { Config, Routes } from '../../model/config.js';
import type { Turn } from '../../model/conversation.js';
import { isPageCall } from '../../model/page-calls.js';
import { AgentChatError } from '../../model/problem.js';
import { withDataInText } from '../../model/sent-data.js';
import { encodeId } from '../../model/url.js';
import type { Context, Protocol, Request } from '../../protocols/protocol.js';
import { answerOf, historyOf } from '../turn/earlier-turns.js';

/** What the page gave for the turn's next request, and the results that this delivers. */
function pageFieldsOf(config: Config, turn?: Turn): Pick<Context, 'tools' | 'context' | 'results'> {
  const { tools = [], context } = config.offer ?? {};
  const attached = turn?.user?.parts.find((part) => part.type === 'context')?.data;
  const results =
    turn &&
    answerOf(turn)
      ?.parts.filter(isPageCall)
      .filter(({ id }) => turn.run?.decisions?.includes(id));
  return {
    tools,
    context: turn?.run?.decisions ? (context ?? attached) : (attached ?? context),
    results: results ?? [],
  };
}

export function contextOf(
  config: Config,
  conversationId: string,
  turns: readonly Turn[] = [],
  turn?: Turn,
  serverConversationId?: string,
): Context {
  const messageId = turn?.id ?? '';
  return {
    endpoint: config.endpoint,
    body: config.body,
    operations: config.operations,
    userId: config.user,
    conversationId,
    serverConversationId,
    messageId,
    user: withDataInText(turn?.user),
    answer: turn && answerOf(turn),
    isShrunk: !!(turn?.leavesOut ?? turn?.shortens),
    state: turn?.state ?? {},
    shown: turn?.state ?? {},
    history: historyOf(turns, turn).map((earlier) => ({ ...earlier, user: withDataInText(earlier.user) })),
    cursor: turn?.run?.cursor,
    regenerate: !!turn?.run?.regeneration,
    isRetry: turn?.run?.retried,
    ...pageFieldsOf(config, turn),
    route(name: keyof Routes, id = '') {
      const values = { conversationId: serverConversationId ?? conversationId, messageId, id };
      const fill = (_: string, key: keyof typeof values): string => encodeId(values[key]);
      return config.routes[name]?.replace(/\{(conversationId|messageId|id)\}/g, fill);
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

export function urlOf(request: Request, config: Config): URL {
  return new URL(request.url, config.endpoint);
}

export function assertTrusted({ origin }: URL, config: Config): void {
  const known = [config.endpoint, ...Object.values(config.routes)];
  if (known.some((url) => url.startsWith(`${origin}/`))) return;
  const remedy = 'Requests go only to the origins of endpoint and routes.';
  throw new AgentChatError('config', `A request to ${origin} was not made. ${remedy}`);
}

export function socketRefusal(): AgentChatError {
  const remedy = 'Only the requests of send, respond and resume can have socket.';
  return new AgentChatError('config', `A request was not made on a WebSocket. ${remedy}`);
}

/** Header values are bytes. An id can be any text. */
export function asHeaderValue(text: string): string {
  return [...new TextEncoder().encode(text)].map((byte) => String.fromCharCode(byte)).join('');
}
