import assert from 'node:assert/strict';
import { test, until } from '../../support/e2e.js';
import { askNext, midAnswer, routesAsked, turn } from '../../support/steps.js';

for (const kind of ['snapshot-missing', 'none', 'replay']) {
  test(`three navigations give the uninterrupted text from one request (${kind})`, async (world) => {
    const { agent, tab, run } = await midAnswer(world, kind);
    for (const word of ['two', 'three', 'four']) {
      const leaving = tab.goto(world.site.page({ attributes: agent.attributes }));
      run.say(word);
      await leaving;
      await tab.untilAnswer(run.text, 'streaming');
      run.say(', ');
      await tab.untilAnswer(run.text, 'streaming');
    }
    run.finish('five.');

    await tab.untilTranscript(turn('Question', 'One, two, three, four, five.'));
    await tab.untilShown('One, two, three, four, five.');
    assert.equal(await tab.runsIn(), 'service-worker');
    assert.deepEqual(routesAsked(agent), ['send']);
  });

  test(`a run that ends after its tab was closed is there on return (${kind})`, async (world) => {
    const { agent, url, tab, run } = await midAnswer(world, kind);
    await tab.close();
    run.finish('two, ', 'three.');

    const later = await world.open(url);
    await later.untilTranscript(turn('Question', 'One, two, three.'));
    await later.untilStatus('idle');
    assert.deepEqual(routesAsked(agent), ['send']);
  });
}

test('the answer goes on while the visitor is on a page without the chat', async (world) => {
  const { agent, url, tab, run } = await midAnswer(world, 'none');
  await tab.goto(world.site.page({ attributes: null, script: null }));
  run.say('two, ');
  await until(async () => JSON.stringify(await tab.dumpStorage()).includes('two, '), 'the words to be stored');

  await tab.goto(url);
  run.finish('three.');
  await tab.untilTranscript(turn('Question', 'One, two, three.'));
  assert.deepEqual(routesAsked(agent), ['send']);
});

test('hiding and showing the tab makes no request during the answer, and only looks at the history after it', async (world) => {
  const { agent, tab, run } = await midAnswer(world, 'snapshot');
  // An automated tab always counts as visible, so the page is told otherwise.
  const setVisibility = (state) =>
    tab.page.evaluate((value) => {
      Object.defineProperty(document, 'visibilityState', { value, configurable: true });
      Object.defineProperty(document, 'hidden', { value: value === 'hidden', configurable: true });
      document.dispatchEvent(new Event('visibilitychange', { bubbles: true }));
    }, state);
  for (let round = 1; round <= 5; round++) {
    await setVisibility('hidden');
    run.say(`${round} `);
    await setVisibility('visible');
    await tab.untilAnswer(run.text, 'streaming');
  }
  run.finish('end.');
  await tab.untilAnswer('One, 1 2 3 4 5 end.', 'done');
  assert.equal(agent.requests.length, 1);
  await setVisibility('hidden');
  await setVisibility('visible');
  await agent.request('look');

  await askNext(tab, agent);
  assert.deepEqual(routesAsked(agent), ['send', 'send']);
});

test('a first visit and a hard reload beside another tab both stream through the same worker', async (world) => {
  const { agent, url, tab, run } = await midAnswer(world, 'none');
  assert.equal(await tab.runsIn(), 'service-worker');
  run.finish('two.');
  const other = await world.open(url);
  await other.page.evaluate(async () => {
    window.workersAtFirst = (await navigator.serviceWorker.getRegistrations()).map(({ active }) => active);
  });

  await tab.hardReload();
  await askNext(tab, agent);

  assert.equal(await tab.runsIn(), 'service-worker');
  await other.untilTranscript([...turn('Question', 'One, two.'), ...turn('Next', 'Next answer.')]);
  assert.deepEqual(await other.page.evaluate(() => window.workersAtFirst.map(({ state }) => state)), ['activated']);
  const pageLoads = world.site.requests.filter(({ path }) => url.endsWith(path));
  assert.equal(pageLoads.length, 3);
});

test('the host hears once of a finished answer, and not again on the next page', async (world) => {
  const { agent, tab, run } = await midAnswer(world, 'snapshot');
  await tab.reload();
  await tab.untilAnswer('One, ', 'streaming');
  run.finish('two.');
  await tab.untilAnswer('One, two.', 'done');
  await tab.reload();
  await askNext(tab, agent);

  await until(() => tab.finishedAnswers().length >= 2);
  assert.deepEqual(tab.finishedAnswers(), ['One, two.', 'Next answer.']);
});
