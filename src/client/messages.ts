import type { View } from '../engine/wire/view.js';
import { activeTurn, type Message, type MessageStatus, type Turn } from '../model/conversation.js';
import { defined, isEqual } from '../model/json.js';
import { nextCall } from '../model/page-calls.js';
import type { Part, Usage } from '../model/parts.js';
import { AgentChatError, type Problem } from '../model/problem.js';
import { stateOf } from '../model/turn-state.js';
import type { Author } from '../model/unasked.js';

export type ChatStatus = 'idle' | 'sending' | 'streaming' | 'waiting' | 'reconnecting' | 'offline';

export type ChatPart = { type: 'text'; text: string } | Exclude<Part, { type: 'text' }>;

/** One of `messages`. Treat it as read-only: a message that changes is a new object. */
export interface ChatMessage {
  id: string;
  role: 'user' | 'assistant';
  status: MessageStatus;
  parts: ChatPart[];
  /** Milliseconds since the epoch. */
  createdAt: number;
  /** Why the message is `failed` or `interrupted`. */
  error?: Problem;
  usage?: Usage;
  /** When the server last said that it is still working on this answer, in milliseconds since the epoch. */
  heartbeatAt?: number;
  /** Who wrote it, if not the agent. */
  author?: Author;
  /** Which of its versions this is, counted from 0, if it has more than one. */
  version?: { index: number; count: number };
  /** The id that the server gave the answer, where its protocol has one. */
  serverId?: string;
}

type Placing = Pick<ChatMessage, 'version' | 'serverId'>;

const projections = new WeakMap<Message, { placing: Placing; projected: ChatMessage }>();

/** What the turn knows of one of its messages. */
function placingOf({ versions, state }: Turn, { role }: Message): Placing {
  const edit = versions?.edits[versions.shown];
  const { shown: index = 0 } = (role === 'user' ? versions : edit) ?? {};
  const { length: count = 1 } = (role === 'user' ? versions?.edits : edit?.answers) ?? {};
  const serverId = role === 'assistant' && typeof state.serverId === 'string' ? state.serverId : undefined;
  return defined({ version: count > 1 ? { index, count } : undefined, serverId });
}

export function toChatMessage(turn: Turn, message: Message): ChatMessage {
  const placing = placingOf(turn, message);
  const known = projections.get(message);
  if (known && isEqual(known.placing, placing)) return known.projected;
  const parts = message.parts.map((part) => (part.type === 'text' ? { type: part.type, text: part.text } : part));
  const projected = { ...message, ...placing, parts };
  for (const key of ['error', 'usage', 'heartbeatAt', 'author'] as const) if (!projected[key]) delete projected[key];
  delete projected.partStates;
  projections.set(message, { placing, projected });
  return projected;
}

export function messagesOf(turns: readonly Turn[]): ChatMessage[] {
  return turns.flatMap((turn) =>
    [turn.user, turn.answer].flatMap((message) => (message ? toChatMessage(turn, message) : [])),
  );
}

export function turnWithMessage(turns: readonly Turn[], messageId: string): Turn {
  const turn = turns.findLast(({ id, answer }) => id === messageId || answer?.id === messageId);
  if (turn) return turn;
  throw new AgentChatError('config', `No message has the id "${messageId}". Pass the id of one of messages.`);
}

export function statusOf(view: View | undefined): ChatStatus {
  if (!view) return 'idle';
  const { busy, phase } = view.head;
  const turn = activeTurn(view.turns);
  if (busy && phase === 'offline') return 'offline';
  if (!turn) return 'idle';
  if (nextCall(turn)?.page.isOffline) return 'offline';
  if (busy && phase === 'reconnecting') return 'reconnecting';
  if (turn.answer?.status === 'waiting') return 'waiting';
  const state = stateOf(turn);
  return state === 'open' || state === 'closing' ? 'streaming' : 'sending';
}
