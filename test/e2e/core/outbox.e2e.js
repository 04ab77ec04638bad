import assert from 'node:assert/strict';
import { test, until } from '../../support/e2e.js';
import { askNext, prompts, turn } from '../../support/steps.js';

const WITHOUT_BACKGROUND_SYNC = '<script>delete ServiceWorkerRegistration.prototype.sync</script>';

const sentIds = (agent) => [...new Set(agent.requestsTo('send').map(({ body }) => body.message_id))];

for (const kind of ['snapshot', 'replay']) {
  test(`two messages sent offline survive a reload and go out in order on return (${kind})`, async (world) => {
    const agent = await world.startAgent(kind);
    agent.onRun = (run) => run.finish(`Re: ${run.prompt}`);
    const tab = await world.open({ attributes: agent.attributes, head: WITHOUT_BACKGROUND_SYNC });
    const queued = [
      ['user', 'queued', 'First'],
      ['user', 'queued', 'Second'],
    ];
    assert.equal(await tab.runsIn(), 'service-worker');
    await world.goOffline();
    await tab.send('First');
    await tab.untilTranscript(queued.slice(0, 1));
    await tab.send('Second');
    await tab.untilTranscript(queued);

    await tab.reload();
    await tab.untilTranscript(queued);
    await tab.untilStatus('offline');
    await tab.untilShown(/offline/i);
    assert.equal(agent.requests.length, 0);

    await world.goOnline();
    const onlineAt = Date.now();
    await tab.untilTranscript([...turn('First', 'Re: First'), ...turn('Second', 'Re: Second')]);
    assert.deepEqual(prompts(agent), ['First', 'Second']);
    const delay = agent.requestsTo('send').at(-1).at - onlineAt;
    assert.ok(delay < 2000, `The second message left ${delay} ms after the connection returned`);
  });
}

test('a lost acknowledgement is sent again under its id, and the 409 leads to the one run', async (world) => {
  const agent = await world.startAgent('snapshot');
  agent.loseAcknowledgement();
  const tab = await world.open({ attributes: agent.attributes });
  await tab.send('Question');
  const run = (await agent.run()).say('One, ');
  await tab.untilAnswer('One, ', 'streaming');
  run.finish('two.');

  await tab.untilTranscript(turn('Question', 'One, two.'));
  assert.deepEqual(sentIds(agent), [run.messageId]);
  assert.equal(agent.requestsTo('send').at(-1).status, 409);
  assert.equal(agent.runs.length, 1);
  assert.deepEqual(tab.details('error'), []);
});

test('a lost acknowledgement gives one run across a reload, a new worker and two tabs', async (world) => {
  const agent = await world.startAgent('snapshot');
  agent.loseAcknowledgement();
  agent.onRun = () => agent.goUnreachable();
  const url = world.site.page({ attributes: agent.attributes });
  const tabs = [await world.open(url), await world.open(url)];
  await tabs[0].send('Question');
  const run = await agent.run();
  await until(() => agent.turnedAway > 0);
  await tabs[0].killWorker();
  run.finish('Once.');

  agent.comeBack();
  await Promise.all(tabs.map((tab) => tab.reload()));
  for (const tab of tabs) await tab.untilTranscript(turn('Question', 'Once.'));
  assert.deepEqual(sentIds(agent), [run.messageId]);
  assert.equal(agent.runs.length, 1);
});

test('with `idempotent`, every attempt carries the message id as its Idempotency-Key', async (world) => {
  const agent = await world.startAgent('cursor', { idempotent: true });
  agent.loseAcknowledgement(2);
  agent.onRun = (run) => run.finish('Once.');
  const tab = await world.open({ attributes: agent.attributes });
  await tab.send('Question');

  await tab.untilTranscript(turn('Question', 'Once.'));
  const { messageId } = agent.runs[0];
  assert.deepEqual(
    agent.requestsTo('send').map(({ headers }) => headers['idempotency-key']),
    [messageId, messageId, messageId],
  );
});

for (const kind of ['replay', 'cursor']) {
  test(`a server that would run a message twice is asked to resume it instead (${kind})`, async (world) => {
    const agent = await world.startAgent(kind);
    agent.loseAcknowledgement();
    const tab = await world.open({ attributes: agent.attributes });
    await tab.send('Question');
    const run = (await agent.run()).say('One, ');
    await tab.untilAnswer('One, ', 'streaming');
    run.finish('two.');

    await tab.untilTranscript(turn('Question', 'One, two.'));
    assert.equal(agent.count('send'), 1);
  });
}

test('where nothing tells whether a message arrived, it is not sent again unasked', async (world) => {
  const agent = await world.startAgent('none');
  agent.loseAcknowledgement();
  const tab = await world.open({ attributes: agent.attributes });
  await tab.send('Question');
  await tab.button('Retry').waitFor();
  await tab.reload();
  await tab.button('Retry').waitFor();

  await askNext(tab, agent);
  assert.deepEqual(prompts(agent), ['Question', 'Next']);
});
