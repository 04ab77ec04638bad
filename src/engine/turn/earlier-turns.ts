import type { Message, Turn } from '../../model/conversation.js';

export function hasOutput(answer: Message | undefined): answer is Message {
  return !!answer?.parts.some((part) => part.type !== 'data' || !part.internal);
}

/** A server can refuse a message inside a stream that began with 200. */
export function failedAtOnce({ answer }: Turn): boolean {
  return answer?.status === 'failed' && !hasOutput(answer);
}

/** The turns before this one that the server took. */
export function turnsBefore(turns: readonly Turn[], turn: Turn | undefined): Turn[] {
  const wasTaken = ({ user, answer, direct }: Turn): boolean => !direct && (!!answer || user?.status === 'done');
  return turns.filter((other) => other.order < (turn?.order ?? Infinity) && wasTaken(other));
}
