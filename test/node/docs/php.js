// Checks the PHP of the docs with Node alone. `npm run test:sites` runs the files themselves.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { ROOT } from '../../support/snippets.js';

const PLUGIN = 'test/integration/sites/wordpress/site-chat';

const textOf = (file) => readFileSync(path.join(ROOT, PLUGIN, file), 'utf8').replaceAll('\r\n', '\n');
const sources = readdirSync(path.join(ROOT, PLUGIN)).map(textOf);

export function phpErrorsIn(code) {
  return sources.includes(code) ? [] : [`No file of ${PLUGIN} equals this block, so no test runs it:\n${code}`];
}
