import assert from 'node:assert/strict';
import { RESUMABLE, test, until, untilEqual } from '../../support/e2e.js';
import { askNext, midAnswer, routesAsked, turn } from '../../support/steps.js';

const untilCancelled = (run) => untilEqual(() => run.status, 'cancelled', "the run's status");

for (const kind of [...RESUMABLE, 'none']) {
  test(`navigation sends no cancel, Stop does, and the answer stays stopped (${kind})`, async (world) => {
    const { agent, tab, run } = await midAnswer(world, kind);
    await tab.goto(world.site.page({ attributes: agent.attributes }));
    run.say('two, ');
    await tab.untilAnswer('One, two, ', 'streaming');
    assert.equal(agent.count('cancel'), 0);

    await tab.click('Stop');
    await untilCancelled(run);
    await tab.untilAnswer('One, two, ', 'stopped');
    await tab.reload();
    await tab.untilTranscript(turn('Question', 'One, two, ', 'stopped'));

    await askNext(tab, agent);
    assert.deepEqual(routesAsked(agent), ['send', 'cancel', 'send']);
  });
}

for (const kind of RESUMABLE) {
  test(`Stop cancels a run that was resumed (${kind})`, async (world) => {
    const { tab, run } = await midAnswer(world, kind);
    run.drop().say('two, ');
    await tab.untilAnswer('One, two, ', 'streaming');

    await tab.click('Stop');
    await untilCancelled(run);
    await tab.reload();
    await tab.untilTranscript(turn('Question', 'One, two, ', 'stopped'));
  });

  test(`Stop while offline holds at once, survives a reload and is delivered later (${kind})`, async (world) => {
    const { tab, run } = await midAnswer(world, kind);
    await world.goOffline();
    run.say('unseen.');
    await tab.click('Stop');
    await tab.untilAnswer('One, ', 'stopped');
    await tab.reload();
    await tab.untilAnswer('One, ', 'stopped');
    assert.equal(run.status, 'running');

    await world.goOnline();
    await untilCancelled(run);
    assert.deepEqual(await tab.transcript(), turn('Question', 'One, ', 'stopped'));
  });
}

test('Stop names the root call once the stream has shown it', async (world) => {
  const { agent, tab, run } = await midAnswer(world, 'snapshot');
  await tab.click('Stop');
  assert.equal((await agent.request('cancel')).path, `/api/v1/cancel/${run.id}`);
});

test('an early Stop cancels by conversation and message id, again and again until the run exists', async (world) => {
  const agent = await world.startAgent('snapshot');
  const startRun = agent.hold('send');
  const tab = await world.open({ attributes: agent.attributes });
  await tab.send('Question');
  const { conversation_id, message_id } = (await agent.request('send')).body;

  await tab.click('Stop');
  const early = await agent.request('cancel');
  await untilEqual(() => early.status, 404);
  assert.equal(early.path, '/api/v1/cancel/conversation-message');
  assert.deepEqual(early.body, { conversation_id, message_id });

  startRun();
  await untilCancelled(await agent.run());
  await tab.untilStatus('idle');
  assert.equal((await tab.messages()).at(-1).status, 'stopped');
  assert.deepEqual(tab.details('error'), []);
});

test('with no cancel route, Stop closes the connection', async (world) => {
  const { agent, tab } = await midAnswer(world, 'none', { attributes: { routes: undefined } });
  await tab.click('Stop');
  await until(() => agent.openStreams.length === 0);
  await tab.untilAnswer('One, ', 'stopped');
  assert.deepEqual(routesAsked(agent), ['send']);
});
