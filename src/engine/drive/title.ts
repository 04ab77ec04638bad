import type { Journal } from '../store/journal.js';
import { titleOf } from '../turn/title.js';

function titleByTurns({ turns }: Journal): string | undefined {
  return titleOf(turns.find(({ user }) => user)?.user?.parts);
}

/** Makes a change that may put another message first. A title that came from the first message follows it. */
export function keepingTitleTrue(journal: Journal, change: () => void): void {
  const isFromFirst = !journal.hasOlder && journal.head.title === titleByTurns(journal);
  change();
  if (isFromFirst) journal.setHead({ title: titleByTurns(journal) });
}
