// An agent's regular expressions. A2UI's own rule refuses the kinds that are known to hang, but lets others through,
// such as `.*a.*a.*a.*a.*b`. So none is given to `RegExp`. This follows all ways through a pattern at once, and counts.
import { analyzeRegex, type RegexNode } from '@a2ui/web_core';
import { malformed } from './faults.js';

type Repeat = Extract<RegexNode, { kind: 'repeat' }>;
type Anchor = Extract<RegexNode, { kind: 'anchor' }>['anchor'];

/** Models write needless escapes, such as `\-`, which the parser does not know. */
function withPlainEscapes(pattern: string): string {
  return pattern.replace(/\\([\s\S])/g, (escape, sign: string) => {
    return /[ !"#%&',\-:;<=>@_`~]/.test(sign) ? `\\x${sign.charCodeAt(0).toString(16)}` : escape;
  });
}

class Search {
  readonly #signs: string[];
  readonly #allowance: { steps: number };

  constructor(text: string, allowance: { steps: number }) {
    this.#signs = [...text];
    this.#allowance = allowance;
  }

  finds(tree: RegexNode): boolean {
    const everywhere = [...Array(this.#signs.length + 1).keys()];
    return this.#ends(tree, everywhere).length > 0 && this.#allowance.steps >= 0;
  }

  /** Where the node can end, if it starts at any of these places. */
  #ends(node: RegexNode, starts: number[]): number[] {
    this.#allowance.steps -= starts.length;
    if (!starts.length || this.#allowance.steps < 0) return [];
    switch (node.kind) {
      case 'empty':
        return starts;
      case 'charSet':
        return starts.flatMap((at) => {
          const code = this.#signs[at]?.codePointAt(0) ?? -1;
          return node.ranges.some(({ start, end }) => start <= code && code <= end) ? at + 1 : [];
        });
      case 'group':
        return this.#ends(node.child, starts);
      case 'lookahead':
        return starts.filter((at) => this.#ends(node.child, [at]).length > 0 !== node.negated);
      case 'anchor':
        return starts.filter((at) => this.#isAt(node.anchor, at));
      case 'concat':
        return node.items.reduce((places, item) => this.#ends(item, places), starts);
      case 'alt':
        return [...new Set(node.branches.flatMap((branch) => this.#ends(branch, starts)))];
      case 'repeat':
        return this.#endsOfRepeat(node, starts);
    }
  }

  #endsOfRepeat({ child, min, max }: Repeat, starts: number[]): number[] {
    let places = starts;
    for (let count = 0; count < min && places.length; count++) places = this.#ends(child, places);
    const reached = new Set(places);
    for (let count = min; count < (max ?? Infinity) && places.length; count++) {
      places = this.#ends(child, places).filter((at) => !reached.has(at));
      for (const at of places) reached.add(at);
    }
    return [...reached];
  }

  #isAt(anchor: Anchor, at: number): boolean {
    if (anchor === 'start') return at === 0;
    if (anchor === 'end') return at === this.#signs.length;
    const isWord = (place: number): boolean => /\w/.test(this.#signs[place] ?? '');
    return (isWord(at - 1) !== isWord(at)) === (anchor === 'wordBoundary');
  }
}

/** Throws for a pattern that A2UI does not allow. A text that takes more steps than are left does not match. */
export function matches(pattern: string, text: string, allowance: { steps: number }): boolean {
  const analysis = analyzeRegex(withPlainEscapes(pattern));
  if (!analysis.ok) throw malformed(`its pattern ${pattern.slice(0, 80)} is not safe to run (${analysis.reason})`);
  // A search starts by listing the whole text.
  return allowance.steps >= 0 && new Search(text, allowance).finds(analysis.tree);
}
