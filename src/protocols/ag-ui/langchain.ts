// The interrupt of LangChain's human-in-the-loop middleware. It names no call, and asks about several actions at once.
import { isEqual, type Json, type JsonObject } from '../../model/json.js';
import type { ApprovalPart, Part } from '../../model/parts.js';
import { putApproval, putCall, type Out } from '../decoding.js';
import { object, objects, string } from '../wire.js';

/** Python spells it in snake case. */
export function actionsIn(value: Json | undefined): JsonObject[] {
  return objects(object(value).actionRequests ?? object(value).action_requests);
}

/** Writes an approval for each action. */
export function writeActions(out: Out, interrupt: string, actions: JsonObject[]): void {
  const taken = new Set<string>();
  for (const [at, { name, args }] of actions.entries()) {
    const isMeant = (part: Part): boolean =>
      part.type === 'tool' && part.status === 'running' && part.name === name && isEqual(part.input, args);
    const callId = out.parts.find((part) => isMeant(part) && !taken.has(part.id))?.id;
    if (callId) {
      taken.add(callId);
      putCall(out, callId, { meta: { interrupt } });
    }
    const approval = { name: string(name), input: args, callId, blocks: true, meta: { interrupt } };
    putApproval(out, `${interrupt}#${at}`, { status: 'pending', ...approval });
  }
}

/** The approvals that `writeActions` wrote for an interrupt, in their order. */
export function approvalsOf(parts: readonly Part[], interrupt: string): ApprovalPart[] {
  return parts.filter((part): part is ApprovalPart => part.type === 'approval' && part.meta?.interrupt === interrupt);
}

export function decisionsOf(approvals: ApprovalPart[]): JsonObject {
  const decisionOf = ({ status, reason }: ApprovalPart): JsonObject =>
    status === 'approved' ? { type: 'approve' } : { type: 'reject', message: reason };
  return { decisions: approvals.map(decisionOf) };
}
