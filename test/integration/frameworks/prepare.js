// Installs the frameworks, which take 700 MB, unless that was done since their lock file changed.
import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';

const changedAt = (file) => statSync(new URL(file, import.meta.url), { throwIfNoEntry: false })?.mtimeMs ?? 0;

// npm writes its own record last, so an interrupted install has none.
if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  const flags = '--prefer-offline --ignore-scripts --no-audit --no-fund --loglevel=error';
  execSync(`npm ci ${flags}`, { cwd: import.meta.dirname, stdio: 'inherit' });
}
