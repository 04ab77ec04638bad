import type { Json, JsonObject } from '../../model/json.js';
import { isCall, isPending, isRequest, type Part, type RequestPart } from '../../model/parts.js';
import { AgentChatError } from '../../model/problem.js';
import { putApproval, type Out } from '../common/decoding.js';
import { replyOf, requestsOf, resumeValueOf, writeGraphInterrupt } from '../common/graph-interrupts.js';
import { asText, idOf } from '../common/wire.js';

const UNTAKEN_DENIAL = 'The graph has no way to take this denial, so nothing was sent. Send a new message to go on.';

export function writeInterrupt({ id, value, response_schema, responseSchema }: JsonObject, out: Out): void {
  const interrupt = idOf(id) ?? out.nextId('interrupt');
  const earlier = out.parts.filter((part) => isRequest(part) && interruptOf(part) === interrupt);
  if (earlier.some(isPending)) return;
  // A node that asks twice uses one id for both.
  const key = earlier.length ? `${interrupt}/${earlier.length}` : interrupt;
  writeGraphInterrupt(out, { key, value, schema: response_schema ?? responseSchema });
}

/** A graph that was compiled to pause at a node asks nothing. Whatever resumes it runs the next node. */
export function writeBreakpoint(out: Out): void {
  if (out.parts.some(isPending)) return;
  const calls = out.parts.filter(isCall).filter(({ status, input }) => status === 'running' && input !== undefined);
  const listed = calls.length ? calls.map(({ name, input }): Json => ({ name, input })) : undefined;
  const subject = calls.length === 1 ? { callId: calls[0]!.id } : { name: 'confirmation', input: listed };
  const key = `breakpoint-${out.parts.filter(isRequest).length}`;
  putApproval(out, key, { status: 'pending', ...subject, endsIfDenied: true, meta: { isBreakpoint: true } });
}

function keyOf(part: Part): string {
  return asText(part.meta?.interrupt);
}

function interruptOf(part: Part): string {
  return keyOf(part).replace(/\/\d+$/, '');
}

/** The fields of the run that goes on from these decisions. Several interrupts are told apart by their ids. */
export function continuationOf(decided: RequestPart[], parts: readonly Part[]): JsonObject {
  if (decided.some((part) => part.type === 'approval' && part.endsIfDenied && part.status !== 'approved')) {
    throw new AgentChatError('unsupported', UNTAKEN_DENIAL);
  }
  const asked = decided.filter(({ meta }) => !meta?.isBreakpoint);
  const replies = new Map(asked.map((part) => [interruptOf(part), replyOf(requestsOf(parts, keyOf(part)))]));
  const [first] = replies;
  if (!first) return {};
  return { command: { resume: replies.size === 1 ? resumeValueOf(...first) : Object.fromEntries(replies) } };
}
