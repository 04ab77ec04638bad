// Whether a window is about to load another page.
import { LED_HERE, remember } from '../../memory.js';

/** Safari on iOS fires no `beforeunload`, so an action also says what it expects. A router may prove that wrong. */
export type Departure = 'expected' | 'begun';

const departures = new WeakMap<Document, Departure>();

export function noteDeparture(view: Window, departure: Departure): void {
  if (departures.get(view.document) !== 'begun') departures.set(view.document, departure);
  if (view === window) remember('session', LED_HERE, `${Date.now()}`);
}

export function departureOf(document: Document | null): Departure | undefined {
  return document ? departures.get(document) : undefined;
}

/** A page stays after a download or an empty reply, and may come back from the browser's cache. */
export function forgetDeparture(document: Document): void {
  departures.delete(document);
}
