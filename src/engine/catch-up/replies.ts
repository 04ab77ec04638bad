// Tells the steps of one answer from the messages that came after it. A history lists both as answers in a row.
import type { PastReply, PastTurn, Turn } from '../../model/conversation.js';
import { isPending, textOf, type Part } from '../../model/parts.js';
import { isUnasked } from '../../model/unasked.js';

/** A history and a stream may space the same words differently. */
export function wordsOf(parts: readonly Part[] | undefined): string {
  return textOf(parts).replace(/\s+/g, '');
}

/** How many of the replies this browser has seen as the turn's answer. In doubt it is all, so that nothing doubles. */
function countStreamed(replies: PastReply[], { user, answer, run }: Turn): number {
  if (user?.status === 'done' && !answer && !run) return 0;
  if (answer?.status !== 'done') return replies.length;
  const shown = wordsOf(answer.parts);
  const last = replies.findLastIndex(({ parts }) => wordsOf(parts) && shown.endsWith(wordsOf(parts)));
  return last < 0 ? replies.length : last + 1;
}

function countOwn({ id, user, replies = [] }: PastTurn, stored: Map<string, Turn>, isListening: boolean): number {
  const turn = stored.get(id);
  const standsAlone = (reply: PastReply): boolean => {
    const copy = stored.get(reply.id);
    return !!reply.author || (!!user && !!copy && isUnasked(copy));
  };
  // `routes.live` will bring them again, and finds each only by its own id.
  const unseen = isListening ? 1 : replies.length;
  const most = turn ? countStreamed(replies, turn) : unseen;
  const firstAlone = replies.findIndex(standsAlone);
  return firstAlone < 0 ? most : Math.min(most, firstAlone);
}

/** The answer that these replies make, with what the history has beside its messages, such as artifacts. */
function answerOf(own: PastReply[], { answer = [], replies = [] }: PastTurn): Part[] | undefined {
  const isProse = (part: Part): boolean => part.type === 'text' || part.type === 'reasoning';
  const inReplies = new Set(replies.flatMap(({ parts }) => parts.map(({ id }) => id)));
  const beside = answer.filter((part) => !isProse(part) && !inReplies.has(part.id));
  // Each reply has counted its texts from the start.
  const parts = own.flatMap(({ parts }, index) =>
    parts.map((part) => (index && isProse(part) ? { ...part, id: `${part.id}-${index}` } : part)),
  );
  return parts.length || beside.length ? [...parts, ...beside] : undefined;
}

function separate(past: PastTurn, count: number): PastTurn[] {
  const { replies = [] } = past;
  // A run that waits for a person goes on in the turn of its question.
  const isWaiting = replies.slice(count).some(({ parts }) => parts.some(isPending));
  if (count >= replies.length || isWaiting) return [past];
  const own = replies.slice(0, count);
  const later = replies.slice(count).filter(({ parts }) => parts.length);
  const alone = later.map(({ parts, ...reply }): PastTurn => ({ ...reply, answer: parts }));
  if (!past.user && !count) return alone;
  const state = count ? { ...past.state, ...own.at(-1)!.state } : undefined;
  return [{ ...past, answer: answerOf(own, past), state, replies: own }, ...alone];
}

/** The history, with a turn of its own for each message that is no part of an answer. */
export function withSeparateReplies(history: PastTurn[], turns: readonly Turn[], isListening: boolean): PastTurn[] {
  const stored = new Map(turns.map((turn) => [turn.id, turn]));
  return history.flatMap((past) => separate(past, countOwn(past, stored, isListening)));
}
