// `npm run simulate -- [count] [seed]`: plays schedules, shared among the kinds of server and page tools.
// A failure prints its seed and its shortest schedule.
import { withoutRelease } from '../support/released.js';
import { KINDS as kinds } from './kinds.js';
import { onAllCores, Thread } from './threads.js';

const BATCH = 3000;

const [count = 100_000, seed = Date.now() % 2 ** 31] = process.argv.slice(2).map(Number);
const each = Math.ceil(count / kinds.length);

if (withoutRelease) console.log(`No schedule runs the first release's worker: ${withoutRelease}.`);

// Each batch has schedules of its own, and a failure ends only its batch.
const batches = kinds.flatMap((kind) => {
  const starts = Array.from({ length: Math.ceil(each / BATCH) }, (_, at) => at * BATCH);
  return starts.map((start) => ({ kind, size: Math.min(BATCH, each - start) }));
});

// A thread that has passed a batch takes another, since its code is compiled by then.
const idle = [];
let passed = 0;
// The last kinds take longest, and would leave the other cores idle at the end.
await onAllCores(batches.toReversed(), async (batch) => {
  const { kind, size } = batch;
  const thread = idle.pop() ?? new Thread();
  try {
    await thread.run('play', kind, size, seed + batches.indexOf(batch));
    idle.push(thread);
    passed += size;
    console.log(`${kind}: ${size} schedules kept the promises`);
  } catch (error) {
    process.exitCode = 1;
    console.log(`${kind}: ${error.cause?.message}\n${error.message}`);
  }
});
await Promise.all(idle.map((thread) => thread.end()));
console.log(`${passed} of ${each * kinds.length} schedules passed (seed ${seed}).`);
