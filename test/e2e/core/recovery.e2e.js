import assert from 'node:assert/strict';
import { RESUMABLE, test } from '../../support/e2e.js';
import { askNext, midAnswer, routesAsked, turn } from '../../support/steps.js';

for (const kind of RESUMABLE) {
  for (const [cut, cause] of [
    ['drop', 'a dropped socket'],
    ['close', 'a clean close before the ending'],
  ]) {
    test(`${cause} is resumed, with no gap and no repeat (${kind})`, async (world) => {
      const { agent, tab, run } = await midAnswer(world, kind);
      run[cut]().say('two, ');
      await tab.untilAnswer('One, two, ', 'streaming');
      assert.deepEqual(tab.finishedAnswers(), []);
      run.finish('three.');

      await tab.untilTranscript(turn('Question', 'One, two, three.'));
      await tab.untilStatus('idle');
      assert.equal(agent.count('send'), 1);
      assert.equal(agent.count('resume'), 1);
      assert.deepEqual(tab.details('error'), []);
    });
  }

  for (const stored of ['', 'Half of B, ']) {
    test(`resuming leaves the turn before alone, with ${stored ? 'half' : 'none'} stored (${kind})`, async (world) => {
      const { agent, tab, run } = await midAnswer(world, kind);
      run.finish('and all of A.');
      await tab.untilAnswer(run.text, 'done');
      const [question, answer] = await tab.messages();

      await tab.send('Second');
      const second = await agent.run(1);
      if (stored) second.say(stored);
      await tab.untilAnswer(stored, 'streaming');
      second.drop().say('more of B, ');
      await tab.reload();
      await tab.untilAnswer(second.text, 'streaming');
      second.finish('end of B.');

      await tab.untilTranscript([...turn('Question', run.text), ...turn('Second', second.text)]);
      assert.deepEqual((await tab.messages()).slice(0, 2), [question, answer]);
      assert.equal(agent.runs.length, 2);
    });
  }

  test(`an unreachable agent shows as reconnecting, then offline, and is rejoined (${kind})`, async (world) => {
    const { agent, tab, run } = await midAnswer(world, kind);
    const answerResume = agent.hold('resume');
    run.drop();
    await tab.untilStatus('reconnecting');
    await tab.untilShown(/reconnecting/i);
    await agent.request('resume');
    await answerResume();
    agent.goUnreachable();
    await tab.untilStatus('offline');
    run.say('two, ');
    agent.comeBack();

    await tab.untilAnswer('One, two, ', 'streaming');
    await tab.untilStatus('streaming');
    assert.equal(agent.runs.length, 1);
  });

  for (const status of [204, 404, 410]) {
    test(`a resume that gets ${status} keeps the text and offers Retry (${kind})`, async (world) => {
      const { agent, tab, run } = await midAnswer(world, kind);
      agent.answerNext('resume', { status }, Infinity);
      run.drop();

      await tab.untilTranscript(turn('Question', 'One, ', 'interrupted'));
      await tab.untilStatus('idle');
      await tab.button('Retry').waitFor();
      await askNext(tab, agent);
      assert.deepEqual(
        agent.runs.map(({ prompt }) => prompt),
        ['Question', 'Next'],
      );
    });
  }
}

for (const cut of ['drop', 'close']) {
  test(`with no way to resume, a ${cut} is an interruption that only Retry runs again`, async (world) => {
    const { agent, tab, run } = await midAnswer(world, 'none');
    run[cut]();
    await tab.untilAnswer('One, ', 'interrupted');
    await tab.reload();
    await tab.untilAnswer('One, ', 'interrupted');
    assert.deepEqual(tab.finishedAnswers(), []);
    assert.deepEqual(routesAsked(agent), ['send']);

    await tab.click('Retry');
    (await agent.run(1)).finish('Afresh.');
    await tab.untilTranscript(turn('Question', 'Afresh.'));
  });
}

test('a cursor server is asked for what follows the last stored id', async (world) => {
  const { agent, run } = await midAnswer(world, 'cursor');
  run.drop();
  const { headers } = await agent.request('resume');
  assert.equal(headers['last-event-id'], String(run.frames.at(-1).id));
});

test('a replay that is too late gets the rest from the history route', async (world) => {
  const { agent, tab, run } = await midAnswer(world, 'replay', { history: true });
  run.drop().finish('two.');
  await tab.untilTranscript(turn('Question', 'One, two.'));
  assert.equal(agent.requestsTo('resume')[0].status, 204);
  assert.equal(agent.runs.length, 1);
});
