// What a server, or the host's script, adds to a conversation with no request. Each is a settled turn that has only
// an answer, which is how the earlier releases show it too.
import type { Message, Turn } from './conversation.js';
import { isObject, type Json } from './json.js';

/** Who wrote a message, if not the agent. */
export interface Author {
  name: string;
  /** The URL of a picture. */
  avatar?: string;
}

/** The ids of the one part of a notice and of a handoff. */
export const NOTICE = 'notice';
export const HANDOFF = 'handoff';

export function isUnasked(turn: Turn): turn is Turn & { answer: Message } {
  return !turn.user && !turn.direct && !!turn.answer;
}

/** A notice or a handoff: a line about the conversation, which nobody said and no model gets. */
export function isRemark(turn: Turn): boolean {
  const id = turn.answer?.parts[0]?.id;
  return isUnasked(turn) && (id === NOTICE || id === HANDOFF);
}

export function isUnaskedMessage(turn: Turn): turn is Turn & { answer: Message } {
  return isUnasked(turn) && !isRemark(turn);
}

/** The server took the message, and no answer belongs to it. */
export function isAcknowledged({ user, answer, run, sentAtRev }: Turn): boolean {
  return user?.status === 'done' && !!sentAtRev && !answer && !run;
}

/**
 * How many of the turns can have no other version. A new version hides all that follows it and asks again, which
 * would take away what a person wrote, or tell them the same thing twice.
 */
export function countFixed(turns: readonly Turn[], person: Author | undefined): number {
  if (person) return turns.length;
  return turns.findLastIndex((turn) => isUnasked(turn) || isAcknowledged(turn)) + 1;
}

/** An author as a server gives one. Anything without a name is none. */
export function toAuthor(value: Json | undefined, base?: string): Author | undefined {
  if (!isObject(value) || typeof value.name !== 'string' || !value.name.trim()) return undefined;
  const { name, avatar } = value;
  const hasAvatar = typeof avatar === 'string' && avatar !== '' && URL.canParse(avatar, base);
  return hasAvatar ? { name, avatar: new URL(avatar, base).href } : { name };
}
