import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { test } from '../support/e2e.js';

const PAGE_BUDGET = 50_000;
const FIRST_ANSWER_BUDGET = 70_000;
/** The worker that holds all seven protocols does not meet the budget. This keeps it from growing. */
const ALL_PROTOCOLS_CEILING = 82_000;

const OWN_WORKER = 'agent-chat-sw-agentflow.js';
const ANSWER = '- one\n- two\n\n```js\nconst total = 3;\n```\n\n| a | b |\n|---|---|\n| 1 | 2 |\n';

const sizeOf = (file) => gzipSync(readFileSync(new URL(`../../dist/${file}`, import.meta.url)), { level: 9 }).length;

test('a first answer with a list, code and a table fits the size budgets', async ({ site, startAgent, open }, t) => {
  const agent = await startAgent('snapshot');
  const tab = await open({ attributes: { ...agent.attributes, worker: `/agent-chat/${OWN_WORKER}` } });
  await tab.send('Question');
  (await agent.run()).finish(ANSWER);
  await tab.untilAnswer(ANSWER, 'done');
  // A highlighted keyword shows that the last chunk has come.
  await tab.page.locator('pre span', { hasText: /^const$/ }).waitFor();
  assert.equal(await tab.runsIn(), 'service-worker');

  const fetched = new Set(site.requests.flatMap(({ path }) => /^\/agent-chat\/(.+)/.exec(path)?.[1] ?? []));
  assert.ok(fetched.delete(OWN_WORKER) && fetched.has('agent-chat.js'));
  const withoutWorker = [...fetched].reduce((sum, file) => sum + sizeOf(file), 0);
  const within = (what, size, most) => {
    t.diagnostic(`${what}: ${size} bytes`);
    assert.ok(size <= most, `${what} is ${size} bytes of gzip, and may be ${most}`);
  };
  within('The page script', sizeOf('agent-chat.js'), PAGE_BUDGET);
  within("A first answer with its protocol's worker", withoutWorker + sizeOf(OWN_WORKER), FIRST_ANSWER_BUDGET);
  within('A first answer with the default worker', withoutWorker + sizeOf('agent-chat-sw.js'), ALL_PROTOCOLS_CEILING);
});

test("a protocol's own worker speaks that protocol alone", async ({ startAgent, open }) => {
  const agent = await startAgent('replay');
  const tab = await open({ attributes: { ...agent.attributes, worker: '/agent-chat/agent-chat-sw-ai-sdk.js' } });
  await tab.send('Question');
  (await agent.run()).finish('Answer');
  await tab.untilAnswer('Answer', 'done');
  assert.equal(await tab.runsIn(), 'service-worker');

  const other = await open({ attributes: { ...agent.attributes, worker: `/agent-chat/${OWN_WORKER}` } });
  assert.match((await other.untilError()).message, /"ai-sdk" is unknown.*agentflow.*worker/);
});
