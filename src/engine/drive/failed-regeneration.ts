// A Regenerate makes its version at once. If it ends with no new answer to show, the version is taken back.
import { draftOf } from '../../model/change.js';
import { isLive, type Turn } from '../../model/conversation.js';
import { isEqual } from '../../model/json.js';
import { withoutLatestAnswer } from '../../model/versions.js';
import { recordName, toHiddenTurns } from '../store/hidden-versions.js';
import type { Journal } from '../store/journal.js';
import { hasOutput } from '../turn/earlier-turns.js';

/** Call it when a turn's run has just ended. */
export function takeBackEmptyVersion(journal: Journal, turn: Turn): void {
  const { versions } = turn;
  if (!versions?.replaced || turn.answer?.status === 'done') return;
  const name = recordName(versions.replaced);
  journal.changeWithExtra(name, (record) => {
    // A command may have come during the read.
    if (journal.find(turn.id) !== turn || turn.versions !== versions || isLive(turn)) return;
    const [old, ...following] = toHiddenTurns(record).map(draftOf);
    // What followed the old answer cannot come back behind a newer message.
    const isBlocked = following.length > 0 && turn !== journal.turns.at(-1);
    if (isBlocked || hasNewAnswer(turn, old!)) return;
    const { status, error, parts, usage, partStates } = old!.answer!;
    const answer = { ...turn.answer!, parts, usage, partStates };
    const shown = { ...withoutLatestAnswer(versions), ownEnding: { status, error } };
    journal.change(turn, [{ op: 'turn', values: { answer, state: old!.state, versions: shown } }]);
    for (const other of following) journal.add(other);
    journal.setExtra(name, undefined);
    // The server may have gone on from the run that is not shown.
    if (turn.sentAtRev !== old!.sentAtRev) journal.setHead({ switchedAtRev: journal.head.rev });
  });
}

function hasNewAnswer({ answer, run }: Turn, old: Turn): boolean {
  // Retry rejoins an open run, which may yet bring one.
  if (run?.step === 'open') return true;
  return hasOutput(answer) && !isEqual(answer.parts, old.answer?.parts);
}
