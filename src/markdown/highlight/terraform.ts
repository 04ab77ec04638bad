// Written here because highlight.js has no grammar for Terraform, which the chat colours.
import type { HLJSApi, Language } from 'highlight.js';

export default function terraform(hljs: HLJSApi): Language {
  return {
    keywords: {
      $pattern: '[\\w-]+',
      keyword: 'data dynamic for if in locals module output provider resource terraform variable',
      literal: 'true false null',
    },
    contains: [
      hljs.HASH_COMMENT_MODE,
      hljs.C_LINE_COMMENT_MODE,
      hljs.C_BLOCK_COMMENT_MODE,
      hljs.QUOTE_STRING_MODE,
      hljs.NUMBER_MODE,
      { scope: 'title.function', match: /\b[a-z_]\w*(?=\()/ },
    ],
  };
}
