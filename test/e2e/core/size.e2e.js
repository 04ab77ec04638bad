// What a visitor fetches with the README's own tag. docs/performance.md has the figures that this prints.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { test, until, untilEqual } from '../../support/e2e.js';
import { fetchedFiles, footprintOf, NO_FOOTPRINT, untilAtRest } from '../embed/support.js';
import { focused, toolCall } from '../ui/support.js';

// Alarms against accidents, such as a static import of the maths library, in gzip bytes.
// If plain code passes one, raise it and say why in the commit. Never reshape code to stay under it.
const CLOSED_LAUNCHER_ALARM = 19_000;
const FIRST_ANSWER_ALARM = 190_000;
const FIRST_ANSWER_FILES = 8;

const README_TAG = { protocol: 'ai-sdk', endpoint: '/api/chat', launcher: true };
const ANSWER = '- one\n- two\n\n```python\ndef total():\n    return 3\n```\n\n| a | b |\n|---|---|\n| 1 | 2 |\n';

const sizeOf = (file) => gzipSync(readFileSync(new URL(`../../../dist/${file}`, import.meta.url)), { level: 9 }).length;
const totalOf = (files) => files.reduce((sum, file) => sum + sizeOf(file), 0);
const isWorker = (file) => /^agent-chat-sw[.-]/.test(file);

function assertBelow(alarm, files, t) {
  const total = totalOf(files);
  const worker = totalOf(files.filter(isWorker));
  for (const file of files) t.diagnostic(`${file}: ${sizeOf(file)} bytes`);
  t.diagnostic(`The page: ${total - worker} bytes. The worker: ${worker} bytes. In all: ${total} bytes`);
  assert.ok(total <= alarm, `It is ${total} bytes of gzip, and the alarm is at ${alarm}`);
}

async function openReadmeTag({ site, startAgent, open }) {
  const agent = await startAgent('replay', { site });
  const tab = await open({ attributes: README_TAG });
  await untilAtRest(tab);
  return { agent, tab };
}

test('a closed launcher stays below its size alarm, and registers and stores nothing', async (world, t) => {
  const { tab } = await openReadmeTag(world);
  assertBelow(CLOSED_LAUNCHER_ALARM, fetchedFiles(world.site), t);
  assert.deepEqual(await footprintOf(tab), NO_FOOTPRINT);
});

test('a first answer with a tool call, a list, Python code and a table stays below its alarms', async (world, t) => {
  const { agent, tab } = await openReadmeTag(world);
  await tab.click('Open chat');
  await tab.send('Question');
  const run = await agent.run();
  run.emit(...toolCall('call-1', 'search_orders', { query: 'lamp' }, { count: 3 }));
  run.finish(ANSWER);
  await tab.untilAnswer(ANSWER, 'done');
  // The card and a highlighted keyword show that their chunks have come.
  await tab.untilShown('Search orders');
  await tab.page.locator('pre span', { hasText: /^def$/ }).waitFor();
  await tab.page.locator('table').waitFor();
  assert.equal(await tab.runsIn(), 'service-worker');

  const files = fetchedFiles(world.site);
  assert.deepEqual(files.filter(isWorker), ['agent-chat-sw-ai-sdk.js']);
  assertBelow(FIRST_ANSWER_ALARM, files, t);
  assert.ok(files.length <= FIRST_ANSWER_FILES, `It takes ${files.length} files: ${files.join(', ')}`);
});

test('a tap on the launcher costs one round trip to the composer', async (world) => {
  const { tab } = await openReadmeTag(world);
  const held = [];
  await tab.page.route('**/agent-chat/*', (route) => void held.push(route));
  await tab.click('Open chat');
  await tab.button('Close chat').waitFor();
  await until(() => held.length, 'the first request');
  // Whatever the page asks for after these replies never comes.
  for (const route of held.splice(0)) await route.continue();
  await untilEqual(() => focused(tab), 'Message', 'the focus');
});
