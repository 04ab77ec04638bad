/** Small values that outlive a page: `local` for all tabs, `session` for this one. Storage may be blocked. */
export type Area = 'local' | 'session';

const PREFIX = 'agent-chat ';

/** When the agent last sent this tab to another page. */
export const LED_HERE = 'led';

export function recall(area: Area, key: string): string | undefined {
  try {
    return globalThis[`${area}Storage`].getItem(PREFIX + key) ?? undefined;
  } catch {
    // Blocked storage holds nothing.
    return undefined;
  }
}

/** An empty value removes the key. Returns whether the storage took the change. */
export function remember(area: Area, key: string, value: string | undefined): boolean {
  try {
    const storage = globalThis[`${area}Storage`];
    if (value) storage.setItem(PREFIX + key, value);
    else storage.removeItem(PREFIX + key);
    return true;
  } catch {
    // The page works without these values, and the engine reports storage that is blocked or full.
    return false;
  }
}

export function keysOf(area: Area, start: string): string[] {
  try {
    const keys = Object.keys(globalThis[`${area}Storage`]);
    return keys.filter((key) => key.startsWith(PREFIX + start)).map((key) => key.slice(PREFIX.length));
  } catch {
    // Blocked storage holds nothing.
    return [];
  }
}

/** Whether any tab has remembered something under a key that starts so. */
export function remembers(start: string): boolean {
  return keysOf('local', start).length > 0;
}

/** Removes every key that starts so. */
export function forget(start: string): void {
  for (const area of ['local', 'session'] as const) {
    for (const key of keysOf(area, start)) remember(area, key, undefined);
  }
}

/** Gives every key that starts with `from` the start `to`. */
export function rename(from: string, to: string): void {
  for (const area of ['local', 'session'] as const) {
    for (const key of keysOf(area, from)) {
      const value = recall(area, key);
      // It is removed first, so that a storage that is nearly full has room.
      remember(area, key, undefined);
      remember(area, to + key.slice(from.length), value);
    }
  }
}

/** The start of the keys of one conversation. A conversation that has no message yet has no id. */
export function conversationKey(scope: string, conversationId = ''): string {
  return scope + JSON.stringify(conversationId);
}
