// Deploys today's build over the first release, in a browser that has used that release.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { converse, echo, records } from '../../e2e/faults/support.js';
import { mountPlayer } from '../../support/players.js';
import { test, until, untilEqual } from '../../support/e2e.js';
import { releasedBuild, withoutRelease } from '../../support/released.js';
import { DIST } from '../../support/site.js';
import { askNext, midAnswer, routesAsked, turn } from '../../support/steps.js';
import { downloaded, PIXEL } from '../../e2e/ui/support.js';

const RELEASED = withoutRelease ? undefined : releasedBuild();
const ON_RELEASE = { skip: withoutRelease, site: { dist: RELEASED } };
const FULL_WORKER = '/agent-chat/agent-chat-sw.js';

const registered = (tab) =>
  tab.page.evaluate(async () => {
    const registrations = await navigator.serviceWorker.getRegistrations();
    return registrations.map(({ scope }) => new URL(scope).pathname.slice(0, -1)).sort();
  });

/** Replaces the site's files, and opens a page with today's script. */
async function deploy({ site, open }, url) {
  site.dist = DIST;
  const asked = site.requests.length;
  const tab = await open(url);
  assert.ok(site.requests.slice(asked).some((request) => request.path === '/agent-chat/agent-chat.js'));
  return tab;
}

/** Waits until a page has looked twice whether a worker is busy, and so has waited for one. */
async function untilSeenBusy({ page }) {
  await page.evaluate(() => {
    const query = navigator.locks.query.bind(navigator.locks);
    window.looks = 0;
    navigator.locks.query = () => query().finally(() => window.looks++);
  });
  await until(() => page.evaluate(() => window.looks > 1), 'the page to wait for the old worker');
}

/** The visitor leaves the site, and the browser stops the worker. */
async function leave({ site }, tab) {
  await tab.goto(site.page({ attributes: null, script: null }));
  await tab.killWorker();
}

async function askApproval({ tab, run }) {
  const approval = { approval_id: 'a', tool_name: 'refund' };
  run.snapshot.approvals = [approval];
  run.emit({ type: 'approval_required', content: approval });
  await tab.untilStatus('waiting');
}

