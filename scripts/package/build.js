// `npm run build`: bundles with rollup, which gets this command's arguments, and adds what a package needs besides.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { hashOfSources } from '../build/hash.js';
import { notices } from './notices.js';

process.chdir(fileURLToPath(new URL('../..', import.meta.url)));

function node(...words) {
  const { status } = spawnSync(process.execPath, words, { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

node('scripts/install.js');

// Each test command builds first, and a full build takes a minute.
const STAMP = 'node_modules/.last-build';
const options = process.argv.slice(2);
const stamp = hashOfSources([process.env.QUICK, ...options.filter((option) => option !== '--silent')]);
const isWhole = existsSync('dist/THIRD-PARTY-NOTICES.txt');
if (isWhole && existsSync(STAMP) && readFileSync(STAMP, 'utf8') === stamp) process.exit(0);

rmSync(STAMP, { force: true });
node('node_modules/rollup/dist/bin/rollup', '-c', ...options);

writeFileSync('dist/THIRD-PARTY-NOTICES.txt', notices('dist'));

// A quick build has no modules to describe, and TypeScript is slow to load.
if (existsSync('dist/esm')) {
  const { manifest } = await import('./manifest.js');
  const { writeDeclarations } = await import('./declarations.js');
  writeFileSync('dist/custom-elements.json', `${JSON.stringify(manifest(), null, 2)}\n`);
  writeDeclarations();
}

writeFileSync(STAMP, stamp);
