// The records of the versions that are hidden: one for each, with all that followed it.
import { asExtraRecord } from '../../compat/records.js';
import type { Turn } from '../../model/conversation.js';
import { isObject } from '../../model/json.js';
import { AgentChatError } from '../../model/problem.js';
import { withoutFileContents } from '../../model/versions.js';
import { toTurn } from './records.js';

/** JSON quoting keeps one name from being the start of another. */
export function recordName(key: string): string {
  return `version ${JSON.stringify(key)}`;
}

/**
 * All versions of a message have the same files, so only the shown one keeps their contents. That is format 3. The second
 * release reads only `turns`, so it refuses to show such a version, and never sends it without its files.
 */
export function toRecord([first, ...following]: Turn[]): object {
  const light = withoutFileContents(first!);
  const turns = [light, ...following];
  return asExtraRecord(light === first ? { format: 2, turns } : { format: 3, turnsSharingFiles: turns });
}

/** The first turn may lack the contents of its files, which `withFilesOf` adds. */
export function toHiddenTurns(record: unknown): Turn[] {
  const list = isObject(record) && (record.turnsSharingFiles ?? record.turns);
  const stored = Array.isArray(list) ? list : [];
  const turns = stored.flatMap((turn) => toTurn({ turn }) ?? []);
  if (turns.length && turns.length === stored.length) return turns;
  throw new AgentChatError('storage', 'That version is damaged or was never saved. Choose another one.');
}
