import { writeProse } from '../common/decoding.js';
import type { FlowWriter, Gap } from './state.js';

/** Gaps are normal and most never fill, so only the latest are kept open. */
const OPEN_GAPS = 8;

export interface Prose {
  type: 'text' | 'reasoning';
  delta: string;
}

/** Whether an event is new. If it is, and it holds the root's prose, that is written at its place in `seq` order. */
export function admit(out: FlowWriter, seq: number | undefined, prose?: Prose): boolean {
  const { seq: highest = -1, gaps = [] } = out.state;
  if (seq !== undefined && seq <= highest) return admitLate(out, seq, gaps, prose);
  if (seq !== undefined) {
    const last = out.parts.at(-1);
    const gap: Gap = [highest, seq, out.parts.length - 1, (last && 'text' in last && last.text?.length) || 0];
    out.remember(seq > highest + 1 ? { seq, gaps: [...gaps, gap].slice(-OPEN_GAPS) } : { seq });
  }
  if (prose) writeProse(out, prose.type, prose.delta);
  return true;
}

function admitLate(out: FlowWriter, seq: number, gaps: Gap[], prose?: Prose): boolean {
  const gap = gaps.find(([after, before]) => after < seq && seq < before);
  if (!gap) return false;
  let [, , index, offset] = gap;
  let added = 0;
  if (prose) {
    if (out.parts[index]?.type !== prose.type) [index, offset] = [index + 1, 0];
    const part = out.parts[index];
    if (part?.type === prose.type) {
      out.put({ ...part, text: part.text.slice(0, offset) + prose.delta + part.text.slice(offset) });
      added = prose.delta.length;
    } else writeProse(out, prose.type, prose.delta);
  }
  const split = gaps.flatMap(([after, before, at, from]): Gap[] => {
    if (after !== gap[0]) return [[after, before, at, after > seq && at === index ? from + added : from]];
    return [
      [after, seq, at, from],
      [seq, before, index, offset + added],
    ];
  });
  out.remember({ gaps: split.filter(([after, before]) => before > after + 1) });
  return true;
}
