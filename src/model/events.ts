import { findPart, type Change } from './change.js';
import type { FinalStatus, Turn } from './conversation.js';
import type { Json } from './json.js';
import type { Part, PartOf, Usage } from './parts.js';
import type { Problem } from './problem.js';

type CardType = Exclude<Part['type'], 'text' | 'reasoning'>;

type EventBody =
  | { type: 'text' | 'reasoning'; delta: string }
  /** A part was added or changed, and is given whole. */
  | { [Type in CardType]: { type: Type; part: PartOf<Type> } }[CardType]
  /** A part left the answer, as a rejected draft does. */
  | { type: 'remove'; partId: string }
  | { type: 'usage'; usage: Usage }
  | { type: 'end'; status: FinalStatus; error?: Problem }
  /** A frame that changed nothing that is shown. */
  | { type: 'other' };

/** One thing that happened in a run. */
export type RunEvent = EventBody & {
  /** The id of the message that started the run. */
  messageId: string;
  /** The frame's payload as the server sent it, or `null` where no frame was the cause. */
  raw: Json;
};

/** The events for changes that were just applied to a turn. */
export function eventsOf(turn: Turn, changes: readonly Change[], raw: Json): RunEvent[] {
  const bodies: EventBody[] = [];
  const reported = new Set<Part>();
  for (const change of changes) {
    if (change.op === 'remove') bodies.push({ type: 'remove', partId: change.id });
    if (change.op === 'answer' && change.values.usage) bodies.push({ type: 'usage', usage: change.values.usage });
    if (change.op !== 'put' && change.op !== 'append') continue;
    const part = findPart(turn.answer?.parts, change.op === 'put' ? change.part.id : change.id);
    if (part?.type === 'text' || part?.type === 'reasoning') {
      const delta = change.op === 'append' ? change.value : (change.part as { text?: string }).text;
      if (typeof delta === 'string' && delta) bodies.push({ type: part.type, delta });
    } else if (part && !reported.has(part)) {
      reported.add(part);
      bodies.push({ type: part.type, part } as EventBody);
    }
  }
  return bodies.map((body) => ({ ...body, messageId: turn.id, raw }));
}
