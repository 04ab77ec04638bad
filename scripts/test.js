// Runs the Node tests, the in-browser tests and the end-to-end tests. A test's folder says which it is.
// Arguments are filters: `npm test -- engine core/stop` runs the files whose path contains either.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

// Node's default is one file at a time on two cores, and more browsers than is healthy on many.
const concurrency = Math.min(availableParallelism(), 4);
const nodeRunner = ['--import', 'tsx', '--test', '--test-reporter=spec', `--test-concurrency=${concurrency}`];
const browserRunner = ['node_modules/@web/test-runner/dist/bin.js'];

const STAGES = [
  { name: 'Node tests', folder: 'test/node', runner: nodeRunner },
  { name: 'In-browser tests', folder: 'test/browser', runner: browserRunner },
  // The other end-to-end tests take long, so they run only when a filter asks for them.
  { name: 'End-to-end tests', folder: 'test/e2e', unfiltered: 'test/e2e/core', runner: nodeRunner },
];

const withSlashes = (file) => file.replaceAll('\\', '/');
const filters = process.argv.slice(2).map((filter) => withSlashes(filter).replace(/^\.\//, ''));

function testsIn(folder) {
  return readdirSync(path.join(ROOT, folder), { recursive: true })
    .filter((file) => /\.(test|e2e)\.js$/.test(file))
    .map((file) => `${folder}/${withSlashes(file)}`);
}

function filesOf({ folder, unfiltered = folder }) {
  if (filters.length === 0) return testsIn(unfiltered);
  return testsIn(folder).filter((file) => filters.some((filter) => file.includes(filter)));
}

const stages = STAGES.map((stage) => ({ ...stage, files: filesOf(stage) })).filter(({ files }) => files.length > 0);
if (stages.length === 0) {
  const folders = STAGES.map(({ folder }) => folder).join(', ');
  console.error(`No test file's path contains ${filters.join(' or ')}. Give a part of a path under ${folders}.`);
  process.exit(1);
}

const failed = [];
for (const { name, runner, files } of stages) {
  console.log(`\n${name}\n`);
  const { status } = spawnSync(process.execPath, [...runner, ...files], { cwd: ROOT, stdio: 'inherit' });
  if (status !== 0) failed.push(name);
}
console.log(failed.length ? `\nFailed: ${failed.join(', ')}.` : '\nAll tests passed.');
process.exitCode = failed.length ? 1 : 0;
