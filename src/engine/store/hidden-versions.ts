// The records of format 2: one for each version that is hidden, with all that followed it.
import { asExtraRecord } from '../../compat/records.js';
import type { Turn } from '../../model/conversation.js';
import { isObject } from '../../model/json.js';
import { AgentChatError } from '../../model/problem.js';
import { toTurn } from './records.js';

/** JSON quoting keeps one name from being the start of another. */
export function recordName(key: string): string {
  return `version ${JSON.stringify(key)}`;
}

export function toRecord(turns: Turn[]): object {
  return asExtraRecord({ format: 2, turns });
}

export function toHiddenTurns(record: unknown): Turn[] {
  const stored = isObject(record) && Array.isArray(record.turns) ? record.turns : [];
  const turns = stored.flatMap((turn) => toTurn({ turn }) ?? []);
  if (turns.length && turns.length === stored.length) return turns;
  throw new AgentChatError('storage', 'That version is damaged or was never saved. Choose another one.');
}
