// Checks what comes out of the store. A record that is not sound reads as nothing.
import { withoutIgnoredHold } from '../../compat/records.js';
import type { Turn } from '../../model/conversation.js';
import { isObject, type Json } from '../../model/json.js';
import type { Head } from '../wire/view.js';

/** The storage format. Every record carries it as `v`. */
export const FORMAT = 1;

export function isNewer(record: unknown): boolean {
  return isObject(record) && typeof record.v === 'number' && record.v > FORMAT;
}

export function toCurrent(record: unknown): string | undefined {
  return isObject(record) && record.v === FORMAT && typeof record.id === 'string' ? record.id : undefined;
}

export function toHead(record: unknown): Head | undefined {
  if (!isObject(record) || record.v !== FORMAT || !isObject(record.head)) return undefined;
  const { id, scope, rev } = record.head;
  const isSound = typeof id === 'string' && typeof scope === 'string' && Number.isInteger(rev);
  return isSound ? withoutIgnoredHold(record.head as unknown as Head) : undefined;
}

function isPart(part: Json): boolean {
  if (!isObject(part) || typeof part.id !== 'string' || typeof part.type !== 'string') return false;
  return part.type !== 'text' || typeof part.text === 'string';
}

function isMessageOrNone(message: Json | undefined): boolean {
  return !message || (isObject(message) && Array.isArray(message.parts) && message.parts.every(isPart));
}

function isWorkOrNone(work: Json | undefined): boolean {
  return !work || (isObject(work) && isObject(work.config));
}

export function toTurn(record: unknown): Turn | undefined {
  if (!isObject(record) || !isObject(record.turn)) return undefined;
  const { id, order, user, answer, run, state, actions = [] } = record.turn;
  if (typeof id !== 'string' || !Number.isInteger(order) || !isObject(state) || !Array.isArray(actions))
    return undefined;
  const isSound = [user, answer].every(isMessageOrNone) && [run, ...actions].every(isWorkOrNone);
  return isSound ? (record.turn as unknown as Turn) : undefined;
}
