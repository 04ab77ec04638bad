// A resumed stream is decoded into a hidden copy of the turn until it has caught up, so that shown text never shrinks.
import { draftOf, type Change } from '../../model/change.js';
import { newAnswer } from '../../model/answer.js';
import type { LiveTurn, Turn } from '../../model/conversation.js';
import { isEqual } from '../../model/json.js';
import { Writer } from '../../model/writer.js';
import type { Protocol } from '../../protocols/protocol.js';
import { startsAfresh } from '../turn/attribution.js';
import { keepDecision } from '../turn/parts.js';

export function hiddenCopyOf(turn: LiveTurn, protocol: Protocol): Turn {
  if (protocol.resumes !== 'replay' && !startsAfresh(turn.run)) return draftOf(turn);
  const { parts = [], state = {} } = turn.run.base ?? {};
  return { ...turn, state, answer: { ...newAnswer(turn.id, 0), parts: [...parts] } };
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
