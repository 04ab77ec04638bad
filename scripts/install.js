// Installs the locked dependencies unless they are all there, so that `npm start` and `npm test` work in a fresh clone.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const root = new URL('..', import.meta.url);

function readJson(file) {
  try {
    return JSON.parse(readFileSync(new URL(file, root), 'utf8'));
  } catch {
    return undefined;
  }
}

function isInstalled() {
  const locked = readJson('package-lock.json')?.packages;
  // npm writes its own record last, so an interrupted install has none.
  if (!locked || !existsSync(new URL('node_modules/.package-lock.json', root))) return false;
  return Object.entries(locked).every(
    ([folder, { version, optional }]) => !folder || optional || readJson(`${folder}/package.json`)?.version === version,
  );
}

if (!isInstalled()) {
  console.log('Installing dependencies…');
  // NODE_ENV=production would leave out the build tools. No dependency needs its scripts, and the build comes next.
  const command = 'npm install --include=dev --ignore-scripts --no-save --no-audit --no-fund --loglevel=error';
  process.exitCode = spawnSync(command, { cwd: root, shell: true, stdio: 'inherit' }).status ?? 1;
}
