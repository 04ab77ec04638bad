// The model APIs take only some names, so a tool with any other is offered under one that they take.
const LONGEST = 64;
const ALLOWED = /^[\w-]{1,64}$/;

/** Short, and the same on every page. */
function fingerprintOf(name: string): string {
  let sum = 0;
  for (const character of name) sum = (Math.imul(sum, 31) + character.codePointAt(0)!) >>> 0;
  return sum.toString(36);
}

/** The name with its separators replaced, if that leaves one that is allowed. */
export function plainNameOf(name: string): string | undefined {
  const plain = name.replace(/[./: ]/g, '_');
  return ALLOWED.test(plain) ? plain : undefined;
}

function unusedNameFor(name: string, taken: Set<string>): string {
  const stem = name.replace(/[^\w-]+/g, '_').replace(/^_$/, 'tool');
  let candidate = plainNameOf(name);
  for (let seed = name; !candidate || taken.has(candidate); seed += '+') {
    const ending = `_${fingerprintOf(seed)}`;
    candidate = stem.slice(0, LONGEST - ending.length) + ending;
  }
  return candidate;
}

/** The name on the wire for each of these names, in their order. One that is allowed stays as it is. */
export function wireNamesOf(names: string[]): string[] {
  const taken = new Set(names);
  return names.map((name) => {
    const wireName = ALLOWED.test(name) ? name : unusedNameFor(name, taken);
    taken.add(wireName);
    return wireName;
  });
}
