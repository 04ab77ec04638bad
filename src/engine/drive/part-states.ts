import type { Turn } from '../../model/conversation.js';
import { isLater, stateOfPart } from '../../model/part-state.js';
import type { Journal } from '../store/journal.js';
import type { CommandOf } from '../wire/commands.js';

export function keepState(journal: Journal, turn: Turn, command: CommandOf<'keep-state'>): void {
  const { role, createdAt, partId, state } = command;
  const op = role === 'user' ? 'user' : 'answer';
  const message = turn[op];
  // Another answer may have taken the place of the one that was drawn, with the same ids.
  if (message?.createdAt !== createdAt || !isLater(state, stateOfPart(message, partId))) return;
  journal.change(turn, [{ op, values: { partStates: { ...message.partStates, [partId]: state } } }]);
}
