import type { ShjGrammar } from '@speed-highlight/core/tokenize';

/** The library's HTML and XML grammars backtrack exponentially on a tag that is not closed yet. */
export const html: ShjGrammar = [
  { type: 'cmnt', match: /<!--[^]*?(-->|$)/g },
  {
    match: /<[/!?]?[a-z][^<>]*>?/gi,
    sub: [
      { type: 'kwd', match: /^<[/!?]?[\w:.-]+|[/?]?>$/g },
      { type: 'func', match: /\s[\w:@.-]+/g },
      { expand: 'str' },
    ],
  },
];

export const latex: ShjGrammar = [
  { type: 'cmnt', match: /%.*/g },
  { type: 'kwd', match: /\\(?:[a-z]+|.)/gi },
];
