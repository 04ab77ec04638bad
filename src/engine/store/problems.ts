// What the host is told when the store fails.
import { AgentChatError, toProblem, type Problem } from '../../model/problem.js';

export const WIPED = 'the stored conversation was wiped or changed from outside';

export function unsavedProblem(cause: string): Problem {
  const remedy = 'Allow this site to store data, or free some space.';
  const message = `History is not saved (${cause}). The chat goes on until the site is closed. ${remedy}`;
  return { code: 'storage', message };
}

export function damagedProblem(count: number): Problem {
  const message = `${count} stored record(s) were damaged and left out. The rest of the conversation is shown.`;
  return { code: 'storage', message };
}

export function unreadError(cause: unknown): AgentChatError {
  const remedy = 'Try again, or reload the page.';
  return new AgentChatError('storage', `The stored history could not be read (${toProblem(cause).message}). ${remedy}`);
}

/** The browser allows this page no storage at all, so there is nothing to read. */
export function isRefusal(error: unknown): boolean {
  return (error as Error | null)?.name === 'SecurityError';
}
