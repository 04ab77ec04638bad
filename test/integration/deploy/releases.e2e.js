// Deploys today's build over each release, in a browser that has used that release.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { converse, echo, records } from '../../e2e/faults/support.js';
import { FORMAT_3, storeFormat3 } from '../../e2e/faults/format-3.js';
import { CLERK, handoff, lines, LiveRoute, said } from '../../e2e/ui/live-support.js';
import { mountPlayer } from '../../support/players.js';
import { test, until, untilEqual } from '../../support/e2e.js';
import {
  FIRST_RELEASE,
  releasedBuild,
  RELEASES,
  SECOND_RELEASE,
  shortName,
  withoutRelease,
} from '../../support/released.js';
import { DIST } from '../../support/site.js';
import { askNext, midAnswer, routesAsked, turn } from '../../support/steps.js';
import { downloaded, PIXEL } from '../../e2e/ui/support.js';

const FULL_WORKER = '/agent-chat/agent-chat-sw.js';
const FLOWAI_WORKER = '/agent-chat/agent-chat-sw-flowai.js';
/** The second release left parts of the engine out of this one. */
const DEFAULT_WORKER = '/agent-chat/agent-chat-sw-default.js';

/** Defines a test for each of these releases. Its site begins with that release's files, and its body gets the commit. */
function testOver(commits, name, body) {
  for (const commit of commits) {
    const site = withoutRelease ? undefined : { dist: releasedBuild(commit) };
    test(`${shortName(commit)}: ${name}`, { skip: withoutRelease, site }, (world) => body(world, commit));
  }
}

const scriptIn = (dist, file) => readFileSync(path.join(dist, path.basename(file)));

const registered = (tab) =>
  tab.page.evaluate(async () => {
    const registrations = await navigator.serviceWorker.getRegistrations();
    return registrations.map(({ scope }) => new URL(scope).pathname.slice(0, -1)).sort();
  });

/** Replaces the site's files but keeps the old chunks, as the docs ask, and opens a page with today's script. */
async function deploy({ site, open }, url) {
  const chunks = readdirSync(site.dist).filter((file) => /^agent-chat-(?!sw[.-]).*\.js$/.test(file));
  for (const chunk of chunks) site.file(`/agent-chat/${chunk}`, scriptIn(site.dist, chunk));
  site.dist = DIST;
  const asked = site.requests.length;
  const tab = await open(url);
  assert.ok(site.requests.slice(asked).some((request) => request.path === '/agent-chat/agent-chat.js'));
  return tab;
}

/**
 * As `deploy`, beside an old tab that is at rest, and waits until today's worker is in charge.
 * The first release has no worker at the URL of today's. The second has, which is replaced once it is idle.
 */
async function deployWorker(world, commit, url, old) {
  await old.runsIn();
  if (commit === FIRST_RELEASE) return deploy(world, url);
  const stateOfOld = await watchWorker(old);
  const tab = await deploy(world, url);
  await untilEqual(stateOfOld, 'redundant', 'the old worker to be replaced');
  return tab;
}

