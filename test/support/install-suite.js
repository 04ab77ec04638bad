import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';
import path from 'node:path';

/** Installs the packages of a suite that has its own, unless that was done since its lock file changed. */
export function installSuite(folder) {
  const changedAt = (file) => statSync(path.join(folder, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  // npm writes its own record last, so an interrupted install has none.
  if (changedAt('node_modules/.package-lock.json') >= changedAt('package-lock.json')) return;
  const flags = '--prefer-offline --ignore-scripts --no-audit --no-fund --loglevel=error';
  execSync(`npm ci ${flags}`, { cwd: folder, stdio: 'inherit' });
}
