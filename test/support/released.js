// The releases, from this clone's history. After a deploy, their pages and their workers run beside today's.
// Each is installed from its own lock file, so nothing in it depends on today's node_modules.
import { execFileSync, execSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CACHE = path.join(ROOT, '.cache');

export const FIRST_RELEASE = '46c8f13d0a88cb26a2628633c21170a4d92c2cb6';
export const SECOND_RELEASE = '960ae389b0002d7b2b355a6e20462a1b6703de22';
export const RELEASES = [FIRST_RELEASE, SECOND_RELEASE];

export const shortName = (commit) => commit.slice(0, 7);

/** Why the releases cannot be had, or false. It is a test's reason to skip. */
export const withoutRelease = reasonForNoReleases();

function reasonForNoReleases() {
  const isMissing = (commit) => spawnSync('git', ['cat-file', '-e', `${commit}^{commit}`], { cwd: ROOT }).status !== 0;
  const missing = RELEASES.find(isMissing);
  if (!missing) return false;
  const reason = `this clone does not have commit ${shortName(missing)}`;
  if (process.env.CI) throw new Error(`CI may not skip a release, but ${reason}. Run "git fetch --unshallow".`);
  return reason;
}

/** The folder of a release's source, with the libraries that it runs on. */
export function releasedSource(commit = FIRST_RELEASE) {
  return cached(commit, 'source', (draft) => {
    checkOut(commit, draft, '--omit=dev');
    return draft;
  });
}

/** A release's `dist/`, made by its own build. */
export function releasedBuild(commit) {
  return cached(commit, 'dist', (draft) => {
    checkOut(commit, draft, '--include=dev');
    execFileSync(process.execPath, ['scripts/package/build.js', '--silent'], { cwd: draft });
    return path.join(draft, 'dist');
  });
}

function checkOut(commit, folder, whichLibraries) {
  const archive = execFileSync('git', ['archive', commit], { cwd: ROOT, maxBuffer: 2 ** 26 });
  execFileSync('tar', ['-x', '-C', folder], { input: archive });
  const flags = '--prefer-offline --ignore-scripts --no-audit --no-fund --loglevel=error';
  execSync(`npm ci ${whichLibraries} ${flags}`, { cwd: folder });
}

/** Keeps the folder that `make` returns. It is made aside and renamed, so an interrupted run leaves no half of it. */
function cached(commit, name, make) {
  const folder = path.join(CACHE, 'releases', commit, name);
  if (existsSync(folder)) return folder;
  mkdirSync(path.dirname(folder), { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  try {
    renameSync(make(draft), folder);
  } catch (error) {
    // Another test process may have been first.
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}
