// Rules for the records that an earlier release has stored, and for today's records in its hands.
// "The first release" is commit 46c8f13. The one rule for the second, 960ae38, is in store/hidden-versions.ts.
import type { Head } from '../engine/wire/view.js';
import { DEFAULT_LIMITS, type Config } from '../model/config.js';
import { lastMessage, type Action, type Run, type RunCursor, type Turn } from '../model/conversation.js';

/** The first release goes on with work that is held, and leaves the mark on its head. */
export function withoutIgnoredHold(head: Head): Head {
  return head.busy && head.held ? { ...head, held: undefined } : head;
}

/** Whether something is still to go to the server. The first release also marks a refused message as unsent. */
export function hasUnsentWork({ unsent, firstOpen }: Head): boolean {
  return !!unsent && firstOpen !== undefined;
}

/** When the person asked for this work. The first release did not note it, so the turn's last message stands in. */
export function queuedAtOf({ queuedAt }: Run | Action, turn: Turn): number {
  return queuedAt ?? lastMessage(turn)!.createdAt;
}

/** How long work may wait and still go by itself. The options that the first release stored have no such limit. */
export function unsentLimitOf({ limits }: Config): number {
  return limits.unsent ?? DEFAULT_LIMITS.unsent;
}

/** How many frames after the last event id have no fingerprint. The first release only counted frames without an id. */
export function countUnmarkedFrames({ sinceCursor = 0 }: RunCursor, fingerprints: readonly string[]): number {
  return sinceCursor - fingerprints.length;
}

/**
 * A record of a kind that the first release does not know. Its worker can be the one that carries out `clear()` or an
 * expiry, and it erases by four prefixes, so such a record goes under the journal's: see `Keys.extra`. That release
 * then also reads it, and these fields make it a journal entry with no changes.
 */
export function asExtraRecord(fields: object): object {
  return { v: 1, changes: [], ...fields };
}

/**
 * The `sentAtRev` of an edit that is still to be sent. Withdrawing it would take its other versions along. The first
 * release knows nothing of versions, but no release withdraws a turn that counts as sent.
 */
export const NOT_WITHDRAWABLE = -1;
