import { newId } from '../../model/conversation.js';
import { LED_HERE, recall, remember } from '../memory.js';
import { goTo } from './router.js';

/** All that page tools know of the page and its tab. */
export interface Page {
  /** New with each page load, and when a router has shown the page that a call led to. */
  id: string;
  /** The same after a navigation. */
  tab: string;
  url(): string;
  isVisible(): boolean;
  navigate(url: string): void;
  /** Calls the listener when the browser begins to leave the page, which it may yet not do. Returns the way to stop. */
  watchLeaving?(listener: () => void): () => void;
  /** Resolves with the way to let go. The page lets go by itself when it ends. */
  hold(name: string): Promise<() => void>;
  /** Whether any page holds this name. It gives nothing where the browser cannot tell. */
  isHeld(name: string): Promise<boolean | undefined>;
  /** Marks for all tabs, apart from the database. */
  mark(key: string): void;
  isMarked(key: string): boolean;
  /** Notes for this tab's next page. A copy of the tab has its id, but not the notes that it has made since. */
  note(key: string, value: string): void;
  noted(key: string): string | undefined;
}

let current: Page | undefined;

function tabId(): string {
  const id = recall('session', 'tab') ?? newId();
  remember('session', 'tab', id);
  return id;
}

/** Plain HTTP has no Web Locks, so there a page knows only of its own. */
const ownLocks = new Set<string>();

function lock(name: string): Promise<(() => void) | undefined> {
  return new Promise((resolve) => {
    const keep = (): Promise<void> => new Promise((release) => resolve(release));
    void Promise.allSettled([navigator.locks?.request(name, keep)]).then(() => resolve(undefined));
  });
}

async function hold(name: string): Promise<() => void> {
  const release = await lock(name);
  ownLocks.add(name);
  return () => {
    ownLocks.delete(name);
    release?.();
  };
}

async function isHeld(name: string): Promise<boolean | undefined> {
  if (ownLocks.has(name)) return true;
  // Where locks are refused, the browser cannot tell.
  return navigator.locks?.request(name, { ifAvailable: true, mode: 'shared' }, (free) => !free).catch(() => undefined);
}

export function browserPage(): Page {
  return (current ??= {
    id: newId(),
    tab: tabId(),
    url: () => location.href,
    isVisible: () => !document.hidden,
    navigate(url) {
      remember('session', LED_HERE, `${Date.now()}`);
      // If no page loads, this one is the next.
      goTo(url, () => (current!.id = newId()));
    },
    watchLeaving(listener) {
      addEventListener('beforeunload', listener);
      return () => removeEventListener('beforeunload', listener);
    },
    hold,
    isHeld,
    mark: (key) => remember('local', key, 'yes'),
    isMarked: (key) => !!recall('local', key),
    note: (key, value) => remember('session', key, value),
    noted: (key) => recall('session', key),
  });
}
