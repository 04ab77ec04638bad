import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import path from 'node:path';
import { test } from 'node:test';

test("the types fit each kind of chat, with the app's own type of message", () => {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const project = path.join(import.meta.dirname, 'types');
  const { status, stdout } = spawnSync(process.execPath, [tsc, '-p', project], { encoding: 'utf8' });
  assert.deepEqual([status, stdout], [0, '']);
});
