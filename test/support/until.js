// The tests in the browser use this too, so it imports nothing of Node's.

/** Generous, since it only bounds a failure: a test that passes never waits it out. */
export const PATIENCE = 20_000;

const SHORTEST_PAUSE = 15;
const LONGEST_PAUSE = 60;

/** Resolves with the first truthy result of `check`. A check that throws, as an assertion does, is tried again. */
export async function until(check, what = String(check), patience = PATIENCE) {
  const deadline = Date.now() + patience;
  // Each look into a page takes time from the other tests, so a long wait looks less often.
  for (let pause = SHORTEST_PAUSE; ; pause = Math.min(pause + 2, LONGEST_PAUSE)) {
    let detail = '';
    try {
      const result = await check();
      if (result) return result;
    } catch (error) {
      detail = `\n${error.message}`;
    }
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}${detail}`);
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}
