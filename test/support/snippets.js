// Reads the code blocks of the README and the docs.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { marked } from 'marked';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const inDocs = readdirSync(path.join(ROOT, 'docs'), { recursive: true }).filter((file) => file.endsWith('.md'));
export const PAGES = ['README.md', ...inDocs.map((file) => `docs/${file.replaceAll('\\', '/')}`)];

/**
 * The code blocks of a page, also those in lists and quotes, as `{ page, language, code, file }`.
 * A block has a `file` if its first line is a comment that holds only a file's name, such as `// route.js`.
 */
export function snippetsOf(page) {
  const snippets = [];
  marked.walkTokens(marked.lexer(readFileSync(path.join(ROOT, page), 'utf8')), ({ type, lang = '', text }) => {
    if (type !== 'code') return;
    const file = /^(?:\/\/|#) ([\w/.[\]-]*\.\w+)\n/.exec(text)?.[1];
    snippets.push({ page, language: lang.split(' ')[0], code: `${text}\n`, file });
  });
  return snippets;
}

/** Saves each block that names a file under `folder`, as a reader would. */
export function saveFiles(snippets, folder) {
  for (const { file, code } of snippets.filter(({ file }) => file)) {
    mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
    writeFileSync(path.join(folder, file), code);
  }
}
