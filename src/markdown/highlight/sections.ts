// Grammars are regular expressions, and some take quadratic time or worse. So none ever gets much code at once.

const SECTION_LENGTH = 2048;
const SLOW_INPUTS = [
  /^.{1000}/m,
  /\s{100}/,
  // The grammar of C# takes cubic time over a row of generic types.
  /(?:<[\w\s,]+>(?:\[\])?\s[\w\s[\]]*\w){20}/,
];

/** The length of the first section. It does not change as more code arrives, once there is a second. */
function firstSectionLength(code: string): number {
  if (code.length <= SECTION_LENGTH) return code.length;
  const window = code.slice(0, SECTION_LENGTH);
  // A line at the margin after a blank one is seldom inside a string or comment.
  const gap = [...window.matchAll(/\n\n(?=\S)/g)].at(-1);
  if (gap) return gap.index + gap[0].length;
  const lastLine = window.lastIndexOf('\n') + 1;
  if (lastLine) return lastLine;
  const secondLine = code.indexOf('\n') + 1;
  return secondLine || code.length;
}

/** Cuts code between lines. Only a section of one line can be longer than `SECTION_LENGTH`. */
export function sectionsOf(code: string): string[] {
  const sections: string[] = [];
  for (let rest = code; rest;) {
    const length = firstSectionLength(rest);
    sections.push(rest.slice(0, length));
    rest = rest.slice(length);
  }
  return sections;
}

export function isSlowToHighlight(section: string): boolean {
  return section.length > SECTION_LENGTH || SLOW_INPUTS.some((pattern) => pattern.test(section));
}
