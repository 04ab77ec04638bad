// What happens to a request that goes beside the stream: a cancel, a decision or a lookup. It does not depend on the
// turn's state. net/classify.ts says which replies are `busy`, which are `lost`, and which are `refused`.
import { queuedAtOf } from '../../compat/records.js';
import { findPart } from '../../model/change.js';
import { isLive, type Action } from '../../model/conversation.js';
import { isRequest } from '../../model/parts.js';
import type { Problem } from '../../model/problem.js';
import { isStale, LONG_PAUSE, setbackOf } from './attempts.js';
import type { Draft } from './draft.js';
import type { DeliveryEvent } from './events.js';
import { STALE, UNCONFIRMED_ACTION } from './problems.js';

/** Attempts that a reachable server may turn away. A cancel that holds up a message gets fewer. */
const MOST_ATTEMPTS = 7;
const FEWEST_ATTEMPTS = 3;

export function moveAction(draft: Draft, action: Action, event: DeliveryEvent): void {
  // The end of a run takes its undelivered decisions out of the outbox.
  if (!draft.turn.actions?.includes(action)) return;
  switch (event.type) {
    case 'due':
      return send(draft, action, event.isRepeatable);
    case 'leaving':
      return markSent(draft, action, true);
    case 'turned-away':
      return markSent(draft, action, event.before.wasSent);
    case 'delivered':
      return remove(draft, action);
    case 'busy':
      return tryLater(draft, action, event.problem, event.retryAfter, event.before?.wasSent);
    case 'lost':
      // A decision that is not repeated goes back to the person with this cause.
      if (action.sent && !draft.facts.isRepeatable) return giveUp(draft, action, event.problem);
      return tryLater(draft, action, event.problem, event.retryAfter);
    case 'no-headers':
      return tryLater(draft, action, event.problem);
    case 'blocked':
      return tryLater(draft, action, UNCONFIRMED_ACTION);
    case 'not-yet':
      return tryLater(draft, action);
    case 'no-reply':
    case 'held-back':
      return draft.effect({ type: 'wait', reason: 'probing' });
    case 'refused':
    case 'unfit':
    case 'oversized':
    case 'fault':
      return giveUp(draft, action, event.problem);
  }
}

function send(draft: Draft, action: Action, isRepeatable: boolean): void {
  const { now } = draft.facts;
  const { type, sent, config } = action;
  const queuedAt = queuedAtOf(action, draft.turn);
  if (sent && !isRepeatable) giveUp(draft, action, UNCONFIRMED_ACTION);
  else if (type === 'lookup' || !isStale(config, queuedAt, now)) draft.effect({ type: 'attempt', how: 'send' });
  else if (type === 'respond') giveUp(draft, action, STALE);
  // Its run is long over, and a cancel that names only the conversation could stop a later one.
  else remove(draft, action);
}

function update(draft: Draft, action: Action, values: Partial<Action>): void {
  draft.set({ actions: draft.turn.actions!.map((other) => (other === action ? { ...action, ...values } : other)) });
}

/** A cancel and a lookup do no harm when they arrive twice, so only a decision is marked. */
function markSent(draft: Draft, action: Action, sent: boolean): void {
  if (action.type === 'respond') update(draft, action, { sent });
}

function remove(draft: Draft, action: Action): void {
  draft.takeActions((other) => other === action);
}

function tryLater(draft: Draft, action: Action, problem?: Problem, retryAfter = 0, sent = action.sent): void {
  const { turns, attempts, now } = draft.facts;
  const isHoldingUp = action.type === 'cancel' && turns.some(isLive);
  const most = isHoldingUp ? FEWEST_ATTEMPTS : MOST_ATTEMPTS;
  if (attempts.answered >= most) return problem ? giveUp(draft, action, problem) : remove(draft, action);
  update(draft, action, { sent, setback: setbackOf(attempts.answered, now, problem, retryAfter) });
  if (problem && retryAfter >= LONG_PAUSE) draft.effect({ type: 'report', problem });
  draft.effect({ type: 'wait', reason: 'refusal', retryAfter });
}

function giveUp(draft: Draft, action: Action, problem: Problem): void {
  remove(draft, action);
  if (action.type === 'lookup') return draft.effect({ type: 'lookup-failed', problem });
  const part = findPart(draft.turn.answer?.parts, action.id);
  if (action.type === 'respond' && isRequest(part)) {
    // The person decides again, rather than the engine repeating what may have arrived.
    draft.putPart(action.config, { ...part, status: 'pending', error: problem.message, problem });
    draft.refreshStatus();
  }
  draft.effect({ type: 'report', problem });
}
