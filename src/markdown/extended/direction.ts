// A browser takes a block's direction from its first letter, and technical text often starts with a Latin name.
import type { Child, Shape } from '../dom.js';

type Direction = 'ltr' | 'rtl';

const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;
/** A URL counts as one word, and so does each character of a script without spaces. */
const WORD = /\b[a-z]+:\/\/\S+|[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|\p{L}[\p{L}\p{M}\w.'’-]*/gu;

/** Leaves out what has a direction of its own, such as code and formulas. */
function textOf(child: Child): string {
  if (typeof child === 'string') return child;
  if (child.tag === 'bdi' || child.attributes?.dir) return ' ';
  return ` ${(child.children ?? []).map(textOf).join('')}`;
}

/** The direction of the first word, and that of most words. */
function directionsOf({ children = [] }: Shape): [first: Direction, most: Direction] | [] {
  const words = children.map(textOf).join('').match(WORD) ?? [];
  const directions = words.map((word): Direction => (RIGHT_TO_LEFT.test(word[0]!) ? 'rtl' : 'ltr'));
  const [first] = directions;
  if (!first) return [];
  const rightToLeft = directions.filter((direction) => direction === 'rtl').length;
  const leftToRight = directions.length - rightToLeft;
  // Latin terms in right-to-left text are far more common than the reverse.
  return [first, rightToLeft >= leftToRight ? 'rtl' : 'ltr'];
}

/** Says whether any paragraph or cell inside got a direction. */
function setInnerDirections(shape: Shape, outer: Direction): boolean {
  let hasSet = false;
  for (const child of shape.children ?? []) {
    if (typeof child === 'string' || child.attributes?.dir) continue;
    if (!/^(p|t[dh])$/.test(child.tag)) {
      hasSet = setInnerDirections(child, outer) || hasSet;
      continue;
    }
    const [first, most] = directionsOf(child);
    if (!most || (first === most && most === outer)) continue;
    child.attributes = { ...child.attributes, dir: most };
    hasSet = true;
  }
  return hasSet;
}

/** A block keeps `dir="auto"` wherever that gives the right direction. */
export function setDirections(block: Shape): void {
  const { attributes } = block;
  if (attributes?.dir !== 'auto' || !block.children?.some((child) => RIGHT_TO_LEFT.test(textOf(child)))) return;
  const [first, most] = directionsOf(block);
  if (!most) return;
  // What has a direction no longer counts towards `auto`.
  if (setInnerDirections(block, most) || first !== most) attributes.dir = most;
}
