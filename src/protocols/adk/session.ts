// Which session a conversation is, and the turns that it holds.
import type { PastTurn } from '../../model/conversation.js';
import type { Json, JsonObject } from '../../model/json.js';
import type { Part } from '../../model/parts.js';
import { scratch } from '../common/decoding.js';
import { withWaitingEnd } from '../common/past-runs.js';
import { asText, object, objects, string, time } from '../common/wire.js';
import type { Context } from '../protocol.js';
import { fileOf } from './content.js';
import { readClose, readEvent } from './events.js';
import type { State } from './state.js';

export function sessionOf(context: Context<State>): { user: string; session: string } {
  const { body, history, shown, userId, conversationId, serverConversationId } = context;
  const known = shown.session ? shown : history.findLast(({ state }) => state.session)?.state;
  return {
    // ADK shares state and memory among a user's sessions, so visitors with no name must not be one user.
    user: known?.user ?? string(body.userId, body.user_id, userId) ?? conversationId,
    session: serverConversationId ?? known?.session ?? conversationId,
  };
}

/** It is empty for a reply to a call. */
function messageOf({ author, content }: JsonObject): Part[] {
  const parts = author === 'user' ? objects(object(content).parts) : [];
  const text = parts.map((part) => string(part.text) ?? '').join('');
  const files = parts.flatMap((part) => fileOf(part) ?? []).map((file, index) => ({ ...file, id: `file:${index}` }));
  return text ? [{ id: 'text', type: 'text', text }, ...files] : files;
}

const idOfMessage = ({ id, customMetadata }: JsonObject): string => asText(object(customMetadata).message_id ?? id);

/** The events of each turn. Retry sends a message again, and then only its last attempt counts. */
function byTurn(events: JsonObject[]): JsonObject[][] {
  const groups = new Map<string, JsonObject[]>();
  let group: JsonObject[] | undefined;
  for (const event of events) {
    if (!group || messageOf(event).length) groups.set(idOfMessage(event), (group = []));
    group.push(event);
  }
  return [...groups.values()];
}

function turnOf(events: JsonObject[], session: State): PastTurn {
  const first = events[0]!;
  const user = messageOf(first);
  const out = scratch<State>();
  out.remember(session);
  for (const event of user.length ? events.slice(1) : events) readEvent(event, out);
  readClose(out);
  const wasAborted = out.state.finish?.reason === 'INVOCATION_ABORTED';
  const isUnanswered = events.length === 1 && user.length > 0;
  const status = wasAborted ? 'interrupted' : (out.signals.ending?.status ?? 'interrupted');
  return {
    id: idOfMessage(first),
    user: user.length ? user : undefined,
    answer: isUnanswered ? undefined : [...out.parts],
    status: isUnanswered ? undefined : status,
    createdAt: time(first.timestamp),
    state: out.state as JsonObject,
  };
}

export function readSession(reply: Json, context: Context<State>): { turns: PastTurn[] } | undefined {
  const { id, userId, state, events } = object(reply);
  if (!Array.isArray(events)) return undefined;
  const session = { user: string(userId), session: string(id), hasContext: !!object(state).page_context };
  const turns = byTurn(objects(events)).map((group) => turnOf(group, session));
  const shown = turns.filter(({ user, answer }) => user ?? answer?.some((part) => !('internal' in part)));
  return { turns: withWaitingEnd(shown, context) };
}
