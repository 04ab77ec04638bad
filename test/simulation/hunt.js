// `npm run test:mutants -- [--search] [words of a name]`: plants each bug of mutants.js, and plays the schedule that is
// stored for it. That schedule must break a promise with the bug, and none without it.
// With `--search`, a bug that its schedule no longer catches gets a new one, and counterexamples.json is rewritten.
import { parseArgs } from 'node:util';
import { readCounterexamples, writeCounterexamples } from './counterexamples.js';
import { MUTANTS } from './mutants.js';
import { inThread, onAllCores } from './threads.js';

const { values: flags, positionals } = parseArgs({ options: { search: { type: 'boolean' } }, allowPositionals: true });
const words = positionals.join(' ');
const names = Object.keys(MUTANTS).filter((name) => name.includes(words));
if (!names.length) throw new Error(`No mutant's name has "${words}". See test/simulation/mutants.js.`);

const stored = readCounterexamples();
const orphans = Object.keys(stored).filter((name) => !MUTANTS[name]);
if (orphans.length) {
  throw new Error(`mutants.js lacks "${orphans.join('", "')}". Put it back, or rename it in counterexamples.json too.`);
}

/** Gives the promise that the bug's stored schedule breaks, or nothing. */
async function replay(name) {
  return stored[name] && inThread('replay', MUTANTS[name], stored[name]);
}

async function search(name) {
  const { played, counterexample } = await inThread('search', MUTANTS[name], stored[name]?.searchSeed);
  if (!counterexample) throw new Error(`It survived ${played} schedules. The simulation has to learn to see it.`);
  stored[name] = counterexample;
  await writeCounterexamples(stored, Object.keys(MUTANTS));
  console.log(`stored a new schedule, found after ${played}: ${name}`);
}

const outdated = [];
let caught = 0;
await onAllCores(names, async (name) => {
  try {
    let violation = await replay(name);
    if (!violation && flags.search) {
      await search(name);
      violation = await replay(name);
    }
    if (violation) {
      caught++;
      console.log(`caught: ${name}\n    ${violation.split('\n')[0]}`);
    } else {
      outdated.push(name);
      console.log(`NOT CAUGHT: ${name}\n    ${stored[name] ? 'Its schedule is out of date.' : 'It has no schedule.'}`);
    }
  } catch (error) {
    console.log(`FAILED: ${name}\n    ${error.message}`);
  }
});

console.log(`\n${caught} of ${names.length} planted bugs were caught.`);
if (outdated.length) {
  console.log(`For ${outdated.length} of them, no stored schedule shows the bug. A change of timing can do that.`);
  console.log('Run `npm run test:mutants -- --search`, and commit test/simulation/counterexamples.json.');
}
process.exitCode = caught === names.length ? 0 : 1;
