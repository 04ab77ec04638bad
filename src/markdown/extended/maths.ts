// TeX to MathML. This chunk holds temml, and loads with the first formula that is closed.
import temml, { type Options } from 'temml';
import temmlStyles from 'temml/dist/Temml-Local.css';
import { copyAsSource } from './copying.js';
import { adoptStyles } from './sheets.js';

/** What temml builds. Only MathML nodes have a `type`. */
interface Tree {
  type?: string;
  href?: string;
  attributes?: Record<string, string>;
  style?: Record<string, string>;
  children?: Tree[];
  toNode(): Node;
}

/** temml's declarations describe its CommonJS file, which has no such member. */
const { __renderToMathMLTree: toTree } = temml as unknown as {
  __renderToMathMLTree: (tex: string, options: Options) => Tree;
};

const MAX_NODES = 10_000;
/** The longest that a rule or a space may be, in em and in pt. */
const MAX_SIZE: [number, number] = [20, 200];
/** A macro that doubles its argument would fill the memory long before temml's limit on expansions. */
const DEFINITION = /\\(?:[egx]?def|let|futurelet|(?:re)?newcommand|providecommand)(?![a-z])/i;
/** temml makes something for each column that an environment declares. */
const MANY_COLUMNS = /(?:at\*?|\*)\s*\}?\s*\{\s*\d{3}/;

/**
 * temml's own font and its one picture would be requests, and it would number equations that the text does not.
 * Noto comes last, since its older releases stretch no bracket or root.
 */
const styles = `${temmlStyles}
.md math{font-family:"Cambria Math","STIX Two Math","Latin Modern Math","DejaVu Math TeX Gyre","Noto Sans Math",math;font-size:1.08em}
.md math :is(.mathscr,mo.tml-prime){font-family:inherit}
.md .tml-cancelto{-webkit-mask-image:none;mask-image:none;clip-path:polygon(0 100%,.1em 100%,100% 0,calc(100% - .1em) 0)}
.md .tml-eqn::before{content:none}
.md-math:not(.md-display) math>mrow{padding:0}`;

/** Readies a tree for a page with a strict policy, and says whether it may be shown. */
function prepare(root: Tree): boolean {
  const nodes = [root];
  for (const { href, attributes = {}, style, children = [] } of nodes) {
    if (href !== undefined || nodes.length > MAX_NODES) return false;
    // A policy forbids the attribute, but not the property.
    if (style && attributes.style) style.cssText = attributes.style;
    delete attributes.style;
    delete attributes.id;
    nodes.push(...children);
  }
  return true;
}

/** To TeX, `%` hides the rest of its line. A model means per cent by it, unless it starts a line or follows a row. */
function withPercentSigns(tex: string): string {
  return tex.replace(/(?:^|\\\\)[ \t]*%.*\n|\\[^]|%/gm, (found) => (found === '%' ? '\\%' : found));
}

function toMathMl(tex: string, displayMode: boolean): Node | undefined {
  if (DEFINITION.test(tex) || MANY_COLUMNS.test(tex)) return undefined;
  try {
    // `render` refuses a page without a doctype, and leaves no chance to prepare the tree.
    const tree = toTree(withPercentSigns(tex), { displayMode, wrap: 'tex', throwOnError: true, maxSize: MAX_SIZE });
    return prepare(tree) ? tree.toNode() : undefined;
  } catch {
    // The mistake is the model's, and the visitor sees the source.
    return undefined;
  }
}

/** Adds the formula to the holder of its source, unless it is wrong or too large. */
export function typeset(holder: HTMLElement, tex: string, isDisplay: boolean): void {
  const math = toMathMl(tex, isDisplay);
  if (!math) return;
  // A screen reader would read both.
  holder.firstElementChild!.ariaHidden = 'true';
  holder.append(math);
  adoptStyles(holder, styles, copyAsSource);
}
