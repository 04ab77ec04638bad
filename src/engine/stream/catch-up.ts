// A resumed stream is decoded into a hidden copy of the turn until it has caught up, so that shown text never shrinks.
import { draftOf, type Change } from '../../model/change.js';
import { newAnswer, type LiveTurn, type Turn } from '../../model/conversation.js';
import { isEqual } from '../../model/json.js';
import { isCall, isPending, isRequest, textOf } from '../../model/parts.js';
import { Writer } from '../../model/writer.js';
import type { Protocol } from '../../protocols/protocol.js';
import { startsAfresh } from '../turn/attribution.js';
import { keepDecision } from '../turn/parts.js';

/** Comparing the texts costs their length, so it is done for one frame in this many. */
const COMPARE_EVERY = 16;

export function hiddenCopyOf(turn: LiveTurn, protocol: Protocol): Turn {
  if (protocol.resumes !== 'replay' && !startsAfresh(turn.run)) return draftOf(turn);
  const { parts = [], state = {} } = turn.run.base ?? {};
  return { ...turn, state, answer: { ...newAnswer(turn.id, 0), parts: [...parts] } };
}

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
  // Words and notes that were under way can follow the request.
  const last = hidden.answer!.parts.findLast((part) => isCall(part) || isRequest(part));
  return protocol.decisions === 'either' && isPending(last) && !isPending(keepDecision(turn, last));
}

/** Makes the turn's answer that of the hidden copy, and returns the differences, which are applied. */
export function reveal(turn: Turn, hidden: Turn): Change[] {
  const { parts, usage, heartbeatAt } = hidden.answer!;
  const out = new Writer(turn);
  out.replace(parts.map((part) => keepDecision(turn, part)));
  if (usage && !isEqual(usage, turn.answer!.usage)) out.usage(usage);
  if (heartbeatAt) out.heartbeat(heartbeatAt);
  return out.changes;
}
