// Shares a simulation's batches among the cores.
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';

/** A simulation makes much short-lived garbage. */
const resourceLimits = { maxYoungGenerationSizeMb: 192 };

/** Runs the tasks of batches.js, one at a time. A task that throws ends the thread. */
export class Thread {
  #worker = new Worker(new URL('batches.js', import.meta.url), { resourceLimits });

  async run(name, ...values) {
    this.#worker.postMessage({ name, values });
    const [result] = await once(this.#worker, 'message');
    return result;
  }

  end() {
    return this.#worker.terminate();
  }
}

/** Runs one task in a thread of its own, and resolves with its result. */
export function inThread(name, ...values) {
  const thread = new Thread();
  return thread.run(name, ...values).finally(() => thread.end());
}

/** Calls `task` for each item, as many at a time as there are cores. */
export async function onAllCores(items, task) {
  const waiting = items.values();
  const work = async () => {
    for (const item of waiting) await task(item);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
}
