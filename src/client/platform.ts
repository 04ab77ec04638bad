import type { OpenChannel } from '../engine/wire/broadcasts.js';
import { systemClock, type Clock } from '../engine/wire/clock.js';
import type { Page } from './page-tools/page.js';
import { openChannel } from './transport/channel.js';
import type { Homes } from './transport/home.js';
import { browserHomes } from './transport/homes.js';

export interface PageListener {
  online(): void;
  visible(): void;
  /** The page is left, perhaps for the back/forward cache. */
  pagehide(): void;
  pageshow(): void;
}

/** All that a chat knows of its page. */
export interface Platform {
  clock: Clock;
  homes: Homes;
  /** By endpoint, the scope that a chat of this page last began to show. */
  shownScopes: Map<string, string>;
  openChannel: OpenChannel;
  /** Without it, page tools use the browser's own. */
  page?: Page;
  isOnline(): boolean;
  isHidden(): boolean;
  /** Returns the way to stop watching. */
  watchPage(listener: PageListener): () => void;
}

function watchPage(listener: PageListener): () => void {
  const watching = new AbortController();
  const on = (target: EventTarget | undefined, type: string, handle: () => void): void => {
    target?.addEventListener(type, handle, { signal: watching.signal });
  };
  on(globalThis, 'online', () => listener.online());
  on(globalThis, 'pagehide', () => listener.pagehide());
  on(globalThis, 'pageshow', () => listener.pageshow());
  on(globalThis.document, 'visibilitychange', () => {
    if (!document.hidden) listener.visible();
  });
  return () => watching.abort();
}

export const browser: Platform = {
  clock: systemClock,
  homes: browserHomes,
  shownScopes: new Map(),
  openChannel,
  isOnline: () => navigator.onLine,
  isHidden: () => !!globalThis.document?.hidden,
  watchPage,
};
