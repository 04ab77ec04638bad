// LangChain's messages, and the interrupt of its human-in-the-loop middleware.
import { indexed } from '../../model/indexed.js';
import { isEqual, isObject, type Json, type JsonObject } from '../../model/json.js';
import type { ApprovalPart, Part } from '../../model/parts.js';
import { putApproval, putCall, type Out } from './decoding.js';
import { list, object, objects, string } from './wire.js';

const ROLES: [role: string, names: RegExp][] = [
  ['user', /^(human|user)/i],
  ['assistant', /^(ai|assistant)/i],
  ['tool', /^tool/i],
];

/** A message with a `role`, from any of its forms: plain or serialised, of JavaScript or of Python. */
export function plainMessage(message: JsonObject): JsonObject {
  const isSerialised = isObject(message.kwargs);
  const fields = isSerialised ? object(message.kwargs) : message;
  const name = string(isSerialised ? list(message.id).at(-1) : undefined, fields.type, fields.role) ?? '';
  return { ...fields, role: ROLES.find(([, names]) => names.test(name))?.[0] ?? name };
}

/** A message's content as blocks. */
export function blocksIn({ content }: JsonObject): JsonObject[] {
  const items = typeof content === 'string' ? [content] : list(content);
  return items.map((item) => (typeof item === 'string' ? { type: 'text', text: item } : object(item)));
}

export function textIn(message: JsonObject): string {
  const blocks = blocksIn(message).filter(({ type }) => type === 'text');
  return blocks.map(({ text }) => string(text) ?? '').join('');
}

/** The middleware's interrupt names no call, and asks about several actions at once. Python spells it in snake case. */
export function actionsIn(value: Json | undefined): JsonObject[] {
  return objects(object(value).actionRequests ?? object(value).action_requests);
}

/** Writes an approval for each action. With `blocks`, a new message denies them first. */
export function writeActions(out: Out, interrupt: string, actions: JsonObject[], blocks?: true): void {
  const taken = new Set<string>();
  for (const [at, { name, args }] of indexed(actions)) {
    const isMeant = (part: Part): boolean =>
      part.type === 'tool' && part.status === 'running' && part.name === name && isEqual(part.input, args);
    const callId = out.parts.find((part) => isMeant(part) && !taken.has(part.id))?.id;
    if (callId) {
      taken.add(callId);
      putCall(out, callId, { meta: { interrupt } });
    }
    const approval = { name: string(name), input: args, callId, blocks, meta: { interrupt } };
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
