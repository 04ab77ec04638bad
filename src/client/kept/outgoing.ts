import { recall, remember } from '../memory.js';
import { findKept, keyOf, type Place } from './place.js';
import { objectIn } from './text.js';

/** What follows the conversation in the key. Then comes the message's id. */
export const OUTGOING = 'outgoing ';

/** The option of `send` by which a view gives the message its id. */
export const MESSAGE_ID = Symbol('messageId');

/** A message between the composer and the store. If its page goes, the next one tells by the id where it is. */
export interface Outgoing {
  place: Place;
  id: string;
  text: string;
  /** Its files, which the draft lists until the message is stored. */
  fileIds: string[];
  at: number;
  /** It is on its way back to the composer: it was refused, or is being withdrawn. */
  isReturning: boolean;
}

const keyOfMessage = ({ place, id }: Outgoing): string => keyOf(place) + OUTGOING + id;

export function keepOutgoing(message: Outgoing): void {
  const { text, fileIds, at, isReturning } = message;
  remember('local', keyOfMessage(message), JSON.stringify({ text, fileIds, at, isReturning }));
}

/** Marks a message as refused, unless it was erased meanwhile. */
export function returnOutgoing(message: Outgoing): void {
  if (recall('local', keyOfMessage(message))) keepOutgoing({ ...message, isReturning: true });
}

export function forgetOutgoing(message: Outgoing): void {
  remember('local', keyOfMessage(message), undefined);
}

/** Oldest first. */
export function outgoingOf(place: Place): Outgoing[] {
  const messages = findKept(keyOf(place), OUTGOING).flatMap(({ key, rest: id }): Outgoing[] => {
    const { text, fileIds, at, isReturning } = objectIn(recall('local', key));
    if (typeof text !== 'string' || !Array.isArray(fileIds)) return [];
    const ids = fileIds.filter((fileId) => typeof fileId === 'string');
    return [{ place, id, text, fileIds: ids, at: Number(at), isReturning: !!isReturning }];
  });
  return messages.sort((one, other) => one.at - other.at);
}
