import type { Turn } from './conversation.js';

/**
 * - `queued`: its request has not been made, or was turned away.
 * - `sent`: its request may have arrived.
 * - `open`: the server has it, and its stream has not ended.
 * - `closing`: the protocol's ending has come, and only trailing frames can follow.
 * - `paused`: its stream ended to wait for a person.
 * - `halted`: it failed or was interrupted, and waits for Retry.
 * - `settled`: it is done or stopped.
 */
export type TurnState = 'queued' | 'sent' | 'open' | 'closing' | 'paused' | 'halted' | 'settled';

/** The state that a turn's stored `run` stands for. */
export function stateOf({ run }: Turn): TurnState {
  if (!run) return 'settled';
  if (run.halted) return 'halted';
  if (run.ending) return 'closing';
  return run.step;
}

/** Whether the server cannot have the message, so that it can be taken back. */
export function isWithdrawable(turn: Turn): boolean {
  return !turn.answer && !turn.sentAtRev;
}

/** Whether Retry would ask once more for the answer that a failed Regenerate did not bring. */
export function retriesRegeneration(turn: Turn): boolean {
  return !!turn.versions?.ownEnding && !!turn.run?.halted;
}
