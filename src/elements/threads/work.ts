import type { ChatCore } from '../../client/core.js';
import type { Labels } from '../common/labels.js';

/** What a listed conversation is doing or waiting for, if anything. */
export function describeWork(labels: Labels, head: ChatCore['head']): string | undefined {
  const { asks, busy, held, person, phase, unsent } = head ?? {};
  if (asks) return labels.awaitsDecision;
  if (held && unsent) return labels.queued;
  if (!busy) return undefined;
  if (phase === 'offline') return labels.awaitsConnection;
  if (phase === 'reconnecting') return unsent ? labels.queued : labels.reconnecting;
  return person ? labels.sending : labels.answering;
}
