import assert from 'node:assert/strict';
import { test, untilEqual } from '../../support/e2e.js';
import { askNext, midAnswer, routesAsked, turn } from '../../support/steps.js';
import { converse, echo, WORKER_PATH } from './support.js';

const OTHER_VERSION = 'onmessage = ({ ports }) => ports[0].postMessage({ mismatch: true })';

/** Serves a new worker, opens a tab that finds it, and returns a function that reads the new worker's state. */
async function deploy({ site, open }, url, source) {
  site.file('/worker.js', source);
  const tab = await open(url);
  await untilEqual(
    () =>
      tab.page.evaluate(async () => !!(window.next = (await navigator.serviceWorker.getRegistrations())[0].waiting)),
    true,
    'the new worker to wait',
  );
  return () => tab.page.evaluate(() => window.next.state);
}

function midAnswerOfFirstWorker(world) {
  const worker = world.site.file('/worker.js', `importScripts('${WORKER_PATH}')`);
  return midAnswer(world, 'none', { attributes: { worker } });
}

test('a new worker waits for the answer to end, and then takes over', async (world) => {
  const { agent, url, tab, run } = await midAnswerOfFirstWorker(world);
  const state = await deploy(world, url, `importScripts('${WORKER_PATH}') // Second release`);
  run.say('two, ');
  await tab.untilAnswer('One, two, ', 'streaming');
  assert.equal(await state(), 'installed');
  run.finish('three.');
  await tab.untilTranscript(turn('Question', 'One, two, three.'));

  await untilEqual(state, 'activated');
  await askNext(tab, agent);
  assert.equal(await tab.runsIn(), 'service-worker');
  assert.deepEqual(routesAsked(agent), ['send', 'send']);
});

test('an open page goes on by itself when a worker of another version takes over', async (world) => {
  const { agent, url, tab, run } = await midAnswerOfFirstWorker(world);
  const state = await deploy(world, url, OTHER_VERSION);
  run.finish('two.');
  await untilEqual(state, 'activated');

  await askNext(tab, agent);
  await tab.untilTranscript([...turn('Question', 'One, two.'), ...turn('Next', 'Next answer.')]);
  assert.equal(await tab.runsIn(), 'page');
});

for (const [fault, source, cause] of [
  ['is of another version', OTHER_VERSION, /another version/],
  ['never answers', 'onmessage = () => {}', /does not answer/],
]) {
  test(`with a worker that ${fault}, the chat runs in the page and says why once`, async (world) => {
    const agent = echo(await world.startAgent('none'));
    const worker = world.site.file('/worker.js', source);
    const tab = await world.open({ attributes: { ...agent.attributes, worker } });
    await converse(tab, 'Question');
    assert.equal(await tab.runsIn(), 'page');
    assert.equal(tab.console.filter(({ text }) => cause.test(text)).length, 1);
  });
}
