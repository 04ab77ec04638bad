// Labels that cite several sources at once, such as `[1, 2]` and `[1-3]`.
import type { SourcePart } from '../../model/parts.js';

const NUMBERS = String.raw`\d{1,3}(?: ?[-–,;，、] ?\d{1,3}){1,30}`;
const IN_BRACKETS = String.raw`[[【]${NUMBERS}[\]】]`;
const LIST = new RegExp(`<sup>(?:${NUMBERS}|${IN_BRACKETS})</sup>|${IN_BRACKETS}`, 'g');
const NUMBER_OR_RANGE = /(\d+)(?: ?[-–] ?(\d+))?/g;
const NUMBERED_ANCHOR = /^[[【]?(\d{1,3})[\]】]?$/;

export interface CitedList {
  sources: SourcePart[];
  from: number;
  to: number;
}

/** None, unless every number is a source's. `[0, 1]` is more likely an interval. */
function sourcesOf(label: string, byNumber: Map<number, SourcePart>): SourcePart[] {
  const sources = new Set<SourcePart>();
  for (const [, first, last = first] of label.matchAll(NUMBER_OR_RANGE)) {
    if (Number(last) < Number(first)) return [];
    for (let number = Number(first); number <= Number(last); number++) {
      const source = byNumber.get(number);
      if (!source) return [];
      sources.add(source);
    }
  }
  return [...sources];
}

export function citedLists(text: string, sources: SourcePart[]): CitedList[] {
  const byNumber = new Map<number, SourcePart>();
  for (const source of sources) {
    const digits = NUMBERED_ANCHOR.exec(source.anchor ?? '')?.[1];
    if (digits && !byNumber.has(Number(digits))) byNumber.set(Number(digits), source);
  }
  if (!byNumber.size) return [];
  return [...text.matchAll(LIST)]
    .map(({ 0: label, index }) => ({ sources: sourcesOf(label, byNumber), from: index, to: index + label.length }))
    .filter((list) => list.sources.length);
}
