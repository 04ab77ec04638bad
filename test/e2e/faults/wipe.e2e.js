import assert from 'node:assert/strict';
import { test } from '../../support/e2e.js';
import { askNext, midAnswer, routesAsked, turn } from '../../support/steps.js';
import { devTools, errorCodes, UNSAVED } from './support.js';

const NEXT = turn('Next', 'Next answer.');

async function wipe({ site }, tab, storageTypes) {
  await (await devTools(tab)).send('Storage.clearDataForOrigin', { origin: site.origin, storageTypes });
}

test('storage that is wiped mid-answer costs no text on screen, and the chat says that it is not saved', async (world) => {
  const { agent, tab, run } = await midAnswer(world, 'none');
  await wipe(world, tab, 'indexeddb,local_storage');
  run.finish('two.');
  await tab.untilShown(UNSAVED);
  await askNext(tab, agent);
  assert.deepEqual(await tab.transcript(), [...turn('Question', 'One, two.'), ...NEXT]);
  assert.deepEqual(routesAsked(agent), ['send', 'send']);
  assert.doesNotMatch(JSON.stringify(await tab.dumpStorage()), /Question/, 'What the visitor erased came back');
});

for (const [when, harm] of Object.entries({
  async 'after it noticed the wipe'(world, tab, run) {
    await wipe(world, tab, 'indexeddb');
    run.say('noticed, ');
    await tab.untilShown(UNSAVED);
    await tab.killWorker();
  },
  async 'before it noticed the wipe'(world, tab) {
    await wipe(world, tab, 'indexeddb');
    await tab.killWorker();
  },
  async 'and unregistered by the wipe'(world, tab) {
    await wipe(world, tab, 'all');
    await tab.killWorker();
  },
})) {
  test(`the page's copy carries the answer on when the worker is killed ${when}`, async (world) => {
    const { agent, tab, run } = await midAnswer(world, 'cursor');
    await harm(world, tab, run);
    await agent.request('resume');
    run.finish('two.');
    await tab.untilTranscript(turn('Question', run.text));
    await tab.untilShown(UNSAVED);

    await askNext(tab, agent);
    assert.deepEqual(await tab.transcript(), [...turn('Question', run.text), ...NEXT]);
    assert.equal(agent.runs[1].conversationId, run.conversationId);
  });
}

test('after a wipe of an idle chat, the next message and its answer show in every tab', async (world) => {
  const { agent, url, tab, run } = await midAnswer(world, 'none');
  const other = await world.open(url);
  run.finish('two.');
  for (const each of [tab, other]) await each.untilAnswer('One, two.', 'done');
  await wipe(world, tab, 'indexeddb');

  await askNext(tab, agent);
  for (const each of [tab, other]) await each.untilTranscript([...turn('Question', 'One, two.'), ...NEXT]);
  await tab.untilShown(UNSAVED);
  assert.deepEqual(errorCodes(tab), ['storage']);
});
