import { scopesPrefix } from '../../engine/wire/scopes.js';
import { recall, remember } from '../memory.js';
import { OUTGOING } from './outgoing.js';
import { findKept } from './place.js';
import { objectIn, TEXT } from './text.js';

const DAY = 86_400_000;

/** A copy that another tab has replaced is for its own tab alone, and nothing tells when that has closed. */
const REPLACED_DAYS = 7;

/**
 * Erases the texts of every user of this endpoint that are older than `keepDays`. The engine's expiry goes by
 * conversations, and a draft can come before its conversation.
 */
export function expireTexts(endpoint: string, keepDays = 0): void {
  const mostDays = keepDays > 0 ? keepDays : Infinity;
  for (const { key } of [TEXT, OUTGOING].flatMap((kind) => findKept(scopesPrefix(endpoint), kind))) {
    const { at, isReplaced } = objectIn(recall('local', key));
    const days = (Date.now() - Number(at)) / DAY;
    if (days > mostDays || (isReplaced && days > REPLACED_DAYS)) remember('local', key, undefined);
  }
}
