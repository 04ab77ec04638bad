import { toProblem } from '../model/problem.js';

const given = new Set<string>();

/** Tells the developer of something that the interface has no way to show, once for each page. */
export function warnOnce(message: string): void {
  if (given.has(message)) return;
  given.add(message);
  console.warn(`agent-chat: ${message}`);
}

export function warnNotDurable(cause: string): void {
  warnOnce(`Requests go straight from the page, and nothing outlives it. ${cause}`);
}

export function warnUnsaved(error: unknown): void {
  warnOnce(`A change to the conversation was not stored. ${toProblem(error).message}`);
}
