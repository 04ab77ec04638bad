// `npm run test:mutants -- [words of a name]`: plants each bug of mutants.js, and plays schedules until one catches it.
import { MUTANTS } from './mutants.js';
import { inThread, onAllCores } from './threads.js';

const words = process.argv.slice(2).join(' ');
const names = Object.keys(MUTANTS).filter((name) => name.includes(words));
if (!names.length) throw new Error(`No mutant's name has "${words}". See test/simulation/mutants.js.`);

let caught = 0;
await onAllCores(names, async (name) => {
  try {
    const { played, seed, violation } = await inThread('hunt', MUTANTS[name]);
    if (!violation) return console.log(`SURVIVED ${played} schedules: ${name}`);
    caught++;
    console.log(`caught in schedule ${played}, with seed ${seed}: ${name}\n    ${violation}`);
  } catch (error) {
    console.log(`NOT TESTED: ${name}\n    ${error.message}`);
  }
});

console.log(`\n${caught} of ${names.length} planted bugs were caught.`);
process.exitCode = caught === names.length ? 0 : 1;
