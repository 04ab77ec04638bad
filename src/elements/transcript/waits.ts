import { activeTurn, type Turn } from '../../model/conversation.js';
import { isPending } from '../../model/parts.js';
import type { Ui } from '../common/ui.js';
import { expectsAnswer } from '../live/delivery.js';

/** What a queued message waits for. Where the cause is the server or a hold, the notice above the composer has it. */
function waitOf({ chat, core, labels }: Ui, turn: Turn): string | undefined {
  const active = activeTurn(core.turns);
  if (core.head?.held) return undefined;
  if (active?.answer?.parts.some(isPending)) return labels.awaitsDecision;
  if (chat.status === 'offline') return labels.awaitsConnection;
  const isAnswering = !!active && expectsAnswer(core, active);
  return active === turn || !isAnswering ? undefined : labels.awaitsAnswer;
}

/** The line under a message that has not gone out. */
export function describeQueued(ui: Ui, turn: Turn): string {
  const wait = waitOf(ui, turn);
  return wait ? `${ui.labels.queued} · ${wait}` : ui.labels.queued;
}
