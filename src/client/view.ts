import type { Commit, View } from '../engine/messages.js';
import { apply, draftOf } from '../model/change.js';
import { activeTurn, type Message, type MessageStatus, type Turn } from '../model/conversation.js';
import { isEqual } from '../model/json.js';
import type { Part, Usage } from '../model/parts.js';
import type { Problem } from '../model/problem.js';

export type ChatStatus = 'idle' | 'sending' | 'streaming' | 'waiting' | 'reconnecting' | 'offline';

export type ChatPart = { type: 'text'; text: string } | Exclude<Part, { type: 'text' }>;

/** A message as programs see it. Treat it as read-only: a message that changes is a new object. */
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
  /** When the server last said that a detached run was alive, in milliseconds since the epoch. */
  heartbeatAt?: number;
}

const projections = new WeakMap<Message, ChatMessage>();

export function toChatMessage(message: Message): ChatMessage {
  let projected = projections.get(message);
  if (!projected) {
    const parts = message.parts.map((part) => (part.type === 'text' ? { type: part.type, text: part.text } : part));
    projected = { ...message, parts };
    for (const key of ['error', 'usage', 'heartbeatAt'] as const) if (!projected[key]) delete projected[key];
    projections.set(message, projected);
  }
  return projected;
}

export function messagesOf(turns: readonly Turn[]): ChatMessage[] {
  return turns.flatMap(({ user, answer }) => [user, answer].filter((message) => !!message).map(toChatMessage));
}

export function statusOf(view: View | undefined): ChatStatus {
  const live = view && activeTurn(view.turns);
  const phase = view?.head.phase;
  if (view?.head.busy && (phase === 'offline' || (live && phase === 'reconnecting'))) return phase;
  if (!live) return 'idle';
  if (live.answer?.status === 'waiting') return 'waiting';
  return live.run.step === 'open' ? 'streaming' : 'sending';
}

/** The view after a commit. Turns that it does not touch keep their identity. */
export function withCommit(view: View, { head, edits }: Commit): View {
  const turns = [...view.turns];
  for (const { id, turn, changes } of edits) {
    const at = turns.findLastIndex((known) => known.id === id);
    if (turn) turns[at < 0 ? turns.length : at] = turn;
    else if (at < 0) continue;
    else if (!changes) turns.splice(at, 1);
    else {
      const draft = (turns[at] = draftOf(turns[at]!));
      for (const change of changes) apply(draft, change);
    }
  }
  return { ...view, head, turns };
}

/** A freshly read view, with the old objects for turns that did not change. */
export function withSameTurns(view: View, old: View | undefined): View {
  const known = new Map(old?.turns.map((turn) => [turn.id, turn]));
  return { ...view, turns: view.turns.map((turn) => (isEqual(known.get(turn.id), turn) ? known.get(turn.id)! : turn)) };
}
