// How a commit changes a page's copy of a conversation. Nothing here does I/O.
import type { Commit, Head, View } from '../../engine/wire/view.js';
import { apply, draftOf } from '../../model/change.js';
import type { Turn } from '../../model/conversation.js';
import { isEqual } from '../../model/json.js';
import { isUnaskedMessage } from '../../model/unasked.js';

/** `gap` means that the commit cannot be applied, so the conversation must be read again. */
export function placeOf(commit: Commit, view: View | undefined): 'old' | 'next' | 'gap' {
  const ahead = commit.head.rev - (view?.head.rev ?? 0);
  const { stamp = '', unsaved } = view?.head ?? {};
  if (ahead <= 0) return unsaved && stamp !== (commit.head.stamp ?? '') ? 'gap' : 'old';
  const follows = ahead === 1 && (commit.parent ?? stamp) === stamp;
  return view && follows && !commit.reset ? 'next' : 'gap';
}

/** How the head that a page shows stands to the one that an engine reports. */
export function compareHeads(shown: Head, reported: Head): 'wiped' | 'stale' | 'current' {
  if (shown.rev && !shown.unsaved && !reported.rev && !reported.busy) return 'wiped';
  // An engine can die between storing a commit and telling of it.
  if (reported.rev > shown.rev) return 'stale';
  // The work that is shown was in the memory of an engine that is gone.
  if (reported.rev < shown.rev && shown.busy && !reported.busy) return 'stale';
  if (reported.rev === shown.rev && reported.stamp !== shown.stamp) return 'stale';
  return 'current';
}

/** The view after a commit. Turns that it does not touch keep their identity. */
export function withCommit(view: View, { head, edits }: Commit): View {
  const turns = [...view.turns];
  for (const { id, turn, changes } of edits) {
    const at = turns.findLastIndex((known) => known.id === id);
    if (at < 0) {
      if (turn) turns.push(turn);
    } else if (turn) {
      turns[at] = turn;
    } else if (changes) {
      const draft = draftOf(turns[at]!);
      for (const change of changes) apply(draft, change);
      turns[at] = draft;
    } else {
      turns.splice(at, 1);
    }
  }
  return { ...view, head, turns };
}

/** A freshly read view, with the old objects for turns that did not change. */
export function withSameTurns(view: View, old: View | undefined): View {
  const known = new Map(old?.turns.map((turn) => [turn.id, turn]));
  const turns = view.turns.map((turn) => {
    const same = known.get(turn.id);
    return same && isEqual(same, turn) ? same : turn;
  });
  return { ...view, turns };
}

/** The messages that nobody asked for, and that have come between two views. Earlier ones that were loaded do not count. */
export function arrivalsSince(old: View | undefined, view: View | undefined): Turn[] {
  const [first] = old?.turns ?? [];
  if (!first || view?.head.id !== old!.head.id) return [];
  const known = new Set(old!.turns.map(({ id }) => id));
  return view.turns.filter((turn) => turn.order > first.order && isUnaskedMessage(turn) && !known.has(turn.id));
}
