// Installs real servers and runs their tests, one server at a time. README.md has the options.
import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { lockPython, prepareServer, run } from './install.js';

const flag = { type: 'boolean' };
const options = { install: flag, lock: flag, record: flag, only: { type: 'string' } };
const { values: flags, positionals } = parseArgs({ options, allowPositionals: true });

const folderOf = (name) => path.join(import.meta.dirname, name);
const known = readdirSync(import.meta.dirname).filter((name) => existsSync(path.join(folderOf(name), 'server.js')));
const unknown = positionals.find((name) => !known.includes(name));
if (unknown) {
  console.error(`No server is named "${unknown}". Choose from: ${known.join(', ')}.`);
  process.exit(1);
}

async function handle(source) {
  if (flags.lock) return existsSync(path.join(source, 'requirements.in')) && lockPython(source);
  await prepareServer(source);
  if (flags.install) return;
  const files = readdirSync(source).flatMap((file) => (file.endsWith('.e2e.js') ? path.join(source, file) : []));
  if (files.length === 0) throw new Error(`${source} has no test. Add a file named *.e2e.js.`);
  const runner = ['--import', 'tsx', '--test', '--test-reporter=spec', '--test-concurrency=1'];
  if (flags.only) runner.push(`--test-name-pattern=${flags.only}`);
  run(process.execPath, [...runner, ...files], { env: { ...process.env, RECORD_WIRE: flags.record ? '1' : '' } });
}

const results = [];
for (const name of positionals.length > 0 ? positionals : known) {
  const start = Date.now();
  let outcome = 'passed';
  try {
    await handle(folderOf(name));
  } catch (error) {
    console.error(error.message);
    [outcome, process.exitCode] = ['FAILED', 1];
  }
  results.push(`${name} ${outcome} in ${Math.round((Date.now() - start) / 1000)} s.`);
}
console.log(`\n${results.join('\n')}`);
