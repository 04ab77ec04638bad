import type { Message, Turn } from '../../model/conversation.js';
import { stateOfPart } from '../../model/part-state.js';
import type { Part } from '../../model/parts.js';
import { isRemark } from '../../model/unasked.js';

/** Where in the conversation a part is drawn. */
export interface Seat {
  turnId: string;
  message: Message;
  /** Nobody has written since. */
  isLatest: boolean;
}

/** The last turn in which somebody says something. */
export function latestOf(turns: readonly Turn[]): Turn | undefined {
  return turns.findLast((turn) => !isRemark(turn));
}

/** Tells a part from all others in the conversation. The versions of an answer differ only in their time. */
export function keyOfPart({ message }: Seat, part: Part): string {
  return JSON.stringify([message.id, message.createdAt, part.id]);
}

/** All of a seat that the view of this part depends on. */
export function inputsOf({ message, isLatest }: Seat, part: Part): unknown[] {
  return [message.id, message.createdAt, stateOfPart(message, part.id)?.at, isLatest];
}
