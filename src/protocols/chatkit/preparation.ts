// What goes before a message: a look at the thread where its state is in doubt, and the uploads.
import type { JsonObject } from '../../model/json.js';
import { textOf, type FilePart, type Part } from '../../model/parts.js';
import { AgentChatError } from '../../model/problem.js';
import { withTextFilesInline } from '../common/text-files.js';
import { asText, object, objects, string } from '../common/wire.js';
import type { Context, Request } from '../protocol.js';
import { operation } from './operation.js';
import type { Plan, State, ThreadWriter } from './state.js';
import { isUserMessage, listItems, textOfMessage, threadOf } from './thread.js';

/** The form of the ids that the chat makes. Any other came from the host or the server's list, and may be a thread's. */
const OWN_ID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

/** A file of text goes as words, which every server takes. */
export function partsToSend({ user }: Context<State>): Part[] {
  return withTextFilesInline(user?.parts ?? []);
}

function isInDoubt(context: Context<State>): boolean {
  return threadOf(context) ? !!context.isRetry || context.regenerate : !OWN_ID.test(context.conversationId);
}

/** What the request is to do. A plan counts only for the attempt that has just looked at the thread. */
export function planOf(context: Context<State>): Plan | undefined {
  return isInDoubt(context) ? context.shown.plan : undefined;
}

/** The server gives a message its id, so one whose reply was lost is known only by its words. */
function isOwnMessage(item: JsonObject, context: Context<State>): boolean {
  const { shown, history, isRetry } = context;
  if (shown.asked) return item.id === shown.asked;
  const isOfEarlierTurn = history.some(({ state }) => state.asked === item.id);
  return !!isRetry && !isOfEarlierTurn && textOfMessage(item) === textOf(partsToSend(context));
}

/** `items` are the thread's latest, newest first. */
function choosePlan(items: JsonObject[], context: Context<State>): State {
  if (!items.length) return { plan: 'create' };
  if (context.answer && items[0]!.status === 'pending') return { plan: 'reply' };
  // A repeat deletes all that follows the message, which must not be another turn.
  const latest = items.find(isUserMessage);
  return latest && isOwnMessage(latest, context) ? { plan: 'repeat', asked: asText(latest.id) } : { plan: 'add' };
}

function lookAtThread(context: Context<State>): Request<State> {
  function follow(items: JsonObject[], out: ThreadWriter): Request<State> | undefined {
    out.remember(choosePlan(items, context));
    out.identifyConversation(string(items[0]?.thread_id));
    return out.state.plan === 'repeat' ? undefined : nextUpload(context, out.state.uploads);
  }
  return {
    ...listItems(context, { order: 'desc' }),
    read(reply, out) {
      const { data } = object(reply);
      if (!Array.isArray(data)) throw misshapen('items.list', 'data');
      return follow(objects(data), out);
    },
    ifMissing: (out) => follow([], out),
  };
}

function misshapen(type: string, field: string): AgentChatError {
  return new AgentChatError('http', `The reply to ${type} has no ${field}. Check that endpoint is a ChatKit server.`);
}

function sizeOf({ url = '' }: FilePart): number {
  const end = url.indexOf('=', url.length - 2);
  const digits = (end < 0 ? url.length : end) - url.indexOf(',') - 1;
  return Math.floor((digits * 3) / 4);
}

/** Announces the first file that the server lacks, and sends it to where the server says. */
function nextUpload(context: Context<State>, uploads: string[] = []): Request<State> | undefined {
  // With an answer, the request carries a result and not the message.
  if (context.answer) return undefined;
  const file = partsToSend(context).filter((part) => part.type === 'file')[uploads.length];
  if (!file) return undefined;
  const params = { name: file.name ?? 'file', size: sizeOf(file), mime_type: file.mediaType };
  return {
    ...operation(context, 'attachments.create', params),
    read(reply) {
      const id = string(object(reply).id);
      const { url, method, headers } = object(object(reply).upload_descriptor);
      if (!id || typeof url !== 'string') throw misshapen('attachments.create', id ? 'upload_descriptor' : 'id');
      return {
        url,
        method: method === 'PUT' ? 'PUT' : 'POST',
        headers: Object.fromEntries(Object.entries(object(headers)).map(([name, value]) => [name, asText(value)])),
        file,
        read(_, out) {
          out.remember({ uploads: [...uploads, id] });
          return nextUpload(context, out.state.uploads);
        },
      };
    },
  };
}

export function prepare(context: Context<State>): Request<State> | undefined {
  return isInDoubt(context) ? lookAtThread(context) : nextUpload(context, context.shown.uploads);
}
