// Runs the Node tests, the in-browser tests and the end-to-end tests.
// Arguments are filters: `npm test -- engine e2e/stop` runs the files whose path contains either.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const IN_BROWSER = /^test\/(markdown|elements)\//;
/** These take long, so they run only when a filter asks for them, as their own commands do. */
const LONG = /^test\/(faults|protocols|embed|deploy|ui|demo)\/.*\.e2e\.js$/;
/** These need more than Node and Chrome, and have commands of their own. */
const APART = ['test/bench', 'test/browsers', 'test/cluster', 'test/frameworks', 'test/soak', 'test/package'];

function filesIn(folder) {
  if (APART.includes(folder)) return [];
  return readdirSync(path.join(ROOT, folder), { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesIn(`${folder}/${entry.name}`) : `${folder}/${entry.name}`,
  );
}

const filters = process.argv.slice(2).map((filter) => filter.replaceAll('\\', '/').replace(/^\.\//, ''));
const isChosen = (file) => (filters.length ? filters.some((filter) => file.includes(filter)) : !LONG.test(file));
const files = filesIn('test').filter(isChosen);
const units = files.filter((file) => file.endsWith('.test.js'));

// Node's default is one file at a time on two cores, and more browsers than is healthy on many.
const concurrency = Math.min(availableParallelism(), 4);
const nodeTest = ['--import', 'tsx', '--test', '--test-reporter=spec', `--test-concurrency=${concurrency}`];
const stages = [
  { name: 'Node tests', command: nodeTest, files: units.filter((file) => !IN_BROWSER.test(file)) },
  {
    name: 'In-browser tests',
    command: ['node_modules/@web/test-runner/dist/bin.js'],
    files: units.filter((file) => IN_BROWSER.test(file)),
  },
  { name: 'End-to-end tests', command: nodeTest, files: files.filter((file) => file.endsWith('.e2e.js')) },
].filter((stage) => stage.files.length > 0);

if (stages.length === 0) {
  console.error(`No test file's path contains ${filters.join(' or ')}. Give a part of a path under test/.`);
  process.exit(1);
}

const failed = [];
for (const stage of stages) {
  console.log(`\n${stage.name}\n`);
  const { status } = spawnSync(process.execPath, [...stage.command, ...stage.files], { cwd: ROOT, stdio: 'inherit' });
  if (status !== 0) failed.push(stage.name);
}
console.log(failed.length ? `\nFailed: ${failed.join(', ')}.` : '\nAll tests passed.');
process.exitCode = failed.length ? 1 : 0;
