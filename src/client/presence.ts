// Tells whether this browser has a conversation, with no engine and without storing anything.
import type { Channel } from '../engine/wire/broadcasts.js';
import { DATABASE, headsPrefix, STORE } from '../engine/wire/database.js';
import { scopeOf, scopesPrefix } from '../engine/wire/scopes.js';
import { remembers } from './memory.js';
import type { ChatOptions } from './options/index.js';
import { openChannel } from './transport/channel.js';

function resultOf<Result>(request: IDBRequest<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error!);
  });
}

/** Rejects if there is no database, or no way to it. */
async function hasKey(prefix: string): Promise<boolean> {
  const databases = await indexedDB.databases?.();
  if (databases?.every(({ name }) => name !== DATABASE)) return false;
  const opening = indexedDB.open(DATABASE);
  // Opening would make the database.
  opening.onupgradeneeded = () => opening.transaction!.abort();
  const database = await resultOf(opening);
  try {
    const store = database.transaction(STORE).objectStore(STORE);
    return !!(await resultOf(store.getKey(IDBKeyRange.bound(prefix, `${prefix}\uffff`))));
  } finally {
    database.close();
  }
}

/** The scope that a chat with these options will have. An endpoint that is no URL is reported once the chat is used. */
export function scopeAt(endpoint: string, user: string | undefined): string {
  return scopeOf(
    URL.canParse(endpoint, document.baseURI) ? new URL(endpoint, document.baseURI).href : endpoint,
    user ?? '',
  );
}

/** Whether this browser keeps anything for the endpoint. It rejects if there is no way to tell. */
export async function hasConversation(endpoint: string): Promise<boolean> {
  const prefix = scopesPrefix(new URL(endpoint, document.baseURI).href);
  return remembers(prefix) || (await hasKey(headsPrefix(prefix)));
}

/**
 * Calls `found` if the endpoint has a conversation in this browser, or once another tab begins one. Any user's counts,
 * since this page must hold that user's unsent work and expire what is old. Returns the way to stop watching.
 */
export function watchForConversation({ endpoint, user }: Partial<ChatOptions>, found: () => void): () => void {
  const watching = new AbortController();
  const { signal } = watching;
  let channel: Channel | undefined;

  async function look(): Promise<void> {
    const url = new URL(endpoint!, document.baseURI).href;
    channel ??= openChannel(scopeOf(url, user), ({ type }) => type === 'commit' && found());
    if ((await hasConversation(url)) && !signal.aborted) found();
  }

  // A wrong endpoint or blocked storage is reported once the chat is used.
  const watch = (): void => void look().catch(() => undefined);

  /** A message on an open channel would evict the page from the back/forward cache. */
  function pause(): void {
    channel?.close();
    channel = undefined;
  }

  if (endpoint) {
    watch();
    addEventListener('pageshow', ({ persisted }) => persisted && watch(), { signal });
    addEventListener('pagehide', pause, { signal });
  }
  return () => {
    watching.abort();
    pause();
  };
}
