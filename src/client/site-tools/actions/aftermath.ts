// Waits until the page has answered an action.
import { systemClock, waitFor } from '../../../engine/wire/clock.js';
import { routeOf, type Submitter } from '../page/forms.js';
import { rootsAround, windowOf, type PageWindow } from '../page/tree.js';
import { departureOf, forgetDeparture, noteDeparture } from './departure.js';
import { replaceMethod } from './replace.js';

/** In milliseconds: how long nothing must change, and how long each kind of activity is waited for. */
const QUIET = 300;
const CHANGES_WAIT = 2000;
const REQUESTS_WAIT = 10_000;
const LOAD_WAIT = 5000;
const LEAVING_WAIT = 20_000;
const LOOK_INTERVAL = 50;

const CHANGES = { subtree: true, childList: true, characterData: true, attributes: true };

/** `leaving` is for a page that has begun to load another, and is still here. */
export type Ending = 'settled' | 'busy' | 'leaving';

/** As much of the Navigation API as is needed here. */
function navigationOf(view: Window): (EventTarget & { transition: unknown }) | undefined {
  return (view as { navigation?: EventTarget & { transition: unknown } }).navigation;
}

/** Watches the page from just before an action. */
export class Aftermath {
  #requests = 0;
  #changedAt = 0;
  #wasRouted = false;
  /** When the last request or load ended. */
  #answeredAt = 0;
  readonly #documents = new Map<Document, Element | null>();
  readonly #watching = new AbortController();

  constructor(elements: Element[]) {
    const { signal } = this.#watching;
    const observer = new MutationObserver(() => (this.#changedAt = systemClock.monotonic()));
    signal.addEventListener('abort', () => observer.disconnect());
    for (const root of rootsAround([document.documentElement, ...elements])) {
      observer.observe(root, CHANGES);
      root.addEventListener('submit', submitted as EventListener, { capture: true, signal });
    }
    for (const view of new Set([window, ...elements.map(windowOf)])) this.#watchWindow(view);
  }

  /** If the page goes, this never resolves. */
  async end(signal: AbortSignal): Promise<Ending> {
    const began = (this.#answeredAt = systemClock.monotonic());
    for (;;) {
      await waitFor(systemClock, LOOK_INTERVAL, signal);
      const now = systemClock.monotonic();
      const activity = this.#activity();
      if (activity && now - began >= activity.wait) return activity.ending;
      if (activity) this.#answeredAt = now;
      if ([...this.#documents.keys()].some(isMoving)) this.#changedAt = now;
      const isQuiet = now - Math.max(this.#changedAt, this.#answeredAt) >= QUIET;
      // A clock or a carousel never rests.
      if (isQuiet || now - this.#answeredAt >= CHANGES_WAIT) return 'settled';
    }
  }

  stop(): void {
    this.#watching.abort();
  }

  #activity(): { ending: Ending; wait: number } | undefined {
    const shown = [...this.#documents].map(([first, frame]) =>
      frame ? (frame as HTMLIFrameElement).contentDocument : first,
    );
    const departures = shown.map(departureOf);
    const isLeaving = departures.includes('begun') || (departures.includes('expected') && !this.#wasRouted);
    if (isLeaving) return { ending: 'leaving', wait: LEAVING_WAIT };
    if (this.#requests || navigationOf(window)?.transition) return { ending: 'busy', wait: REQUESTS_WAIT };
    // What is still to come by then is mostly a picture or a tracker.
    if (shown.some((page) => page && page.readyState !== 'complete')) return { ending: 'settled', wait: LOAD_WAIT };
    return undefined;
  }

  /** Nothing else shows that a page waits for its server. */
  #watchWindow(view: PageWindow): void {
    const { signal } = this.#watching;
    const ended = (): void => void this.#requests--;
    this.#documents.set(view.document, view === window ? null : view.frameElement);
    forgetDeparture(view.document);
    for (const type of ['navigatesuccess', 'navigateerror']) {
      navigationOf(view)?.addEventListener(type, () => (this.#wasRouted = true), { signal });
    }
    view.addEventListener('beforeunload', () => noteDeparture(view, 'begun'), { signal });
    replaceMethod(view, 'fetch', signal, (fetch) => {
      const replying = Promise.resolve(fetch());
      this.#requests++;
      return replying.finally(ended);
    });
    replaceMethod(view.XMLHttpRequest.prototype, 'send', signal, (send, request) => {
      send();
      if (request.readyState === request.DONE) return;
      this.#requests++;
      request.addEventListener('loadend', ended, { once: true });
    });
  }
}

/** A dialog that fades out still covers the page. A spinner never ends, and an animation by scrolling has no time. */
function isMoving(page: Document): boolean {
  const hasEnd = ({ effect }: Animation): boolean => Number.isFinite(effect?.getComputedTiming().endTime);
  return page.getAnimations().some((animation) => animation.playState === 'running' && hasEnd(animation));
}

/** Any listener may still prevent the submit, so this looks once they all have run. */
function submitted(event: SubmitEvent): void {
  const form = event.target as HTMLFormElement;
  const { method, target } = routeOf(form, (event.submitter as Submitter | null) ?? undefined);
  const view = windowOf(form);
  const page = view.document;
  setTimeout(() => {
    const loadsHere = !event.defaultPrevented && method !== 'dialog' && (!target || target === '_self');
    if (loadsHere && page.defaultView) noteDeparture(view, 'expected');
  });
}
