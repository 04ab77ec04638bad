import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { test } from 'node:test';
import { promisify } from 'node:util';

test('1,800 schedules keep the promises, on six kinds of server, and with page tools, versions and routes.live', async () => {
  // In a process of its own, because the test runner tracks every promise, which doubles the time.
  const { stdout } = await promisify(execFile)(process.execPath, [
    `${import.meta.dirname}/../simulation/run.js`,
    '1800',
    '1',
  ]);
  assert.equal(stdout.match(/200 schedules kept the promises/g).length, 9);
});
