// Sources, and the places in the answer that cite them.
import { textOf, type SourcePart } from '../../model/parts.js';
import type { Out } from './decoding.js';

/** Adds a source, or merges into the one with its id. `at` is an offset into the whole text of the answer. */
export function cite(out: Out, source: Omit<SourcePart, 'type'>, at?: number): void {
  const { citedAt = [] } = out.find(source.id, 'source') ?? {};
  const isNew = at !== undefined && at >= 0 && !citedAt.includes(at);
  out.put({ ...source, type: 'source', citedAt: isNew ? [...citedAt, at] : undefined });
}

/** How much of the answer's text stands before this part. */
export function startOf(out: Out, partId: string): number {
  const index = out.parts.findIndex(({ id }) => id === partId);
  return textOf(out.parts.slice(0, Math.max(index, 0))).length;
}

/** Model APIs count code points, and JavaScript counts an emoji as two. It gives nothing for a place past the end. */
export function offsetOfCodePoint(text: string, index: number | undefined): number | undefined {
  if (index === undefined) return undefined;
  let offset = 0;
  for (let count = 0; count < index; count++) {
    if (offset >= text.length) return undefined;
    offset += text.codePointAt(offset)! > 0xffff ? 2 : 1;
  }
  return offset;
}

/** The offset in the answer of a code point of one text part. */
export function placeIn(out: Out, partId: string, index: number | undefined): number | undefined {
  const offset = offsetOfCodePoint(out.find(partId, 'text')?.text ?? '', index);
  return offset === undefined ? undefined : startOf(out, partId) + offset;
}
