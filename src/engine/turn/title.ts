import { textOf, type Part } from '../../model/parts.js';

/** By code points, so that the cut falls between characters. */
const TITLE = /\S[^]{0,79}/u;

/** The title that a first message gives its conversation. */
export function titleOf(parts: Part[] | undefined): string | undefined {
  const words = textOf(parts) || parts?.find((part) => part.type === 'file')?.name;
  return TITLE.exec(words ?? '')?.[0]
    .replace(/\s+/g, ' ')
    .trim();
}