/** Gives a function that reads the state of the worker that is in charge now. */
async function watchWorker({ page }) {
  const worker = await page.evaluateHandle(async () => (await navigator.serviceWorker.getRegistrations())[0].active);
  return () => worker.evaluate(({ state }) => state);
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
  testOver(RELEASES, `finished conversations keep their files, and go on (${setUp})`, async (world, commit) => {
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
    // Since the second release, a text's line endings are made alike as it is attached.
    const stored = commit === FIRST_RELEASE ? table.buffer : Buffer.from('a;b\nü;2\n');
    assert.deepEqual((await downloaded(tab, tab.button('Download').last())).bytes, stored);
    await converse(tab, 'More');
    const [first] = agent.requestsTo('send');
    // Until the browser replaces it, the earlier worker sends a text file as a part of its own, as it did before.
    const text = `With files\n\n<file name="größe.csv">\n${stored}</file>`;
    const parts = [{ type: 'text', text }, first.body.messages[0].parts.find(({ filename }) => filename === 'dot.png')];
    const [[before], [again]] = [first, agent.requestsTo('send').at(-1)].map(({ body }) => body.messages);
    const isOfEarlierWorker = again.parts.some(({ filename }) => filename === table.name);
    assert.deepEqual(again, isOfEarlierWorker ? before : { ...before, parts });
    assert.deepEqual(tab.details('error'), []);
  });

  testOver(RELEASES, `a cut run and a queued message go on (${setUp})`, async (world) => {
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
    testOver(RELEASES, `a pending approval can be given when the old worker ${state} (${setUp})`, async (world) => {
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

  testOver(RELEASES, `the old worker keeps its stream, and a new page's Stop reaches it (${setUp})`, async (world) => {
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

testOver([FIRST_RELEASE], 'the old worker is unregistered once it is idle, and its page goes on', async (world) => {
  const { agent, url, tab: old, run } = await midAnswer(world, 'none');
  const tab = await deploy(world, url);
  await untilSeenBusy(tab);
  assert.deepEqual(await registered(tab), [FLOWAI_WORKER, FULL_WORKER]);
  run.finish('two.');
  await tab.untilTranscript(turn('Question', 'One, two.'));
  await untilEqual(() => registered(tab), [FLOWAI_WORKER], 'the workers');

  await askNext(old, agent);
  assert.equal(await old.runsIn(), 'service-worker');
  await tab.untilAnswer('Next answer.', 'done');
  assert.deepEqual(routesAsked(agent), ['send', 'send']);
});

testOver(RELEASES, "an old page's Stop reaches the stream of today's worker", async (world, commit) => {
  const agent = await world.startAgent('none');
  const url = world.site.page({ attributes: agent.attributes });
  const old = await world.open(url);
  const tab = await deployWorker(world, commit, url, old);
  await tab.send('Question');
  (await agent.run()).say('One, ');
  await old.untilAnswer('One, ', 'streaming');
  await old.click('Stop');
  await tab.untilAnswer('One, ', 'stopped');
  await agent.request('cancel');
});

/** A program of the site's present release runs AgentFlow through a worker with this script. */
async function listAndCancelThrough({ site, open }, script) {
  const player = mountPlayer(site, 'agentflow');
  const worker = site.file('/worker.js', script);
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
}

testOver(RELEASES, "an old page lists and cancels work through today's AgentFlow worker", (world) =>
  listAndCancelThrough(world, scriptIn(DIST, 'agent-chat-sw-agentflow.js')),
);

testOver([SECOND_RELEASE], "an old page lists and cancels work through today's default worker", (world) =>
  listAndCancelThrough(world, scriptIn(DIST, DEFAULT_WORKER)),
);

testOver([SECOND_RELEASE], "today's page lists and cancels work beside the trimmed worker, which cannot", (world) => {
  const trimmed = scriptIn(world.site.dist, DEFAULT_WORKER);
  world.site.dist = DIST;
  return listAndCancelThrough(world, trimmed);
});

for (const [name, worker, kind] of [
  ["a protocol's worker", FLOWAI_WORKER, 'none'],
  ['the trimmed worker', DEFAULT_WORKER, 'snapshot'],
]) {
  testOver([SECOND_RELEASE], `${name} ends its answer, and then today's takes its place`, async (world) => {
    const { agent, url, tab: old, run } = await midAnswer(world, kind);
    const stateOfOld = await watchWorker(old);
    const tab = await deploy(world, url);
    const isWaiting = async () => !!(await navigator.serviceWorker.getRegistrations())[0].waiting;
    await until(() => tab.page.evaluate(isWaiting), "today's worker to wait");
    await tab.untilAnswer(run.say('two, ').text, 'streaming');
    assert.equal(await stateOfOld(), 'activated');
    run.finish('three.');
    await tab.untilTranscript(turn('Question', 'One, two, three.'));
    await untilEqual(stateOfOld, 'redundant', 'the old worker to be replaced');

    await askNext(old, agent);
    await tab.untilAnswer('Next answer.', 'done');
    assert.deepEqual([await old.runsIn(), await tab.runsIn()], ['service-worker', 'service-worker']);
    assert.deepEqual(await registered(tab), [worker]);
    assert.deepEqual(routesAsked(agent), ['send', 'send']);
    assert.deepEqual([old.details('error'), tab.details('error')], [[], []]);
  });
}

testOver([SECOND_RELEASE], "a new page's Stop and next message reach the trimmed worker", async (world) => {
  const { agent, url, tab: old, run } = await midAnswer(world, 'snapshot');
  const tab = await deploy(world, url);
  await tab.untilAnswer(run.say('two, ').text, 'streaming');
  await tab.send('Queued');
  await untilEqual(async () => (await old.transcript()).at(-1), ['user', 'queued', 'Queued']);
  echo(agent);
  await tab.click('Stop');

  const transcript = [...turn('Question', 'One, two, ', 'stopped'), ...turn('Queued', 'Re: Queued')];
  for (const page of [tab, old]) await page.untilTranscript(transcript);
  assert.deepEqual([run.status, agent.count('send')], ['cancelled', 2]);
  assert.deepEqual(await registered(tab), [DEFAULT_WORKER]);
});

testOver(
  RELEASES,
  "it opens and continues a conversation with a person, and today's finds that whole",
  async (world, commit) => {
    const { agent, url } = await storeFormat3(world);
    const old = await world.open(world.site.page({ attributes: agent.attributes }));
    for (const text of ['A person, please', 'Here is your label.', 'Re: Read this again']) await old.untilShown(text);
    await converse(old, 'More');
    assert.match(JSON.stringify(agent.requestsTo('send')[0].body), /Here is your label/);
    assert.deepEqual(old.details('error'), []);
    if (commit === SECOND_RELEASE) {
      // It cannot read a version that shares its files, and must leave that as it is.
      await old.click('Previous version');
      await old.untilError();
    }

    const tab = await deployWorker(world, commit, url, old);
    await untilEqual(() => lines(tab), [...FORMAT_3, 'user: More', 'assistant: Re: More']);
    await tab.click('Previous version');
    await tab.untilAnswer('Re: Read this', 'done');
    assert.equal((await downloaded(tab, tab.button('Download').last())).bytes.toString(), 'A note');
    assert.deepEqual(tab.details('error'), []);
  },
);

testOver(RELEASES, "a person reaches today's page while the old worker is reading an answer", async (world) => {
  const { agent, tab: old, run } = await midAnswer(world, 'replay', { attributes: { worker: FULL_WORKER } });
  const live = new LiveRoute(world.site);
  const tab = await deploy(world, world.site.page({ attributes: { ...live.beside(agent), worker: FULL_WORKER } }));
  await live.untilHeard();
  live.post(handoff(CLERK), said('a', 'I am here.'));
  await tab.untilAnswer(run.say('two, ').text, 'streaming');
  run.finish('three.');
  await tab.untilShown('I am here.');
  agent.answerNext('send', { status: 202 });
  await tab.send('Thanks');
  await tab.untilShown(/^Sent$/);
  live.post(said('b', 'You are welcome.'));
  const exchange = ['Clerk: to Clerk', 'Clerk: I am here.', 'user: Thanks', 'Clerk: You are welcome.'];
  await untilEqual(() => lines(tab), ['user: Question', 'assistant: One, two, three.', ...exchange]);
  await old.untilShown('You are welcome.');
  assert.equal(agent.count('send'), 2);
  assert.deepEqual([...tab.details('error'), ...old.details('error')], []);
});

testOver([SECOND_RELEASE], 'the versions of an edited question are all there', async (world) => {
  const agent = echo(await world.startAgent('replay'));
  const url = world.site.page({ attributes: agent.attributes });
  const old = await world.open(url);
  await converse(old, 'One');
  await old.evaluate((element) => element.edit(element.messages[0].id, 'Eins'));
  await old.untilTranscript(turn('Eins', 'Re: Eins'));
  await leave(world, old);

  const tab = await deploy(world, url);
  await tab.untilTranscript(turn('Eins', 'Re: Eins'));
  await tab.click('Previous version');
  await tab.untilTranscript(turn('One', 'Re: One'));
  assert.deepEqual(tab.details('error'), []);
});

testOver(RELEASES, 'a worker with a hash in its URL makes way for the next, but not mid-answer', async (world) => {
  const { site } = world;
  const hashed = (hash, dist) => site.file(`/assets/sw-${hash}.js`, scriptIn(dist, FULL_WORKER));
  const { agent, tab: old, run } = await midAnswer(world, 'none', { attributes: { worker: hashed('a1', site.dist) } });
  const siteWorker = site.file('/site-worker.js', '');
  await old.page.evaluate((url) => navigator.serviceWorker.register(url).then(() => {}), siteWorker);
  const otherApp = site.file('/admin/chat-worker.js', scriptIn(DIST, FULL_WORKER));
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

testOver(RELEASES, "an old page's clear() erases all that today's worker stored", async (world, commit) => {
  const agent = echo(await world.startAgent('none'));
  const url = world.site.page({ attributes: agent.attributes });
  const old = await world.open(url);
  const tab = await deployWorker(world, commit, url, old);
  await converse(tab, 'Question');
  await old.untilAnswer('Re: Question', 'done');
  await old.evaluate((chat) => chat.clear());
  await tab.untilTranscript([]);
  assert.deepEqual(await records(tab), []);
});

testOver(
  RELEASES,
  'an old tab beside a new one shows each version, goes on with it, and erases them all',
  async (world) => {
    const agent = echo(await world.startAgent('replay'));
    const echoed = (...prompts) => prompts.flatMap((prompt) => turn(prompt, `Re: ${prompt}`));
    // Its engine is in the page, so that it stays the release's.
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
