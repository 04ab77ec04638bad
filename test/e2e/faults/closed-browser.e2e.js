import assert from 'node:assert/strict';
import { test, until } from '../../support/e2e.js';
import { midAnswer, prompts, turn } from '../../support/steps.js';
import { devTools, echo, heldLocks, onLoad } from './support.js';

for (const [kind, first] of [
  ['snapshot', turn('Question', 'One, two.')],
  ['none', turn('Question', 'One, ', 'interrupted')],
]) {
  test(
    `a restart mid-answer keeps the text and sends the queued message (${kind})`,
    { onDisk: true },
    async (world) => {
      const { agent, url, tab, run } = await midAnswer(world, kind);
      await tab.evaluate((chat) => chat.send('Second'));
      // Background Sync can send the message as soon as the browser is back, before any page is open.
      echo(agent);
      await world.restartBrowser();
      run.finish('two.');

      const later = await world.open(url);
      await later.untilTranscript([...first, ...turn('Second', 'Re: Second')]);
      assert.deepEqual(prompts(agent), ['Question', 'Second']);
      assert.equal(agent.count('send'), 2);
    },
  );
}

test('a message written offline is sent after a restart', { onDisk: true }, async (world) => {
  const agent = echo(await world.startAgent('none'));
  const url = world.site.page({ attributes: agent.attributes });
  const tab = await world.open(url);
  await world.goOffline();
  await tab.send('Question');
  await tab.untilStatus('offline');
  await world.restartBrowser();
  await world.goOnline();

  await (await world.open(url)).untilTranscript(turn('Question', 'Re: Question'));
  assert.equal(agent.count('send'), 1);
});

const WITH_SYNC = { needsFullChrome: 'Background Sync', context: { permissions: ['background-sync'] } };

/** Queues two messages offline, leaves the site, stops the worker, comes online and fires the sync that it asked for. */
async function syncWithNoPage(world, url) {
  const tab = await world.open(url);
  await world.goOffline();
  for (const text of ['First', 'Second']) await tab.evaluate((chat, text) => chat.send(text), text);
  const tags = async () => (await navigator.serviceWorker.getRegistrations())[0].sync.getTags();
  const tag = await until(async () => (await tab.page.evaluate(tags))[0], 'the worker to ask for a sync');
  await tab.goto('about:blank');
  await tab.killWorker();
  await world.goOnline();

  const session = await devTools(tab);
  const found = new Promise((resolve) =>
    session.on('ServiceWorker.workerRegistrationUpdated', ({ registrations: [one] }) => one && resolve(one)),
  );
  await session.send('ServiceWorker.enable');
  const { registrationId } = await found;
  const { origin } = world.site;
  await session.send('ServiceWorker.dispatchSyncEvent', { origin, registrationId, tag, lastChance: false });
  return tab;
}

const BOTH = [...turn('First', 'Re: First'), ...turn('Second', 'Re: Second')];

test('Background Sync empties the outbox with no page open', WITH_SYNC, async (world) => {
  const agent = echo(await world.startAgent('none'));
  const url = world.site.page({ attributes: agent.attributes });
  const tab = await syncWithNoPage(world, url);
  await agent.run(1);

  await tab.goto(url);
  await tab.untilTranscript(BOTH);
  assert.deepEqual(prompts(agent), ['First', 'Second']);
});

test('Background Sync leaves messages that need headers for the next page', WITH_SYNC, async (world) => {
  const agent = echo(await world.startAgent('none'));
  agent.token = 'secret';
  const body = onLoad((chat) => (chat.headers = { authorization: 'Bearer secret' }));
  const url = world.site.page({ attributes: agent.attributes, body });
  const tab = await syncWithNoPage(world, url);
  await tab.goto(world.site.page({ attributes: null, script: null }));
  await until(() => heldLocks(tab), 'the worker to take up the outbox');
  await agent.request('probe');
  assert.equal(agent.count('send'), 0);

  await tab.goto(url);
  await tab.untilTranscript(BOTH);
  assert.deepEqual(
    agent.requestsTo('send').map(({ status }) => status),
    [200, 200],
  );
});

test('Background Sync is registered as soon as a message is stored', WITH_SYNC, async (world) => {
  const agent = await world.startAgent('none');
  agent.hold('send');
  const tab = await world.open({ attributes: agent.attributes });
  await tab.send('Question');
  const tags = async () => (await navigator.serviceWorker.getRegistrations())[0].sync.getTags();
  await until(async () => (await tab.page.evaluate(tags)).length, 'the registration');
});
