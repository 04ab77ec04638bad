import type { LanguageFn } from 'highlight.js';
import { Chunk } from '../../chunks/chunk.js';

export interface Language {
  /** The name by which other grammars refer to this one. */
  name: string;
  /** What a fence may call it. */
  aliases: string[];
  grammar: Chunk<{ default: LanguageFn }>;
  /** The language to which the grammar leaves a part of the code, such as the tags of JSX. */
  inner?: string;
}

function language(
  name: string,
  aliases: string,
  load: () => Promise<{ default: LanguageFn }>,
  inner?: string,
): Language {
  return { name, aliases: aliases.split(' '), grammar: new Chunk(load), inner };
}

const LANGUAGES = [
  language('bash', 'bash sh shell zsh console', () => import('highlight.js/lib/languages/bash')),
  language('c', 'c h', () => import('highlight.js/lib/languages/c')),
  language('cpp', 'cpp c++ cc hpp', () => import('highlight.js/lib/languages/cpp')),
  language('csharp', 'cs csharp c#', () => import('highlight.js/lib/languages/csharp')),
  language('css', 'css', () => import('highlight.js/lib/languages/css')),
  language('dart', 'dart', () => import('highlight.js/lib/languages/dart')),
  language('diff', 'diff patch', () => import('highlight.js/lib/languages/diff')),
  language('dockerfile', 'docker dockerfile', () => import('highlight.js/lib/languages/dockerfile'), 'bash'),
  language('elixir', 'elixir ex exs', () => import('highlight.js/lib/languages/elixir')),
  language('go', 'go golang', () => import('highlight.js/lib/languages/go')),
  language('graphql', 'graphql gql', () => import('highlight.js/lib/languages/graphql')),
  language('groovy', 'groovy gradle', () => import('highlight.js/lib/languages/groovy')),
  language('haskell', 'haskell hs', () => import('highlight.js/lib/languages/haskell')),
  language('ini', 'ini toml', () => import('highlight.js/lib/languages/ini')),
  language('java', 'java', () => import('highlight.js/lib/languages/java')),
  language(
    'javascript',
    'javascript js jsx cjs cjsx mjs mjsx',
    () => import('highlight.js/lib/languages/javascript'),
    'xml',
  ),
  language('json', 'json jsonc json5 jsonl', () => import('highlight.js/lib/languages/json')),
  language('julia', 'julia jl', () => import('highlight.js/lib/languages/julia')),
  language('kotlin', 'kotlin kt kts', () => import('highlight.js/lib/languages/kotlin')),
  language('latex', 'latex tex', () => import('highlight.js/lib/languages/latex')),
  language('less', 'less', () => import('highlight.js/lib/languages/less')),
  language('lua', 'lua', () => import('highlight.js/lib/languages/lua')),
  language('makefile', 'make makefile', () => import('highlight.js/lib/languages/makefile')),
  language('matlab', 'matlab octave', () => import('highlight.js/lib/languages/matlab')),
  language('objectivec', 'objc objective-c objectivec', () => import('highlight.js/lib/languages/objectivec')),
  language('perl', 'pl perl', () => import('highlight.js/lib/languages/perl')),
  language('php', 'php', () => import('highlight.js/lib/languages/php')),
  language('powershell', 'powershell ps1 pwsh', () => import('highlight.js/lib/languages/powershell')),
  language('properties', 'properties env dotenv', () => import('highlight.js/lib/languages/properties')),
  language('python', 'py python python3', () => import('highlight.js/lib/languages/python')),
  language('r', 'r', () => import('highlight.js/lib/languages/r')),
  language('ruby', 'ruby rb', () => import('highlight.js/lib/languages/ruby')),
  language('rust', 'rs rust', () => import('highlight.js/lib/languages/rust')),
  language('scala', 'scala', () => import('highlight.js/lib/languages/scala')),
  language('scss', 'scss', () => import('highlight.js/lib/languages/scss')),
  language('sql', 'sql mysql postgresql postgres sqlite plsql tsql', () => import('highlight.js/lib/languages/sql')),
  language('swift', 'swift', () => import('highlight.js/lib/languages/swift')),
  language('terraform', 'terraform hcl tf', () => import('./terraform.js')),
  language(
    'typescript',
    'typescript ts tsx cts ctsx mts mtsx',
    () => import('highlight.js/lib/languages/typescript'),
    'xml',
  ),
  language('vbnet', 'vb vba vbnet', () => import('highlight.js/lib/languages/vbnet')),
  language('x86asm', 'asm assembly nasm', () => import('highlight.js/lib/languages/x86asm')),
  language('xml', 'html xml svg vue svelte', () => import('highlight.js/lib/languages/xml')),
  language('yaml', 'yaml yml', () => import('highlight.js/lib/languages/yaml')),
];

/** The language that a fence names, and then its inner one. Empty if the name is unknown. */
export function languagesFor(alias: string): Language[] {
  const outer = LANGUAGES.find(({ aliases }) => aliases.includes(alias.toLowerCase()));
  if (!outer) return [];
  return [outer, ...LANGUAGES.filter(({ name }) => name === outer.inner)];
}
