// A model can change a picture that it has made only if it gets that back. Model APIs take pictures from the person
// alone, and the id of a generated one fails wherever the provider has not stored it.
import type { Message } from '../../model/conversation.js';
import { textOf, type Part } from '../../model/parts.js';
import type { HistoryTurn } from '../protocol.js';

const STAND_IN = '[The answer was a picture.]';
const INTRODUCTION = '[Attached first is the picture from your earlier answer.]';

interface Dialogue<State extends object> {
  history: HistoryTurn<State>[];
  user?: Message;
}

const isPicture = (part: Part): boolean => part.type === 'file' && !!part.mediaType?.startsWith('image/');

function withStandIn<State extends object>(turn: HistoryTurn<State>): HistoryTurn<State> {
  const { answer } = turn;
  if (!answer?.parts.some(isPicture) || textOf(answer.parts)) return turn;
  const standIn: Part = { id: `text:${answer.id}-picture`, type: 'text', text: STAND_IN };
  return { ...turn, answer: { ...answer, parts: [...answer.parts, standIn] } };
}

function withAttached(message: Message, pictures: Part[]): Message {
  const introduction: Part = { id: `text:${message.id}-picture`, type: 'text', text: `${INTRODUCTION}\n\n` };
  return { ...message, parts: [introduction, ...pictures, ...message.parts] };
}

/** Attaches the pictures of the last answer that has any to the message after it. Older ones would be megabytes each. */
export function withLatestPictures<State extends object>({ history, user }: Dialogue<State>): Dialogue<State> {
  const drawnAt = history.findLastIndex(({ answer }) => answer?.parts.some(isPicture));
  if (drawnAt < 0) return { history, user };
  const pictures = history[drawnAt]!.answer!.parts.filter(isPicture);
  const turns = history.map(withStandIn);
  const next = turns.find((turn, at) => at > drawnAt && turn.user);
  if (!next) return { history: turns, user: user && withAttached(user, pictures) };
  const carrier = { ...next, user: withAttached(next.user!, pictures) };
  return { history: turns.map((turn) => (turn === next ? carrier : turn)), user };
}
