// Builds for `npm pack` and for an install from git. An install inside a checkout does not, as start and test build next.
import { execSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';

const { INIT_CWD = '.', npm_command: command } = process.env;
const isOwnInstall = ['install', 'ci'].includes(command) && realpathSync(INIT_CWD) === realpathSync('.');

// Other package managers unpack a git dependency without its .git, and rely on this build.
if (!isOwnInstall || !existsSync('.git')) {
  // Standard output belongs to `npm pack`, which prints the tarball's name there.
  execSync('node scripts/package/build.js --silent', { stdio: ['ignore', process.stderr, process.stderr] });
}
