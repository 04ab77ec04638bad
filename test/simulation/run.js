// Plays schedules, shared among the ways of resuming: `npm run simulate -- [count] [seed]`.
// A failure prints its seed and its shortest schedule.
import fc from 'fast-check';
import { SERVERS } from './server.js';
import { keepsPromises } from './simulation.js';

const [count = 100_000, seed = Date.now() % 2 ** 31] = process.argv.slice(2).map(Number);
const kinds = Object.keys(SERVERS);
const numRuns = Math.ceil(count / kinds.length);

for (const kind of kinds) {
  await fc.assert(keepsPromises(kind), { numRuns, seed });
  console.log(`${kind}: ${numRuns} schedules kept the promises (seed ${seed})`);
}
