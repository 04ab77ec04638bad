// What a person does about one part of an answer.
import type { Decision } from '../engine/wire/commands.js';
import { findPart } from '../model/change.js';
import type { Turn } from '../model/conversation.js';
import { AgentChatError } from '../model/problem.js';
import type { Follower } from './follower/follower.js';

function turnWithPart(turns: readonly Turn[], partId: string): Turn {
  const turn = turns.findLast(({ answer }) => findPart(answer?.parts, partId));
  if (turn) return turn;
  const remedy = 'Pass the id of a part from messages or an event.';
  throw new AgentChatError('config', `No part has the id "${partId}". ${remedy}`);
}

/** The first decision counts, whichever tab makes it. */
export function decide(follower: Follower, partId: string, decision: Decision): Promise<void> {
  // It goes by what the person saw, not by what is shown once earlier commands are done.
  const shown = follower.view?.turns.flatMap(({ answer }) => findPart(answer?.parts, partId) ?? []).at(-1);
  const isAgain = !!shown && 'error' in shown;
  return follower.commands.mutateInOrder((turns) => ({
    type: 'decide',
    turnId: turnWithPart(turns, partId).id,
    partId,
    decision,
    isAgain,
  }));
}

export function cancelCall(follower: Follower, callId: string): Promise<void> {
  return follower.commands.mutateInOrder((turns) => ({
    type: 'cancel-call',
    turnId: turnWithPart(turns, callId).id,
    callId,
  }));
}
