// How the versions of a turn are counted. Each function gives a new value.
import type { Turn, Versions } from './conversation.js';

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
  return { shown, edits: edits.with(shown, { shown: answers.length, answers: [...answers, key] }) };
}

export function withShown({ edits }: Versions, key: string): Versions {
  const shown = edits.findIndex(({ answers }) => answers.includes(key));
  const { answers } = edits[shown]!;
  return { shown, edits: edits.with(shown, { shown: answers.indexOf(key), answers }) };
}
