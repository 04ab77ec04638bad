// Keeps a draft within reach when its conversation is no longer the one that is shown.
import { recall, remember } from '../memory.js';
import { listedFiles } from './file-list.js';
import { findKept, keyOf, type Place } from './place.js';
import { DRAFT, KeptText } from './text.js';

const UNSTARTED = 'unstarted';

function hasDraft(place: Place): boolean {
  return !!new KeptText(place, DRAFT).text || listedFiles(place).length > 0;
}

/** No list shows a conversation that has no message. So if it has a draft, New conversation goes back to it. */
export function markUnstarted(place: Place): void {
  if (hasDraft(place)) remember('local', keyOf(place) + UNSTARTED, 'yes');
}

export function unmarkUnstarted(place: Place): void {
  remember('local', keyOf(place) + UNSTARTED, undefined);
}

export function findUnstarted(scope: string): string | undefined {
  for (const { place } of findKept(scope, UNSTARTED)) {
    if (hasDraft(place)) return place.conversationId;
    unmarkUnstarted(place);
  }
  return undefined;
}

/** Notes the conversation whose draft this tab is writing, or that it is writing none. */
export function noteWriting(scope: string, conversationId: string | undefined): void {
  remember('session', `${scope}writing`, conversationId);
}

/** The draft that this tab goes on showing, also after another tab has changed the conversation. */
export function placeOfWriting(scope: string): Place | undefined {
  const conversationId = recall('session', `${scope}writing`);
  if (!conversationId) return undefined;
  const place = { scope, conversationId };
  if (new KeptText(place, DRAFT).isOwn || listedFiles(place).length) return place;
  noteWriting(scope, undefined);
  return undefined;
}
