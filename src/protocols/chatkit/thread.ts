// Which thread a conversation is, and what that holds.
import type { PastTurn } from '../../model/conversation.js';
import type { Json, JsonObject } from '../../model/json.js';
import type { Part } from '../../model/parts.js';
import { scratch } from '../common/decoding.js';
import { withWaitingEnd } from '../common/past-runs.js';
import { asText, object, objects, string, time } from '../common/wire.js';
import type { Context, Request } from '../protocol.js';
import { readItem } from './events.js';
import { operation } from './operation.js';
import type { State } from './state.js';

const PAGE_SIZE = 200;

/** The thread that the server has named. A conversation that came from its list has that in each turn. */
export function threadOf({ serverConversationId, shown, history }: Context<State>): string | undefined {
  return serverConversationId ?? shown.thread ?? history.findLast(({ state }) => state.thread)?.state.thread;
}

export const isUserMessage = ({ type }: JsonObject): boolean => type === 'user_message';

export function textOfMessage({ content }: JsonObject): string {
  return objects(content)
    .map(({ type, text }) => (type === 'input_tag' ? '@' : '') + asText(text))
    .join('');
}

function partsOfMessage(item: JsonObject): Part[] {
  const text = textOfMessage(item);
  const files = objects(item.attachments).map((file, index): Part => ({
    id: `file:${index}`,
    type: 'file',
    name: string(file.name),
    mediaType: string(file.mime_type),
    url: string(file.preview_url),
  }));
  return text ? [{ id: 'text', type: 'text', text }, ...files] : files;
}

export function listItems(context: Context<State>, params: JsonObject): Request<State> {
  const id = threadOf(context) ?? context.conversationId;
  return operation(context, 'items.list', { thread_id: id, limit: PAGE_SIZE, ...params });
}

/** A list of items for each turn. Each begins with the person's message, but the first may lack one. */
function byTurn(items: JsonObject[]): JsonObject[][] {
  const groups: JsonObject[][] = [];
  for (const item of items) {
    if (isUserMessage(item) || !groups.length) groups.push([]);
    groups.at(-1)!.push(item);
  }
  return groups;
}

function turnOf(items: JsonObject[], context: Context<State>): PastTurn {
  const first = items[0]!;
  const out = scratch<State>();
  out.remember({ thread: string(first.thread_id) });
  for (const item of items) readItem(out, item, 'done');
  const { asked, items: ids = [] } = out.state;
  const stored = [...context.history, context].find(({ state }) => asked && state.asked === asked);
  // The server saves what it had of a message when the connection broke, and does not mark it.
  const wasCut = stored?.state.open?.some((place) => stored.state.items?.[place] === ids.at(-1));
  return {
    id: stored?.user?.id ?? asText(first.id),
    user: isUserMessage(first) ? partsOfMessage(first) : undefined,
    answer: out.parts.length ? [...out.parts] : undefined,
    status: wasCut ? 'interrupted' : undefined,
    createdAt: time(first.created_at),
    state: out.state,
  };
}

export function readThread(
  reply: Json,
  context: Context<State>,
): { turns: PastTurn[]; next?: Request<State> } | undefined {
  const { data, has_more: hasMore } = object(reply);
  if (!Array.isArray(data)) return undefined;
  const groups = byTurn(objects(data));
  // The last turn may go on in the next page, which then starts with it.
  const whole = hasMore && groups.length > 1 ? groups.slice(0, -1) : groups;
  const turns = whole.map((items) => turnOf(items, context));
  const after = hasMore ? string(whole.at(-1)?.at(-1)?.id) : undefined;
  const next = after ? listItems(context, { order: 'asc', after }) : undefined;
  return { turns: withWaitingEnd(turns, context), next };
}
