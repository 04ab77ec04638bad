import { tokenizeWith, type ShjLanguageData } from '@speed-highlight/core/tokenize';
import { h, type Child } from './dom.js';
import { lazy, type Lazy } from './lazy.js';

/** Grammars are regular expressions that slow down on long input, so such code stays plain. */
const MAX_LENGTH = 16_384;
const SLOW_INPUT = /^.{1000}|\s{100}/m;

/** Each chunk with its languages. The first name of a language is the export, the rest are aliases. */
const CHUNKS: [Lazy<Record<string, ShjLanguageData>>, string][] = [
  [lazy(() => import('./languages/javascript.js')), 'ts typescript tsx js javascript jsx mjs'],
  [lazy(() => import('./languages/scripts.js')), 'py python,json jsonc,bash sh shell zsh'],
  [lazy(() => import('./languages/compiled.js')), 'c h cpp c++,go golang,java kotlin cs csharp c#,rs rust'],
  [
    lazy(() => import('./languages/config.js')),
    'yaml yml,toml,ini,docker dockerfile,diff patch,css scss,html xml svg vue',
  ],
  [lazy(() => import('./languages/sql.js')), 'sql'],
];

/** Gives plain text until the grammar has arrived, which `onLoad` reports. */
export function highlight(code: string, language: string, onLoad: () => void): Child[] {
  if (!code || code.length > MAX_LENGTH || SLOW_INPUT.test(code)) return [code];
  for (const [chunk, languages] of CHUNKS) {
    const names = languages.split(',').find((entry) => entry.split(' ').includes(language.toLowerCase()));
    if (!names) continue;
    const grammars = chunk(onLoad);
    if (!grammars) break;
    const children: Child[] = [];
    tokenizeWith(code, grammars[names.split(' ')[0]!]!, (text, type) => {
      // Operators have no colour, which saves about half of the elements.
      children.push(text && type && type !== 'oper' ? h('span', [text], { class: `md-${type}` }) : text);
    });
    return children;
  }
  return [code];
}
