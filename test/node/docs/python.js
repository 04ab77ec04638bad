// Checks the Python of the docs with Node alone. Ruff and `npm run test:servers` check the files themselves.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { ROOT } from '../../support/snippets.js';

const SERVERS = path.join(ROOT, 'test/integration/servers');

const sources = readdirSync(SERVERS, { recursive: true })
  .filter((file) => file.endsWith('.py'))
  .map((file) => readFileSync(path.join(SERVERS, file), 'utf8').replaceAll('\r\n', '\n'));

export function pythonErrorsIn(code) {
  if (sources.includes(code)) return [];
  return [`No file of test/integration/servers equals this block, so no test runs it:\n${code}`];
}
