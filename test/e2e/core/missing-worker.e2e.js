import assert from 'node:assert/strict';
import { RESUMABLE, test, workerPaths } from '../../support/e2e.js';
import { askNext, midAnswer, turn } from '../../support/steps.js';

const WITHOUT_WORKER = { site: { missing: workerPaths() } };

/** The browser's own line about the 404 is an error, and is not counted. */
const advice = (tab) => tab.console.filter(({ type }) => type !== 'error').map(({ text }) => text);

for (const kind of RESUMABLE) {
  test(`without the worker file, an answer survives a cut and a reload (${kind})`, WITHOUT_WORKER, async (world) => {
    const { agent, tab, run } = await midAnswer(world, kind);
    assert.notEqual(await tab.runsIn(), 'service-worker');
    run.drop().say('two, ');
    await tab.untilAnswer('One, two, ', 'streaming');
    await tab.reload();
    run.say('three, ');
    await tab.untilAnswer('One, two, three, ', 'streaming');
    run.finish('four.');

    await tab.untilTranscript(turn('Question', 'One, two, three, four.'));
    assert.equal(agent.count('send'), 1);
    assert.equal(agent.count('cancel'), 0);
  });
}

test('without the worker file, the console says once how to get the full mode', WITHOUT_WORKER, async (world) => {
  const { agent, tab, run } = await midAnswer(world, 'snapshot');
  run.finish('two.');
  await tab.untilStatus('idle');
  await askNext(tab, agent);

  assert.equal(advice(tab).length, 1, advice(tab).join('\n'));
  assert.match(advice(tab)[0], /agent-chat-sw\.js/);
  assert.deepEqual(tab.details('error'), []);
});

test('worker="off" asks for no worker and gives no advice', async (world) => {
  const { tab, run } = await midAnswer(world, 'snapshot', { attributes: { worker: 'off' } });
  run.finish('two.');
  await tab.untilAnswer('One, two.', 'done');

  assert.equal(await tab.runsIn(), 'page');
  assert.equal(await tab.page.evaluate(async () => (await navigator.serviceWorker.getRegistrations()).length), 0);
  assert.deepEqual(advice(tab), []);
});
