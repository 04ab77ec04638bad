// A page claims whatever runs a callback of the app's before it lets that run. Claims are among an exchange's notes.
import type { Turn } from '../model/conversation.js';
import type { JsonObject } from '../model/json.js';

/** What is claimed before the callbacks of an exchange's end run. */
export const END = 'end';

/** The note by which a page gives back a claim that it has not used, since it is leaving. */
export function withdrawalOf(token: string): JsonObject {
  return { [`unused ${token}`]: true };
}

/** The note that holds the claim of this name, or is to. A note never changes, so one that was given back is passed over. */
export function claimNote(notes: JsonObject, name: string): string {
  const token = notes[name];
  return typeof token === 'string' && notes[`unused ${token}`] ? claimNote(notes, `${name}+`) : name;
}

/** Whether a page has seen the exchange end, or the visitor has stopped it. No callback is due then. */
export function isHandled({ notes = {}, answer, user }: Turn): boolean {
  return !!notes[claimNote(notes, END)] || (answer ?? user)?.status === 'stopped';
}
