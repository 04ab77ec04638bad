// How the versions of a turn are counted, and what they share. Each function gives a new value.
import type { Turn, Versions } from './conversation.js';
import type { FilePart, Part } from './parts.js';

/** A turn that has only one version does not store that. */
export function versionsOf({ id, versions }: Turn): Versions {
  return versions ?? { shown: 0, edits: [{ shown: 0, answers: [id] }] };
}

/** The key of each wording of the message, with the answer that it last showed. */
export function keysOfEdits({ edits }: Versions): string[] {
  return edits.map(({ shown, answers }) => answers[shown]!);
}

/** The key of each answer to the wording that is shown. */
export function keysOfAnswers({ shown, edits }: Versions): string[] {
  return edits[shown]!.answers;
}

export function allKeys({ edits }: Versions): string[] {
  return edits.flatMap(({ answers }) => answers);
}

export function shownKey(versions: Versions): string {
  return keysOfEdits(versions)[versions.shown]!;
}

export function withEdit({ edits }: Versions, key: string): Versions {
  return { shown: edits.length, edits: [...edits, { shown: 0, answers: [key] }] };
}

export function withAnswer(versions: Versions, key: string): Versions {
  const { shown, edits } = versions;
  const answers = keysOfAnswers(versions);
  const edit = { shown: answers.length, answers: [...answers, key] };
  return { shown, edits: edits.with(shown, edit), replaced: shownKey(versions) };
}

/** Undoes `withAnswer`. */
export function withoutLatestAnswer(versions: Versions): Versions {
  const { shown, edits, replaced } = versions;
  const answers = keysOfAnswers(versions).slice(0, -1);
  return { shown, edits: edits.with(shown, { shown: answers.indexOf(replaced!), answers }) };
}

export function withShown({ edits }: Versions, key: string): Versions {
  const shown = edits.findIndex(({ answers }) => answers.includes(key));
  const { answers } = edits[shown]!;
  return { shown, edits: edits.with(shown, { shown: answers.indexOf(key), answers }) };
}

function hasContents(part: Part): part is FilePart {
  return part.type === 'file' && !!part.url?.startsWith('data:');
}

/** It is the same turn if its message has no file that is stored in it. */
export function withoutFileContents(turn: Turn): Turn {
  const { user } = turn;
  if (!user?.parts.some(hasContents)) return turn;
  const parts = user.parts.map((part) => (hasContents(part) ? { ...part, url: undefined } : part));
  return { ...turn, user: { ...user, parts } };
}

/** Gives the turns of a hidden version the contents of their message's files, which the shown version has. */
export function withFilesOf(shown: Turn, [first, ...following]: Turn[]): Turn[] {
  const files = shown.user?.parts.filter(hasContents) ?? [];
  const withContents = (part: Part): Part => {
    const isLacking = part.type === 'file' && !part.url;
    return (isLacking && files.find(({ id }) => id === part.id)) || part;
  };
  const user = first!.user && { ...first!.user, parts: first!.user.parts.map(withContents) };
  return [{ ...first!, user }, ...following];
}
