import type { Journal } from '../store/journal.js';

/** A page repeats a command for ten seconds, and nobody gives more than this in that time. */
export const REMEMBERED_COMMANDS = 100;

/** Notes messages that have left the conversation, the latest first, so that a repeated `send` brings none back. */
export function rememberWithdrawn(journal: Journal, ids: string[]): void {
  const withdrawn = new Set([...ids, ...(journal.head.withdrawn ?? [])]);
  journal.setHead({ withdrawn: [...withdrawn].slice(0, REMEMBERED_COMMANDS) });
}
