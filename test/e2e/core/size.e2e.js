import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { fetchedFiles, footprintOf, NO_FOOTPRINT, untilAtRest } from '../embed/support.js';
import { test } from '../../support/e2e.js';

// Gzip bytes, with the default set-up. Meet them by loading later, never by shortening code.
const CLOSED_LAUNCHER_BUDGET = 15_000;
const FIRST_ANSWER_BUDGET = 90_000;

const ANSWER = '- one\n- two\n\n```js\nconst total = 3;\n```\n\n| a | b |\n|---|---|\n| 1 | 2 |\n';

const sizeOf = (file) => gzipSync(readFileSync(new URL(`../../../dist/${file}`, import.meta.url)), { level: 9 }).length;

function assertWithin(budget, files, t) {
  for (const file of files) t.diagnostic(`${file}: ${sizeOf(file)} bytes`);
  const total = files.reduce((sum, file) => sum + sizeOf(file), 0);
  t.diagnostic(`In all: ${total} bytes`);
  assert.ok(total <= budget, `It is ${total} bytes of gzip, and may be ${budget}`);
}

test('a closed launcher fits its size budget, and registers and stores nothing', async ({ site, open }, t) => {
  const tab = await open({ attributes: { endpoint: '/api/chat', launcher: true } });
  await untilAtRest(tab);
  assertWithin(CLOSED_LAUNCHER_BUDGET, fetchedFiles(site), t);
  assert.deepEqual(await footprintOf(tab), NO_FOOTPRINT);
});

test('a first answer with a list, code and a table fits the size budget', async ({ site, startAgent, open }, t) => {
  const agent = await startAgent('snapshot');
  const tab = await open({ attributes: agent.attributes });
  await tab.send('Question');
  (await agent.run()).finish(ANSWER);
  await tab.untilAnswer(ANSWER, 'done');
  // A highlighted keyword shows that the last chunk has come.
  await tab.page.locator('pre span', { hasText: /^const$/ }).waitFor();
  assert.equal(await tab.runsIn(), 'service-worker');

  assert.ok(fetchedFiles(site).includes('agent-chat-sw-default.js'));
  assertWithin(FIRST_ANSWER_BUDGET, fetchedFiles(site), t);
});
