import { readFileSync } from 'node:fs';
import path from 'node:path';

export const DOCS = path.join(import.meta.dirname, '../../../docs');

/** The first block of code in a page of the docs that starts with the pattern `opening`. */
export function blockOf(page, opening) {
  const block = new RegExp(`\`\`\`\\w+\\n(${opening}.*?)\`\`\``, 's').exec(readFileSync(path.join(DOCS, page), 'utf8'));
  if (!block) throw new Error(`docs/${page} has no block of code that starts with ${opening}`);
  return block[1];
}
