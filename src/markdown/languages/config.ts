import type { ShjGrammar } from '@speed-highlight/core/tokenize';

export { default as yaml } from '@speed-highlight/core/languages/yaml.js';
export { default as toml } from '@speed-highlight/core/languages/toml.js';
export { default as ini } from '@speed-highlight/core/languages/ini.js';
export { default as docker } from '@speed-highlight/core/languages/docker.js';
export { default as diff } from '@speed-highlight/core/languages/diff.js';
export { default as css } from '@speed-highlight/core/languages/css.js';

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
