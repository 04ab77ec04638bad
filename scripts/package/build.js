// `npm run build`: bundles with rollup, which gets this command's arguments, and adds what a package needs besides.
import { spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { notices } from './notices.js';

process.chdir(fileURLToPath(new URL('../..', import.meta.url)));

function node(...words) {
  const { status } = spawnSync(process.execPath, words, { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

node('scripts/install.js');
node('node_modules/rollup/dist/bin/rollup', '-c', ...process.argv.slice(2));

writeFileSync('dist/THIRD-PARTY-NOTICES.txt', notices('dist'));

// A quick build has no modules to describe, and TypeScript is slow to load.
if (existsSync('dist/esm')) {
  const { manifest } = await import('./manifest.js');
  const { writeDeclarations } = await import('./declarations.js');
  writeFileSync('dist/custom-elements.json', `${JSON.stringify(manifest(), null, 2)}\n`);
  writeDeclarations();
}
