// What a thread does. threads.js starts it.
import { parentPort, workerData } from 'node:worker_threads';
import fc from 'fast-check';
import { keepsPromises } from './kinds.js';
import { loadProduct, loadReleasedEngine } from './product.js';
import { SERVERS } from './servers/index.js';

const SCHEDULES_IN_A_ROUND = 25;
const MOST_ROUNDS = 200;

/** Throws, with the shortest schedule that breaks a promise. */
async function play(kind, numRuns, seed) {
  const sources = { product: await loadProduct(), released: await loadReleasedEngine() };
  await fc.assert(keepsPromises(sources, kind), { numRuns, seed });
}

function seedsFrom(first) {
  const seeds = Array.from({ length: MOST_ROUNDS }, (_, index) => index + 1);
  return [...seeds.filter((seed) => seed >= first), ...seeds.filter((seed) => seed < first)];
}

/** Gives `{ played, seed, violation }`, with only the first if the planted bug survived. */
async function hunt(mutant) {
  const product = await loadProduct(mutant);
  let played = 0;
  for (const seed of seedsFrom(mutant.firstSeed ?? 1)) {
    for (const kind of mutant.on ?? Object.keys(SERVERS)) {
      const options = { numRuns: SCHEDULES_IN_A_ROUND, seed, endOnFailure: true };
      const { failed, numRuns, counterexample, errorInstance } = await fc.check(
        keepsPromises({ product }, kind),
        options,
      );
      played += numRuns;
      if (!failed) continue;
      // A schedule that fails without the bug proves nothing.
      await fc.assert(keepsPromises({ product: await loadProduct() }, kind), {
        examples: [counterexample],
        numRuns: 1,
      });
      return { played, seed, violation: errorInstance.message };
    }
  }
  return { played };
}

const { name, values } = workerData;
parentPort.postMessage(await { play, hunt }[name](...values));
