// Whether a window has begun to load another page. Safari on iOS fires no `beforeunload`, so actions tell this too.
import { LED_HERE, remember } from '../../memory.js';

const leaving = new WeakSet<Document>();

export function noteLeaving(view: Window): void {
  leaving.add(view.document);
  if (view === window) remember('session', LED_HERE, `${Date.now()}`);
}

export function isLeaving(document: Document): boolean {
  return leaving.has(document);
}

/** A page stays after a download or an empty reply, and may come back from the browser's cache. */
export function forgetLeaving(document: Document): void {
  leaving.delete(document);
}
