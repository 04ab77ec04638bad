// Common languages that the library has no grammar for. Comments, strings, numbers and keywords are enough to read by.
import type { ShjGrammar } from '@speed-highlight/core/tokenize';

const SLASHES = /\/\/.*|\/\*[^]*?(?:\*\/|$)/g;
const HASH = /#.*/g;

interface Language {
  comment: RegExp;
  keywords: string;
  variable?: RegExp;
  /** For a language in which an apostrophe starts no string. */
  hasOnlyDoubleQuotes?: boolean;
  ignoresCase?: boolean;
  command?: RegExp;
}

function grammar({ comment, keywords, variable, hasOnlyDoubleQuotes, ignoresCase, command }: Language): ShjGrammar {
  return [
    { type: 'cmnt', match: comment },
    { type: 'str', match: /"""[^]*?(?:"""|$)/g },
    { expand: hasOnlyDoubleQuotes ? 'strDouble' : 'str' },
    ...(variable ? [{ type: 'var' as const, match: variable }] : []),
    ...(command ? [{ type: 'func' as const, match: command }] : []),
    { type: 'kwd', match: new RegExp(`\\b(?:${keywords.replaceAll(' ', '|')})\\b`, ignoresCase ? 'gi' : 'g') },
    { type: 'bool', match: /\b(?:true|false|null|nil)\b/gi },
    { expand: 'num' },
    { type: 'class', match: /\b[A-Z]\w*/g },
    { type: 'func', match: /\b[a-z_]\w*(?=\()/g },
  ];
}

export const csharp = grammar({
  comment: SLASHES,
  keywords:
    'abstract as async await base bool break byte case catch char class const continue decimal default delegate do ' +
    'double else enum event finally float for foreach get if in init int interface internal is lock long namespace ' +
    'new object out override private protected public readonly record ref return sealed set static string struct ' +
    'switch this throw try typeof using var virtual void when where while yield',
});

export const dart = grammar({
  comment: SLASHES,
  keywords:
    'abstract as async await break case catch class const continue default do else enum extends factory final ' +
    'finally for if implements import in is late mixin new required return static super switch this throw try var ' +
    'void while with yield',
});

export const elixir = grammar({
  comment: HASH,
  keywords:
    'after alias and case cond def defmacro defmodule defp defstruct do else end fn for if import in not or raise ' +
    'receive require rescue try unless use when with',
  variable: /@\w+|(?<![:\w]):\w+/g,
});

export const graphql = grammar({
  comment: HASH,
  keywords: 'enum extend fragment implements input interface mutation on query scalar schema subscription type union',
  variable: /[$@]\w+/g,
});

export const haskell = grammar({
  comment: /--.*|\{-[^]*?(?:-\}|$)/g,
  keywords: 'case class data deriving do else if import in instance let module newtype of qualified then type where',
  hasOnlyDoubleQuotes: true,
});

export const julia = grammar({
  comment: HASH,
  keywords:
    'begin break catch const continue do else elseif end export finally for function if import in let macro module ' +
    'mutable return struct try using where while',
  hasOnlyDoubleQuotes: true,
});

export const kotlin = grammar({
  comment: SLASHES,
  keywords:
    'abstract as break by catch class companion const continue data do else enum finally for fun if import in init ' +
    'interface internal is lateinit object open override package private protected public return sealed super ' +
    'suspend this throw try val var when while',
});

export const matlab = grammar({
  comment: /%.*/g,
  keywords:
    'break case catch classdef continue else elseif end for function global if otherwise return switch try while',
  hasOnlyDoubleQuotes: true,
});

export const php = grammar({
  comment: /(?:\/\/|#(?!\[)).*|\/\*[^]*?(?:\*\/|$)/g,
  keywords:
    'abstract array as break case catch class const continue declare default do echo else elseif enum extends final ' +
    'finally fn for foreach function if implements include instanceof interface match namespace new php private ' +
    'protected public readonly require require_once return static switch throw trait try use while yield',
  variable: /\$\w+/g,
});

export const powershell = grammar({
  comment: /<#[^]*?(?:#>|$)|#.*/g,
  keywords:
    'begin break catch class continue do else elseif end exit finally for foreach function if in param process ' +
    'return switch throw try until while',
  variable: /\$[\w:]+/g,
  command: /\b[a-z]+-[a-z]+\b/gi,
  ignoresCase: true,
});

export const r = grammar({
  comment: HASH,
  keywords: 'break else for function if in library next repeat require return while NA NaN Inf',
});

export const ruby = grammar({
  comment: HASH,
  keywords:
    'alias and attr_accessor attr_reader begin break case class def do else elsif end ensure extend for if in ' +
    'include module next not or private raise require rescue return self super then unless until when while yield',
  variable: /[@$]\w+|(?<![:\w]):\w+/g,
});

export const scala = grammar({
  comment: SLASHES,
  keywords:
    'abstract case catch class def do else enum extends final finally for given if implicit import lazy match new ' +
    'object override package private return sealed then this throw trait try type using val var while with yield',
});

export const swift = grammar({
  comment: SLASHES,
  keywords:
    'actor as async await break case catch class continue default defer do else enum extension final for func guard ' +
    'if import in init is let mutating override private protocol public repeat return self some static struct ' +
    'switch throw throws try var weak where while',
  variable: /@\w+/g,
  hasOnlyDoubleQuotes: true,
});

export const terraform = grammar({
  comment: /(?:\/\/|#).*|\/\*[^]*?(?:\*\/|$)/g,
  keywords: 'data dynamic for if in locals module output provider resource terraform variable',
  hasOnlyDoubleQuotes: true,
});

export const visualBasic = grammar({
  comment: /'.*/g,
  keywords:
    'and as byref byval call case const dim do each else elseif end exit for function if in loop new next not ' +
    'nothing or private public select set sub then to until while with',
  hasOnlyDoubleQuotes: true,
  ignoresCase: true,
});
