import { inspect, isDeepStrictEqual } from 'node:util';
import { PATIENCE, until } from './until.js';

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
