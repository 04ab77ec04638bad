import { isObject, type Json } from '../../model/json.js';
import { textOf } from '../../model/parts.js';
import { decoder, finishCalls, wireId } from '../common/decoding.js';
import { idOf, list, object, objects, path, string, urlAt } from '../common/wire.js';
import type { Context, Protocol, Request } from '../protocol.js';
import { writeApproval } from './cards.js';
import { readLiveEvent } from './live.js';
import { isSnapshot, isTypical } from './signature.js';
import { pastTurns, readSnapshot } from './snapshot.js';
import type { State } from './state.js';

/** What follows the API's base in the endpoint: its last `/agent/{id}/…`, else `/agent/…`, else its last segment. */
const AFTER_BASE = /\/agent\/(?!.*\/agent\/[^/]+\/.).*|\/[^/]*$/;

function api({ endpoint }: Context<State>, tail: string): string {
  return urlAt(endpoint, tail, {}, AFTER_BASE);
}

function cancellation(url: string, body?: Json): Request<State> {
  return { url, method: 'POST', body, repeatable: true };
}

function cancelMessage(context: Context<State>, messageId: string, url?: string): Request<State> {
  const body = { conversation_id: context.conversationId, message_id: messageId };
  return cancellation(url ?? api(context, '/cancel/conversation-message'), body);
}

function conversationStream(context: Context<State>): Request<State> {
  return { url: context.route('resume') ?? api(context, path`/conversations/${context.conversationId}/stream`) };
}

export const agentflow: Protocol<State> = {
  name: 'agentflow',
  resumes: 'snapshot',
  deduplicates: true,
  cancelsCalls: true,

  send: ({ endpoint, body, user, conversationId, messageId, operations }) => ({
    url: endpoint,
    body: {
      verbose: operations || undefined,
      ...body,
      message: textOf(user?.parts),
      conversation_id: conversationId,
      message_id: messageId,
      stream: true,
    },
  }),

  ...decoder<State>({
    typical: isTypical,
    read(data, out, frame) {
      if (data.type === 'conversation_stream_complete') {
        if (!out.state.recovered) return out.gone();
        finishCalls(out);
        return out.end();
      }
      if (isSnapshot(data) && !isObject(data.content)) return 'malformed';
      if (!out.state.artifacts) out.remember({ artifacts: frame.previous.artifacts });
      return isSnapshot(data) ? readSnapshot(object(data.content), out, frame) : readLiveEvent(data, out);
    },
  }),

  resume: conversationStream,

  history(context) {
    const url = context.route('history');
    return url ? { url } : conversationStream(context);
  },

  readHistory(reply) {
    const snapshot = object(object(reply).content ?? reply);
    return Array.isArray(snapshot.messages) ? { turns: pastTurns(snapshot) } : undefined;
  },

  cancel(context, callId) {
    const id = callId ?? context.state.root;
    const route = context.route('cancel', id);
    // A route without `{id}` would stop the whole run, and one with it is of no use until the id is known.
    const takesId = context.route('cancel', 'a') !== context.route('cancel', 'b');
    if (id && (takesId || !route || callId)) {
      return cancellation((takesId && route) || api(context, path`/cancel/${id}`));
    }
    const request: Request<State> = {
      ...cancelMessage(context, context.messageId, takesId ? undefined : route),
      patient: true,
      read: (reply) => (object(reply).success === false ? request : undefined),
    };
    return request;
  },

  cancelTarget(context, target) {
    if (target === 'all') return cancellation(api(context, '/cancel/all'));
    if ('message' in target) return cancelMessage(context, target.message);
    if ('call' in target) return cancellation(api(context, path`/cancel/${target.call}`));
    const tail = 'run' in target ? path`/cancel/run/${target.run}` : path`/cancel/background-task/${target.task}`;
    return cancellation(api(context, tail));
  },

  activeCalls: (context) => ({
    url: api(context, '/cancel/active-calls'),
    ids: (reply) => list(object(reply).active_calls).flatMap((call) => idOf(call) ?? []),
  }),

  direct: (_, { url, input, idempotencyKey }) => ({
    url,
    body: { stream: true, ...input, idempotency_key: idempotencyKey },
  }),

  respond(context, decided) {
    const part = decided[0]!;
    const id = wireId(part);
    return {
      url: context.route(part.type, id) ?? api(context, path`/${part.type}s/${id}/respond`),
      body: part.type === 'approval' ? { decision: part.status, reason: part.reason } : { answer: part.answer },
    };
  },

  lookup(context, name, id = '') {
    if (name === 'approvals') {
      return {
        url: api(context, '/approvals/pending'),
        // A run that waits for an approval stands still.
        afterQuiet: 1000,
        read(reply, out) {
          // The list holds the approvals of all this person's conversations.
          for (const item of objects(object(reply).approvals)) {
            const isOurs =
              (item.conversation_id ?? context.conversationId) === context.conversationId &&
              (item.message_id ?? context.messageId) === context.messageId;
            if (isOurs) writeApproval(out, 'required', item);
          }
        },
      };
    }
    const key = wireId({ id });
    return {
      url: context.route('artifact', key) ?? api(context, path`/artifacts/${key}`),
      read(reply, out) {
        const { content = reply, title } = object(reply);
        const replaced = ['partial', 'progress', 'error'];
        out.update({ id, type: 'artifact', status: 'done', title: string(title), content }, replaced);
      },
      failed: (error, out) => out.update({ id, type: 'artifact', status: 'error', error }),
    };
  },
};
