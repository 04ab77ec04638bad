// Every language but JavaScript, which has a chunk of its own.
import asm from '@speed-highlight/core/languages/asm.js';
import bash from '@speed-highlight/core/languages/bash.js';
import c from '@speed-highlight/core/languages/c.js';
import css from '@speed-highlight/core/languages/css.js';
import diff from '@speed-highlight/core/languages/diff.js';
import docker from '@speed-highlight/core/languages/docker.js';
import go from '@speed-highlight/core/languages/go.js';
import ini from '@speed-highlight/core/languages/ini.js';
import java from '@speed-highlight/core/languages/java.js';
import json from '@speed-highlight/core/languages/json.js';
import lua from '@speed-highlight/core/languages/lua.js';
import make from '@speed-highlight/core/languages/make.js';
import pl from '@speed-highlight/core/languages/pl.js';
import py from '@speed-highlight/core/languages/py.js';
import rs from '@speed-highlight/core/languages/rs.js';
import sql from '@speed-highlight/core/languages/sql.js';
import toml from '@speed-highlight/core/languages/toml.js';
import yaml from '@speed-highlight/core/languages/yaml.js';
import type { ShjLanguageData } from '@speed-highlight/core/tokenize';
import * as byKeywords from './keywords.js';
import { html, latex } from './markup.js';

/** Each grammar with the names that a fence may give it. */
const GRAMMARS: [ShjLanguageData, string][] = [
  [asm, 'asm assembly nasm'],
  [bash, 'bash sh shell zsh console'],
  [c, 'c h cpp c++ cc hpp objc objective-c objectivec'],
  [css, 'css scss less'],
  [diff, 'diff patch'],
  [docker, 'docker dockerfile'],
  [go, 'go golang'],
  [html, 'html xml svg vue svelte'],
  [ini, 'ini properties env dotenv'],
  [java, 'java groovy gradle'],
  [json, 'json jsonc json5 jsonl'],
  [latex, 'latex tex'],
  [lua, 'lua'],
  [make, 'make makefile'],
  [pl, 'pl perl'],
  [py, 'py python python3'],
  [rs, 'rs rust'],
  [sql, 'sql mysql postgresql postgres sqlite plsql tsql'],
  [toml, 'toml'],
  [yaml, 'yaml yml'],
  [byKeywords.csharp, 'cs csharp c#'],
  [byKeywords.dart, 'dart'],
  [byKeywords.elixir, 'elixir ex exs'],
  [byKeywords.graphql, 'graphql gql'],
  [byKeywords.haskell, 'haskell hs'],
  [byKeywords.julia, 'julia jl'],
  [byKeywords.kotlin, 'kotlin kt kts'],
  [byKeywords.matlab, 'matlab octave'],
  [byKeywords.php, 'php'],
  [byKeywords.powershell, 'powershell ps1 pwsh'],
  [byKeywords.r, 'r'],
  [byKeywords.ruby, 'ruby rb'],
  [byKeywords.scala, 'scala'],
  [byKeywords.swift, 'swift'],
  [byKeywords.terraform, 'terraform hcl tf'],
  [byKeywords.visualBasic, 'vb vba vbnet'],
];

export function grammarOf(language: string): ShjLanguageData | undefined {
  return GRAMMARS.find(([, names]) => names.split(' ').includes(language.toLowerCase()))?.[0];
}
