// This chunk holds lowlight and the core of highlight.js. It loads beside the first grammar.
import type { Element, RootContent } from 'hast';
import type { LanguageFn } from 'highlight.js';
import { createLowlight } from 'lowlight';

/** A run of code, and the class that colours it. */
export interface Token {
  text: string;
  className?: string;
}

export type Tokenize = (code: string) => Token[];

/** The scopes of highlight.js that each class colours. Any other scope takes the colour of what is around it. */
const SCOPES = {
  'md-kwd': ['keyword', 'doctag', 'name', 'selector-tag', 'template-tag', 'bullet'],
  'md-str': ['string', 'regexp', 'link'],
  'md-num': ['number', 'symbol'],
  'md-bool': ['literal'],
  'md-var': ['variable', 'template-variable', 'attr', 'attribute', 'meta'],
  'md-func': ['title', 'selector-id', 'selector-class', 'selector-attr', 'selector-pseudo'],
  'md-section': ['section'],
  'md-class': ['title.class', 'built_in'],
  'md-type': ['type'],
  'md-cmnt': ['comment'],
  'md-insert': ['addition'],
  'md-deleted': ['deletion'],
};
const CLASSES = new Map(
  Object.entries(SCOPES).flatMap(([className, scopes]) => scopes.map((scope) => [scope, className] as const)),
);

function classOf({ properties }: Element, outerClass?: string): string | undefined {
  // lowlight writes the scope `title.class` as the classes `title` and `class_`.
  const [scope = '', kind = ''] = properties.className as string[];
  // An expression in a string is no string.
  if (scope === 'subst') return undefined;
  return CLASSES.get(`${scope}.${kind.slice(0, -1)}`) ?? CLASSES.get(scope) ?? outerClass;
}

/** Code can nest as deeply as it is long, and the page gets none of that depth. */
function flatten(nodes: RootContent[], tokens: Token[], className?: string): Token[] {
  for (const node of nodes) {
    if (node.type === 'element') flatten(node.children, tokens, classOf(node, className));
    if (node.type !== 'text') continue;
    const last = tokens.at(-1);
    if (last && last.className === className) last.text += node.value;
    else tokens.push({ text: node.value, className });
  }
  return tokens;
}

/** Each language has a lowlight of its own, so that its colours do not depend on which others have loaded. */
export function createTokenizer(language: string, grammars: Map<string, LanguageFn>): Tokenize {
  const lowlight = createLowlight();
  for (const [name, grammar] of grammars) {
    // XML guesses the language in a <script> by trying each, which takes exponential time for scripts within scripts.
    lowlight.register(name, (hljs) => ({ ...grammar(hljs), disableAutodetect: true }));
  }
  return (code) => {
    try {
      return flatten(lowlight.highlight(language, code, { prefix: '' }).children, []);
    } catch {
      // A grammar that fails costs only the colours.
      return [{ text: code }];
    }
  };
}
