// Runs the tests. A test's folder says how it runs.
// Arguments are filters: `npm test -- engine core/stop` runs the files whose path contains either.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** More than this is more browsers than is healthy, however many cores there are. */
const MOST_AT_ONCE = 4;
const cores = availableParallelism();

function nodeRunner(filesAtOnce, ...flags) {
  const concurrency = Math.min(filesAtOnce, MOST_AT_ONCE);
  return ['--import', 'tsx', '--test', '--test-reporter=spec', `--test-concurrency=${concurrency}`, ...flags];
}

const withSlashes = (file) => file.replaceAll('\\', '/');
const filters = process.argv.slice(2).map((filter) => withSlashes(filter).replace(/^\.\//, ''));

/** The tests in a folder that match one of the filters. */
function testsIn(folder, wanted) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const file = `${folder}/${entry.name}`;
    if (entry.isDirectory()) return entry.name === 'node_modules' ? [] : testsIn(file, wanted);
    const isTest = /\.(test|e2e)\.js$/.test(file);
    return isTest && wanted.some((filter) => file.includes(filter)) ? [file] : [];
  });
}

function stageOf(folder, wanted, runner) {
  return { folder, runner, files: testsIn(folder, wanted) };
}

/** These suites need more than Node and Chrome, so only a filter with `integration/` in it chooses them. */
function integrationStages() {
  const wanted = filters.filter((filter) => filter.includes('integration/'));
  return (
    readdirSync('test/integration', { withFileTypes: true })
      // Real servers take minutes to install, so they have a command of their own.
      .filter((entry) => entry.isDirectory() && entry.name !== 'servers')
      .map(({ name }) => {
        // LangGraph's server polls for ever. The other suites start several programs for a test, so they take turns.
        const runner = name === 'frameworks' ? nodeRunner(cores, '--test-force-exit') : nodeRunner(1);
        return stageOf(`test/integration/${name}`, wanted, runner);
      })
  );
}

/** Runs a stage, after its folder's `prepare.js` if it has one. Returns whether it passed. */
function run({ folder, runner, files }) {
  const node = (...words) => spawnSync(process.execPath, words, { stdio: 'inherit' }).status === 0;
  const preparation = `${folder}/prepare.js`;
  if (existsSync(preparation) && !node(preparation)) return false;
  return node(...runner, ...files);
}

// The other end-to-end tests take long, so they run only when a filter asks for them.
const chosen = filters.length > 0 ? filters : ['test/node/', 'test/browser/', 'test/e2e/core/'];
const stages = [
  stageOf('test/node', chosen, nodeRunner(cores)),
  stageOf('test/browser', chosen, ['node_modules/@web/test-runner/dist/bin.js']),
  // These spend much of their time waiting, so one file for each core would leave the cores idle.
  stageOf('test/e2e', chosen, nodeRunner(cores + 1)),
  ...integrationStages(),
].filter(({ files }) => files.length > 0);

if (stages.length === 0) {
  console.error(`No test file's path contains ${filters.join(' or ')}. Give a part of a path under test/node,`);
  console.error('test/browser or test/e2e, or a path such as integration/deploy.');
  process.exit(1);
}

const results = [];
for (const stage of stages) {
  console.log(`\n${stage.folder}\n`);
  const start = Date.now();
  const hasPassed = run(stage);
  results.push({ folder: stage.folder, hasPassed, seconds: Math.round((Date.now() - start) / 1000) });
}

console.log();
for (const { folder, hasPassed, seconds } of results) {
  console.log(`${folder} ${hasPassed ? 'passed' : 'FAILED'} in ${seconds} s.`);
}
const haveAllPassed = results.every(({ hasPassed }) => hasPassed);
if (haveAllPassed) console.log('All tests passed.');
process.exitCode = haveAllPassed ? 0 : 1;
