import assert from 'node:assert/strict';
import { test, untilEqual } from '../../support/e2e.js';
import { reply } from '../../support/server.js';
import { bundle } from '../../support/bundle.js';
import { mountPlayer } from '../../support/players.js';

/** Opens a page with no element, whose `chat` is a headless client of the AgentFlow player. */
async function openHeadless({ site, open }) {
  const player = mountPlayer(site, 'agentflow');
  const { endpoint } = player.attributes;
  const options = JSON.stringify({ endpoint, operations: true, worker: '/agent-chat/agent-chat-sw.js' });
  site.file('/app.js', await bundle(`import { Chat } from 'agent-chat/client'; window.chat = new Chat(${options});`));
  const { page } = await open({ attributes: null, script: '/app.js', module: true });
  return { page, player };
}

test('an artifact is fetched once, and is still there offline', async ({ site, open, goOffline }) => {
  const player = mountPlayer(site, 'agentflow');
  const tab = await open({ attributes: player.attributes });
  const total = async () => (await tab.messages())[1].parts.find(({ type }) => type === 'artifact').content.total;
  await tab.send('Go');
  await tab.click('Tomorrow');
  await tab.click('Deny');
  await tab.untilStatus('idle');
  await untilEqual(total, '€1,164');
  await goOffline();
  await tab.reload();
  await untilEqual(total, '€1,164');
  await tab.untilShown('Order draft');
  assert.equal(player.paths('GET').filter((path) => path.includes('/artifacts/')).length, 1);
});

test('a program answers, lists active calls and cancels one, and the run goes on', async (world) => {
  const { page, player } = await openHeadless(world);
  const { active, callId, end, status } = await page.evaluate(async () => {
    const { chat } = window;
    const seen = {};
    for await (const { type, part, status } of chat.run('Go')) {
      if (type === 'question' && part.status === 'pending') await chat.answer(part.id, 'Tomorrow');
      if (type === 'approval' && part.escalated && !seen.callId) {
        Object.assign(seen, { approvalId: part.id, callId: part.callId, active: await chat.activeCalls() });
        await chat.cancelCall(part.callId);
      }
      if (type === 'tool' && part.status === 'cancelled') await chat.approve(seen.approvalId);
      if (type === 'end') seen.end = status;
    }
    return { ...seen, status: chat.messages[1].parts.find(({ id }) => id === seen.callId).status };
  });
  assert.deepEqual([active.length, active.includes(callId), status, end], [2, true, 'cancelled', 'done']);
  assert.deepEqual(
    player.paths('POST').filter((path) => path.includes('/cancel/')),
    [`/play/agentflow/cancel/${callId}`],
  );
});

test('a program cancels by call, run, message, task and all, and each stops what it names', async (world) => {
  world.site.mount('/play/agentflow/cancel/background-task/', (_, response) =>
    reply(response, { body: { status: 'cancelled' } }),
  );
  const { page, player } = await openHeadless(world);
  const runOf = async (conversationId) => {
    const { body } = await fetch(`${world.site.origin}/play/agentflow/conversations/${conversationId}/stream`);
    for await (const chunk of body)
      return [
        ...Buffer.from(chunk)
          .toString()
          .matchAll(/"id":"(run-[^"]+)"/g),
      ].at(-1)[1];
  };
  const targets = [
    async () => ({ call: (await page.evaluate(() => window.chat.activeCalls()))[0] }),
    async () => ({ run: await runOf(await page.evaluate(() => window.chat.conversationId)) }),
    (message) => ({ message }),
    () => 'all',
  ];
  for (const target of targets) {
    const id = await page.evaluate(() => window.chat.send('Go'));
    await page.waitForFunction(() => window.chat.status === 'waiting');
    await page.evaluate((target) => window.chat.cancel(target), await target(id));
    await page.waitForFunction(() => window.chat.messages.at(-1).status === 'stopped');
  }
  assert.deepEqual(await page.evaluate(() => window.chat.cancel({ task: 't/1' })), { status: 'cancelled' });
  const cancels = player.paths('POST').filter((path) => path.includes('/cancel/'));
  assert.deepEqual(
    cancels.map((path) => path.replace(/.*\/cancel\//, '').replace(/-[\da-f-]{36}$/, '')),
    ['call', 'run/run', 'conversation-message', 'all', 'background-task/t%2F1'],
  );
});

test('a direct run gives its progress and result, and its key keeps it from running twice', async (world) => {
  const { page } = await openHeadless(world);
  const run = () =>
    page.evaluate(async () => {
      const events = [];
      const options = { idempotencyKey: 'once' };
      for await (const event of window.chat.runDirect('/play/agentflow/tools/count_stock', {}, options))
        events.push(event);
      return events;
    });
  const events = await run();
  const { part, raw } = events.findLast(({ type }) => type === 'tool');
  assert.deepEqual([part.progress.label, part.output.low.length, raw.type], ['Counting shelves', 3, 'end']);
  assert.deepEqual([events.at(-1).status, (await run()).at(-1).status], ['done', 'failed']);
});