for (const [setUp, worker] of [
  ['the default worker', undefined],
  ['a named worker', FULL_WORKER],
]) {
  test(`finished conversations keep their files, and go on (${setUp})`, ON_RELEASE, async (world) => {
    const agent = echo(await world.startAgent('replay'));
    const url = world.site.page({ attributes: { ...agent.attributes, worker, threads: true, attachments: true } });
    const old = await world.open(url);
    const picture = { name: 'dot.png', mimeType: 'image/png', buffer: Buffer.from(PIXEL, 'base64') };
    const table = { name: 'größe.csv', mimeType: 'text/csv', buffer: Buffer.from('a;b\r\nü;2\r\n') };
    await old.chat.locator('[type=file]').setInputFiles([picture, table]);
    await converse(old, 'With files');
    const messages = await old.messages();
    await old.click('New conversation');
    await old.untilTranscript([]);
    await converse(old, 'Without');
    await leave(world, old);

    const tab = await deploy(world, url);
    await tab.untilTranscript(turn('Without', 'Re: Without'));
    await tab.click('Conversations');
    await tab.chat.getByRole('button', { name: 'With files' }).first().click();
    await untilEqual(() => tab.messages(), messages, 'the messages');
    await tab.chat.getByRole('button', { name: 'Enlarge dot.png' }).waitFor();
    assert.deepEqual((await downloaded(tab, tab.button('Download').last())).bytes, table.buffer);
    await converse(tab, 'More');
    const [first] = agent.requestsTo('send');
    assert.deepEqual(agent.requestsTo('send').at(-1).body.messages[0], first.body.messages[0]);
    assert.deepEqual(tab.details('error'), []);
  });

  test(`a cut run and a queued message go on (${setUp})`, ON_RELEASE, async (world) => {
    const { agent, url, tab: old, run } = await midAnswer(world, 'cursor', { attributes: { worker } });
    await old.send('Queued');
    await old.untilShown(/^Queued$/);
    await untilEqual(async () => (await old.transcript()).at(-1), ['user', 'queued', 'Queued']);
    await leave(world, old);
    run.finish('two.');
    echo(agent);

    const tab = await deploy(world, url);
    await tab.untilTranscript([...turn('Question', 'One, two.'), ...turn('Queued', 'Re: Queued')]);
    assert.deepEqual(routesAsked(agent), ['send', 'resume', 'send']);
    assert.deepEqual(tab.details('error'), []);
  });

  for (const [state, isGone] of [
    ['has stopped', true],
    ['still streams', false],
  ]) {
    test(`a pending approval can be given when the old worker ${state} (${setUp})`, ON_RELEASE, async (world) => {
      const asked = await midAnswer(world, 'snapshot', { attributes: { worker } });
      const { agent, url, run } = asked;
      await askApproval(asked);
      if (isGone) await leave(world, asked.tab);

      const tab = await deploy(world, url);
      agent.answerNext('other', { body: {} });
      await tab.click('Approve');
      assert.deepEqual((await agent.request('other')).body, { decision: 'approved' });
      run.finish('two.');
      await tab.untilTranscript(turn('Question', 'One, two.'));
      await askNext(tab, agent);
      assert.deepEqual(['send', 'other', 'resume'].map(agent.count, agent), [2, 1, isGone ? 1 : 0]);
    });
  }

  test(`the old worker keeps its stream, and a new page's Stop reaches it (${setUp})`, ON_RELEASE, async (world) => {
    const { agent, url, tab: old, run } = await midAnswer(world, 'none', { attributes: { worker } });
    const tab = await deploy(world, url);
    run.say('two, ');
    await tab.untilAnswer('One, two, ', 'streaming');
    await tab.send('Queued');
    await untilEqual(async () => (await old.transcript()).at(-1), ['user', 'queued', 'Queued']);
    run.say('three, ');
    await tab.untilAnswer('One, two, three, ', 'streaming');
    echo(agent);
    await tab.click('Stop');

    const transcript = [...turn('Question', 'One, two, three, ', 'stopped'), ...turn('Queued', 'Re: Queued')];
    for (const page of [tab, old]) await page.untilTranscript(transcript);
    assert.deepEqual(routesAsked(agent), ['send', 'cancel', 'send']);
    assert.equal(await tab.runsIn(), 'service-worker');
  });
}

test('the old worker is unregistered once it is idle, and its page goes on', ON_RELEASE, async (world) => {
  const { agent, url, tab: old, run } = await midAnswer(world, 'none');
  const tab = await deploy(world, url);
  const own = '/agent-chat/agent-chat-sw-flowai.js';
  await untilSeenBusy(tab);
  assert.deepEqual(await registered(tab), [own, FULL_WORKER]);
  run.finish('two.');
  await tab.untilTranscript(turn('Question', 'One, two.'));
  await untilEqual(() => registered(tab), [own], 'the workers');

  await askNext(old, agent);
  assert.equal(await old.runsIn(), 'service-worker');
  await tab.untilAnswer('Next answer.', 'done');
  assert.deepEqual(routesAsked(agent), ['send', 'send']);
});

test("an old page's Stop reaches the stream of today's worker", ON_RELEASE, async (world) => {
  const agent = await world.startAgent('none');
  const url = world.site.page({ attributes: agent.attributes });
  const old = await world.open(url);
  await old.runsIn();
  const tab = await deploy(world, url);
  await tab.send('Question');
  (await agent.run()).say('One, ');
  await old.untilAnswer('One, ', 'streaming');
  await old.click('Stop');
  await tab.untilAnswer('One, ', 'stopped');
  await agent.request('cancel');
});

