// What the host is told when the store fails.
import { AgentChatError, toProblem, type Problem } from '../../model/problem.js';
import { NoDatabaseError } from '../wire/environment.js';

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

/** The database is refused, does not open or answer, or has lost a value for good. The chat then goes on in memory. */
export function isLasting(error: unknown): boolean {
  const name = (error as Error | null)?.name;
  return error instanceof NoDatabaseError || isRefusal(error) || name === 'TimeoutError' || name === 'NotReadableError';
}

/** For the `catch` of a read. One that merely failed must not pass for a store with nothing in it. */
export function throwIfPassing(error: unknown): undefined {
  if (!isLasting(error)) throw unreadError(error);
}
