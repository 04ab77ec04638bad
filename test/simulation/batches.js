// What a thread does. threads.js starts it.
import { on } from 'node:events';
import { parentPort } from 'node:worker_threads';
import fc from 'fast-check';
import { keepsPromises, playSchedule } from './kinds.js';
import { loadProduct, loadReleasedEngine } from './product.js';
import { SERVERS } from './servers/index.js';

const SCHEDULES_IN_A_ROUND = 25;
const MOST_ROUNDS = 200;

let sources;

/** Throws, with the shortest schedule that breaks a promise. */
async function play(kind, numRuns, seed) {
  sources ??= { product: await loadProduct(), released: await loadReleasedEngine() };
  await fc.assert(keepsPromises(sources, kind), { numRuns, seed });
}

function seedsFrom(first) {
  const seeds = Array.from({ length: MOST_ROUNDS }, (_, index) => index + 1);
  return [...seeds.filter((seed) => seed >= first), ...seeds.filter((seed) => seed < first)];
}

/** Gives the message of the promise that the schedule breaks, or nothing. */
async function violationOf(product, kind, schedule) {
  try {
    await playSchedule({ product }, kind, schedule);
    return undefined;
  } catch (error) {
    return error.message || String(error);
  }
}

/** Gives the promise that the schedule breaks with the planted bug, or nothing. */
async function replay(mutant, { kind, schedule }) {
  // A schedule that fails without the bug proves nothing. This goes first, so that the bug's stray errors miss it.
  const unplanted = await violationOf(await loadProduct(), kind, schedule);
  if (unplanted) throw new Error(`Its schedule breaks a promise with no bug planted: ${unplanted}`);
  return violationOf(await loadProduct(mutant), kind, schedule);
}

/**
 * Leaves out each step that the failure does not need. fast-check would also cut every wait to the least that fails,
 * and the smallest change of timing would then outdate the schedule.
 */
async function shorten(product, kind, schedule) {
  let { steps } = schedule;
  for (let at = steps.length - 1; at >= 0; at--) {
    const fewer = steps.toSpliced(at, 1);
    if (await violationOf(product, kind, { ...schedule, steps: fewer })) steps = fewer;
  }
  return { ...schedule, steps };
}

/** Gives `{ played, counterexample }`, with only the first if the planted bug survived. */
async function search(mutant, firstSeed = 1) {
  const product = await loadProduct(mutant);
  let played = 0;
  for (const seed of seedsFrom(firstSeed)) {
    for (const kind of mutant.on ?? Object.keys(SERVERS)) {
      const options = { numRuns: SCHEDULES_IN_A_ROUND, seed, endOnFailure: true };
      const { failed, numRuns, counterexample } = await fc.check(keepsPromises({ product }, kind), options);
      played += numRuns;
      if (!failed) continue;
      const schedule = await shorten(product, kind, counterexample[0]);
      return { played, counterexample: { kind, schedule, searchSeed: seed } };
    }
  }
  return { played };
}

for await (const [{ name, values }] of on(parentPort, 'message')) {
  parentPort.postMessage(await { play, replay, search }[name](...values));
}