test("an old page lists and cancels work through today's AgentFlow worker", ON_RELEASE, async ({ site, open }) => {
  const player = mountPlayer(site, 'agentflow');
  const worker = site.file('/worker.js', readFileSync(path.join(DIST, 'agent-chat-sw-agentflow.js')));
  const { page } = await open({ attributes: null, script: null });
  await page.evaluate(
    async (options) => {
      const { Chat } = await import('/agent-chat/esm/client.js');
      window.chat = new Chat(options);
      await window.chat.send('Go');
    },
    { endpoint: player.attributes.endpoint, worker },
  );
  await page.waitForFunction(() => window.chat.status === 'waiting');
  assert.equal(await page.evaluate(() => window.chat.runsIn), 'service-worker');
  assert.notDeepEqual(await page.evaluate(() => window.chat.activeCalls()), []);
  await page.evaluate(() => window.chat.cancel('all'));
  assert.equal(player.paths('POST').filter((asked) => asked.endsWith('/cancel/all')).length, 1);
});

test('a worker with a hash in its URL makes way for the next, but not mid-answer', ON_RELEASE, async (world) => {
  const { site } = world;
  const hashed = (hash, dist) => site.file(`/assets/sw-${hash}.js`, readFileSync(path.join(dist, 'agent-chat-sw.js')));
  const { agent, tab: old, run } = await midAnswer(world, 'none', { attributes: { worker: hashed('a1', RELEASED) } });
  const siteWorker = site.file('/site-worker.js', '');
  await old.page.evaluate((url) => navigator.serviceWorker.register(url).then(() => {}), siteWorker);
  const otherApp = site.file('/admin/chat-worker.js', readFileSync(path.join(DIST, 'agent-chat-sw.js')));
  await old.goto(site.page({ attributes: { ...agent.attributes, worker: otherApp } }));
  await old.runsIn();
  await old.close();

  const tab = await deploy(world, site.page({ attributes: { ...agent.attributes, worker: hashed('b2', DIST) } }));
  await untilSeenBusy(tab);
  assert.deepEqual(await registered(tab), ['', '/admin/chat-worker.js', '/assets/sw-a1.js', '/assets/sw-b2.js']);
  run.finish('two.');
  await tab.untilTranscript(turn('Question', 'One, two.'));
  await untilEqual(() => registered(tab), ['', '/admin/chat-worker.js', '/assets/sw-b2.js'], 'the workers');
});

test("an old page's clear() erases all that today's worker stored", ON_RELEASE, async (world) => {
  const agent = echo(await world.startAgent('none'));
  const url = world.site.page({ attributes: agent.attributes });
  const old = await world.open(url);
  await old.runsIn();
  const tab = await deploy(world, url);
  await converse(tab, 'Question');
  await old.untilAnswer('Re: Question', 'done');
  await old.evaluate((chat) => chat.clear());
  await tab.untilTranscript([]);
  assert.deepEqual(await records(tab), []);
});

test(
  'an old tab beside a new one shows each version, goes on with it, and erases them all',
  ON_RELEASE,
  async (world) => {
    const agent = echo(await world.startAgent('replay'));
    const echoed = (...prompts) => prompts.flatMap((prompt) => turn(prompt, `Re: ${prompt}`));
    // Its engine is in the page, so that it stays the first release's.
    const old = await world.open({ attributes: { ...agent.attributes, worker: 'off' } });
    for (const text of ['One', 'Two']) await converse(old, text);

    const tab = await deploy(world, world.site.page({ attributes: agent.attributes }));
    await tab.untilTranscript(echoed('One', 'Two'));
    await tab.evaluate((element) => element.edit(element.messages[0].id, 'Eins'));
    await old.untilTranscript(echoed('Eins'));
    await old.untilStatus('idle');
    await converse(old, 'Zwei');
    await tab.untilTranscript(echoed('Eins', 'Zwei'));
    await tab.untilStatus('idle');
    await tab.click('Previous version');
    await old.untilTranscript(echoed('One', 'Two'));
    await tab.click('Next version');
    await old.untilTranscript(echoed('Eins', 'Zwei'));
    assert.deepEqual([old.details('error'), tab.details('error')], [[], []]);

    await old.evaluate((element) => element.clear());
    assert.deepEqual(await records(tab), []);
  },
);
