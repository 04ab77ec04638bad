import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate as nextTask } from 'node:timers/promises';
import { createLease } from '../../../sw/lease.ts';

test('an idle worker is held for a second after the last message, so that an update does not meet the next', async (t) => {
  t.mock.timers.enable({ apis: ['setTimeout'] });
  const renew = createLease(() => Promise.resolve());
  let open = 0;
  async function message() {
    open++;
    renew({ waitUntil: (lease) => lease.then(() => open--) });
    await nextTask();
  }
  async function openAfter(milliseconds) {
    t.mock.timers.tick(milliseconds);
    await nextTask();
    return open;
  }
  await message();
  assert.equal(await openAfter(600), 1);
  await message();
  assert.deepEqual([await openAfter(600), await openAfter(400)], [1, 0]);
});
