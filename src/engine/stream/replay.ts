// How far a server has got that gives a stream again from its start.
import type { LiveTurn, Turn } from '../../model/conversation.js';
import { isPending, textOf } from '../../model/parts.js';
import type { Protocol } from '../../protocols/protocol.js';
import { keepDecision } from '../turn/parts.js';

/** Comparing the texts costs their length, so it is done for one frame in this many. */
const COMPARE_EVERY = 16;

/** `frames` is how many the hidden copy has had. */
export function hasCaughtUp(turn: LiveTurn, hidden: Turn, protocol: Protocol, frames: number): boolean {
  if (protocol.resumes !== 'replay' || turn.run.step !== 'open') return true;
  const hasAllFrames = frames >= (turn.run.frames ?? 0);
  if (!hasAllFrames && frames % COMPARE_EVERY) return false;
  const shown = textOf(turn.answer?.parts);
  const rebuilt = textOf(hidden.answer?.parts);
  if (hasAllFrames) return rebuilt.length >= shown.length;
  // A replay can have fewer frames than the live stream had, so the text decides.
  return !!shown && rebuilt.length > shown.length && rebuilt.startsWith(shown);
}

/** Whether a replay has got no further than a request that is decided. Some servers keep no more of a run that waited. */
export function endsAtDecision(turn: Turn, hidden: Turn, protocol: Protocol): boolean {
  const last = hidden.answer!.parts.findLast((part) => !('internal' in part));
  return protocol.decisions === 'either' && isPending(last) && !isPending(keepDecision(turn, last));
}
