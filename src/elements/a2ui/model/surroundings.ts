// A surface is drawn where it is created, and any later part of the conversation can change it.
import type { MessageStatus, Turn } from '../../../model/conversation.js';
import { isSurface } from '../../../model/named-data.js';
import type { DataPart } from '../../../model/parts.js';

/** The other parts with A2UI messages, each list in the order shown. */
export interface Surroundings {
  /** Of the part's own answer. */
  status: MessageStatus;
  before: DataPart[];
  /** Those of `before` that are in its own answer. */
  earlier: DataPart[];
  /** Those that follow it in its own answer. */
  beside: DataPart[];
  /** Those of later answers. */
  after: DataPart[];
}

export const ALONE: Surroundings = { status: 'done', before: [], earlier: [], beside: [], after: [] };

const partsByTurn = new WeakMap<Turn, DataPart[]>();

function surfacePartsOf(turn: Turn): DataPart[] {
  const parts = partsByTurn.get(turn) ?? turn.answer?.parts.filter(isSurface) ?? [];
  partsByTurn.set(turn, parts);
  return parts;
}

/** Nothing, if the part is in none of the turns. */
export function surroundingsOf(turns: readonly Turn[], part: DataPart): Surroundings | undefined {
  const parts = turns.map(surfacePartsOf);
  const at = parts.findLastIndex((some) => some.includes(part));
  const own = parts[at];
  if (!own) return undefined;
  const index = own.indexOf(part);
  const earlier = own.slice(0, index);
  return {
    status: turns[at]!.answer!.status,
    before: [...parts.slice(0, at).flat(), ...earlier],
    earlier,
    beside: own.slice(index + 1),
    after: parts.slice(at + 1).flat(),
  };
}
