// `npm run build`: bundles with rollup, which gets this command's arguments, and adds what a package needs besides.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('../..', import.meta.url)));

const FOLDERS = ['src', 'sw', 'scripts/build', 'scripts/package'];
const FILES = ['package.json', 'package-lock.json', 'tsconfig.json', 'rollup.config.mjs'];
const STAMP = 'node_modules/.last-build';

function node(...words) {
  const { status } = spawnSync(process.execPath, words, { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

function hashOfSources() {
  const inFolder = (folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`);
  const scripts = FOLDERS.flatMap(inFolder).filter((file) => /\.[jt]s$/.test(file));
  const hash = createHash('sha256');
  for (const file of [...scripts.sort(), ...FILES]) hash.update(file).update(readFileSync(file));
  return hash.digest('hex');
}

node('scripts/install.js');
node('scripts/protocols.js');

// Each test command builds first, so a build that is up to date is kept.
const stamp = hashOfSources();
const isWhole = existsSync('dist/custom-elements.json') && existsSync(STAMP);
if (isWhole && readFileSync(STAMP, 'utf8') === stamp) process.exit(0);

for (const built of [STAMP, 'dist']) rmSync(built, { recursive: true, force: true });
node('node_modules/rollup/dist/bin/rollup', '-c', ...process.argv.slice(2));

// TypeScript is slow to load, so these are not imported for a build that is kept.
const { manifest } = await import('./manifest.js');
const { writeDeclarations } = await import('./declarations.js');
writeFileSync('dist/custom-elements.json', `${JSON.stringify(manifest(), null, 2)}\n`);
writeDeclarations();
writeFileSync(STAMP, stamp);
