import { setTimeout as delay } from 'node:timers/promises';
import { inspect, isDeepStrictEqual } from 'node:util';

/** Generous, since it only bounds a failure: a test that passes never waits it out. */
export const PATIENCE = 20_000;

/** Resolves with the first truthy result of `check`. A check that throws, as an assertion does, is tried again. */
export async function until(check, what = String(check), patience = PATIENCE) {
  const deadline = Date.now() + patience;
  for (;;) {
    let detail = '';
    try {
      const result = await check();
      if (result) return result;
    } catch (error) {
      detail = `\n${error.message}`;
    }
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}${detail}`);
    await delay(15);
  }
}

/** Waits until `read` gives a value deeply equal to `expected`. A failure shows the last value. */
export async function untilEqual(read, expected, what = String(read), patience = PATIENCE) {
  const show = (value) => inspect(value, { depth: 6 });
  const check = async () => {
    const actual = await read();
    if (!isDeepStrictEqual(actual, expected)) throw new Error(`expected ${show(expected)}\nlast saw ${show(actual)}`);
    return true;
  };
  await until(check, what, patience);
}
