import type { LanguageFn } from 'highlight.js';
import { Chunk } from '../../chunks/chunk.js';
import type { ChunkWaiter } from '../chunk-waiter.js';
import { h, type Child } from '../dom.js';
import type { Token, Tokenize } from './highlighter.js';
import { languagesFor } from './languages.js';
import { isSlowToHighlight, sectionsOf } from './sections.js';

/** More sections than the open piece of a text has, unless its blocks are tiny. */
const REMEMBERED_SECTIONS = 64;

const highlighter = new Chunk(() => import('./highlighter.js'));
const tokenizers = new Map<string, Tokenize>();

/** A growing block is drawn again on each update, and only its last section has changed. */
function remembering(tokenize: Tokenize): Tokenize {
  const recent = new Map<string, Token[]>();
  return (section) => {
    const tokens = recent.get(section) ?? tokenize(section);
    // A map keeps its keys in the order in which they were set.
    recent.delete(section);
    recent.set(section, tokens);
    if (recent.size > REMEMBERED_SECTIONS) recent.delete(recent.keys().next().value!);
    return tokens;
  };
}

function tokenizerFor(alias: string, chunks: ChunkWaiter): Tokenize | undefined {
  const languages = languagesFor(alias);
  const name = languages[0]?.name;
  if (!name) return undefined;
  if (tokenizers.has(name)) return tokenizers.get(name);
  // Every file is asked for before any is missed, so that all come in one round trip.
  const library = chunks.get(highlighter);
  const grammars = new Map<string, LanguageFn>();
  for (const language of languages) {
    const grammar = chunks.get(language.grammar);
    if (grammar) grammars.set(language.name, grammar.default);
  }
  if (!library || grammars.size < languages.length) return undefined;
  const tokenize = remembering(library.createTokenizer(name, grammars));
  tokenizers.set(name, tokenize);
  return tokenize;
}

function draw({ text, className }: Token): Child {
  return className ? h('span', [text], { class: className }) : text;
}

/** Gives plain text until the highlighter and the grammar have arrived. */
export function highlight(code: string, language: string, chunks: ChunkWaiter): Child[] {
  const tokenize = code ? tokenizerFor(language, chunks) : undefined;
  if (!tokenize) return [code];
  return sectionsOf(code).flatMap((section) => (isSlowToHighlight(section) ? section : tokenize(section).map(draw)));
}
