// A transfer can overtake the first agent's words, or be held back behind the second's. That agent's generation tells
// where its words end.
import { textOf, type Part } from '../../model/parts.js';
import type { InkeepWriter } from './state.js';

/** The parts without this one, and with the text on its two sides as one. */
function without(parts: readonly Part[], handoff: Part): Part[] {
  const at = parts.indexOf(handoff);
  const isShown = (part: Part): boolean => !('internal' in part && part.internal);
  const before = parts.slice(0, at).findLast(isShown);
  const after = parts.slice(at + 1).find(isShown);
  const rest = parts.filter((part) => part !== handoff);
  if (before?.type !== 'text' || after?.type !== 'text') return rest;
  const joined = { ...before, text: before.text + after.text };
  return rest.filter((part) => part !== after).map((part) => (part === before ? joined : part));
}

/** If the agent has handed off, moves that to the end of `said`, which is all that it generated. */
export function placeHandoff(out: InkeepWriter, agent: string | undefined, said: string): void {
  const { spoken = 0 } = out.state;
  const start = textOf(out.parts).indexOf(said, spoken);
  if (!said || start < 0) return;
  const end = start + said.length;
  out.remember({ spoken: end });
  const handoff = out.parts.findLast((part) => part.type === 'handoff');
  if (!handoff || handoff.from !== agent) return;
  if (textOf(out.parts.slice(0, out.parts.indexOf(handoff))).length === end) return;

  let left = end;
  const parts = without(out.parts, handoff).flatMap((part): Part[] => {
    if (part.type !== 'text' || left <= 0) return [part];
    const [own, others] = [part.text.slice(0, left), part.text.slice(left)];
    left -= part.text.length;
    if (left > 0) return [part];
    const following: Part[] = others ? [{ id: out.nextId('text'), type: 'text', text: others }] : [];
    return [{ ...part, text: own }, handoff, ...following];
  });
  out.replace(parts);
}
