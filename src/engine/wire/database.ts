// What a page must know of the database to tell whether it holds a conversation. store/keys.ts has the other keys.

export const DATABASE = 'agent-chat';
export const STORE = 'records';

/** The prefix of the heads of every scope that begins so. */
export function headsPrefix(scopeStart: string): string {
  return `head ${JSON.stringify(scopeStart).slice(0, -1)}`;
}
