// What a person's commands do to a turn. next.ts says in which states each of them counts.
import { findPart } from '../../model/change.js';
import { newAnswer } from '../../model/conversation.js';
import { isPending, type RequestPart } from '../../model/parts.js';
import { AgentChatError } from '../../model/problem.js';
import { isWithdrawable } from '../../model/turn-state.js';
import type { Decision } from '../wire/commands.js';
import type { Draft } from './draft.js';
import type { EventOf } from './events.js';
import { enterSettled, reopenParts } from './record.js';

/** What a decision that did not arrive leaves on its part. Earlier releases stored `said` in the place of `problem`. */
const FAILURE_FIELDS = ['error', 'problem', 'said'];

export function stop(draft: Draft, { config }: EventOf<'stop'>): void {
  const { turn, run, facts } = draft;
  // A paused run goes on as soon as the server has a decision.
  const hasSentDecision = !!turn.actions?.some(({ sent }) => sent);
  const mayBeRunning = run.step === 'sent' || run.step === 'open' || hasSentDecision;
  draft.effect({ type: 'abort' });
  if (mayBeRunning && !turn.answer) {
    draft.change({ op: 'user', values: { status: 'done' } });
    draft.set({ answer: newAnswer(turn.id, facts.now) });
  }
  enterSettled(draft, { status: 'stopped' });
  if (mayBeRunning) draft.addAction({ type: 'cancel', config, queuedAt: facts.now });
}

export function retry(draft: Draft, { config }: EventOf<'retry'>): void {
  if (draft.run.step === 'open') reopenParts(draft);
  draft.setRun({ config, halted: undefined, outgrown: undefined, retried: true, queuedAt: draft.facts.now });
  draft.show({ status: 'queued', error: undefined });
  // The server will see it after the messages that went out meanwhile.
  if (!isLast(draft)) draft.effect({ type: draft.turn.answer || draft.turn.versions ? 'resend' : 'move-last' });
}

export function regenerate(draft: Draft, { config, commandId }: EventOf<'regenerate'>): void {
  if (!draft.turn.user || !isLast(draft)) return;
  draft.set({ run: { step: 'queued', config, queuedAt: draft.facts.now, regeneration: commandId } });
  draft.show({ status: 'queued', error: undefined });
}

export function withdraw(draft: Draft): void {
  if (!isWithdrawable(draft.turn)) {
    throw new AgentChatError('unsupported', 'The server may already have this message. Stop it instead.');
  }
  draft.effect({ type: 'abort' });
  draft.effect({ type: 'remove' });
}

export function decide(draft: Draft, { partId, decision, isAgain, config }: EventOf<'decide'>): void {
  const part = findPart(draft.turn.answer?.parts, partId);
  if (!isPending(part)) return;
  // With an error, an earlier decision may have arrived after all. Only someone who has seen that may send another.
  if (part.error && !isAgain) return;
  const hasReason = 'reason' in decision && !!decision.reason;
  draft.putPart(config, withDecision(part, decision), hasReason ? FAILURE_FIELDS : [...FAILURE_FIELDS, 'reason']);
  const { decisions, now } = draft.facts;
  draft.addAction({ type: 'respond', id: partId, config, queuedAt: now, held: decisions === 'next-stream' });
  draft.refreshStatus();
}

export function cancelCall(draft: Draft, { callId, config }: EventOf<'cancel-call'>): void {
  draft.addAction({ type: 'cancel', id: callId, config, queuedAt: draft.facts.now });
}

/** An approval that the person has left behind must not hold up their next message. */
export function denyOpenApprovals(draft: Draft, { config }: EventOf<'moved-on'>): void {
  const { answer } = draft.turn;
  if (answer?.status !== 'waiting') return;
  for (const { type, id, blocks } of answer.parts.filter(isPending)) {
    if (type === 'approval') decide(draft, { type: 'decide', partId: id, decision: { approved: false }, config });
    else if (blocks) decide(draft, { type: 'decide', partId: id, decision: { answer: 'false' }, config });
  }
}

/** A denial that the server has no way to take ends the answer, and no decision goes out. Returns whether one did. */
export function endAtDenial(draft: Draft): boolean {
  const denials = draft.takeActions(({ type, id }) => {
    const part = findPart(draft.turn.answer?.parts, id);
    return type === 'respond' && part?.type === 'approval' && part.status === 'denied' && part.endsIfDenied;
  });
  if (denials.length) enterSettled(draft, { status: 'done' });
  return denials.length > 0;
}

/** With no stream open, there is nobody to tell, so what was asked expires, unless the server insists on a decision. */
export function abandonRequests(draft: Draft, event: EventOf<'moved-on'>): void {
  const { answer } = draft.turn;
  if (answer?.parts.some((part) => isPending(part) && 'blocks' in part)) denyOpenApprovals(draft, event);
  else if (answer?.status === 'waiting') enterSettled(draft, { status: 'done' });
}

function withDecision(part: RequestPart, decision: Decision): RequestPart {
  if (part.type === 'question' && 'answer' in decision) return { ...part, status: 'answered', answer: decision.answer };
  if (part.type === 'approval' && !('answer' in decision)) {
    return { ...part, status: decision.approved ? 'approved' : 'denied', reason: decision.reason || undefined };
  }
  const remedy = 'Answer a question; approve or deny an approval.';
  throw new AgentChatError('config', `"${part.id}" is not that kind of request. ${remedy}`);
}

function isLast({ turn, facts }: Draft): boolean {
  return turn.id === facts.turns.at(-1)?.id;
}
