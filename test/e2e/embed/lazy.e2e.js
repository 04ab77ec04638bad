// A launcher costs next to nothing until it is used.
import assert from 'node:assert/strict';
import { converse, echo } from '../faults/support.js';
import { test, until, untilEqual } from '../../support/e2e.js';
import { turn } from '../../support/steps.js';
import { focused } from '../ui/support.js';
import { chunkPath, fetchedFiles, footprintOf, holdBack, NO_FOOTPRINT, untilAtRest } from './support.js';

const LAUNCHER = { launcher: true };

async function openLauncher({ site, startAgent, open }, attributes) {
  const agent = await startAgent('none');
  const url = site.page({ attributes: { ...agent.attributes, ...LAUNCHER, ...attributes } });
  return { agent, url, tab: await open(url) };
}

const hasLoaded = ({ site }) => fetchedFiles(site).some((file) => /widget|-sw/.test(file));

for (const [cause, act] of Object.entries({
  'the pointer': (tab) => tab.button('Open chat').hover(),
  'the focus': (tab) => tab.page.keyboard.press('Tab'),
  'a method': (tab) => tab.evaluate((chat) => chat.stop()),
  'a conversation-id': (tab) => tab.evaluate((chat) => chat.setAttribute('conversation-id', 'named')),
  open: (tab) => tab.evaluate((chat) => void (chat.open = true)),
  'taking launcher away': (tab) => tab.evaluate((chat) => void (chat.launcher = false)),
})) {
  test(`a closed launcher loads, registers and stores nothing before ${cause}`, async (world) => {
    const { tab } = await openLauncher(world);
    await untilAtRest(tab);
    assert.deepEqual([hasLoaded(world), await footprintOf(tab)], [false, NO_FOOTPRINT]);
    assert.deepEqual(await tab.evaluate((chat) => [chat.messages, chat.status]), [[], 'idle']);
    await act(tab);
    assert.equal(await tab.runsIn(), 'service-worker');
  });
}

test('a visitor who has a database and no conversation loads nothing either', async (world) => {
  const { tab } = await openLauncher(world);
  await tab.evaluate((chat) => chat.stop());
  assert.deepEqual((await footprintOf(tab)).databases, ['agent-chat']);
  await tab.goto('about:blank');
  world.site.requests.length = 0;
  await tab.page.goBack();
  await tab.reload();
  await untilAtRest(tab);
  assert.equal(await tab.evaluate((chat) => chat.runsIn), undefined);
  assert.ok(!fetchedFiles(world.site).some((file) => /widget/.test(file)));
});

test('a click that comes before the chat has loaded opens it, with the focus in the composer', async (world) => {
  const release = await holdBack(world, chunkPath('widget'));
  const { tab } = await openLauncher(world);
  const button = await tab.button('Open chat').elementHandle();
  await button.click();
  await tab.button('Close chat').waitFor();
  release();
  await untilEqual(() => focused(tab), 'Message', 'the focus');
  assert.ok(await button.evaluate((node) => node.isConnected));
});

test('a message can be edited offline, with no file that the page does not have by then', async (world) => {
  const agent = echo(await world.startAgent('replay'));
  const tab = await world.open({ attributes: agent.attributes });
  await converse(tab, 'Question');
  await world.goOffline();
  await tab.page.route('**/agent-chat/*', (route) => route.abort());
  await tab.click('Edit');
  const editor = tab.page.getByRole('textbox', { name: 'Edit message' });
  await editor.fill('Another');
  await editor.press('Enter');
  await tab.untilStatus('offline');
  await world.goOnline();
  await tab.untilTranscript(turn('Another', 'Re: Another'));
  assert.equal(agent.count('send'), 2);
});

test('a panel that was left open fires agent-chat-toggle on the next page', async (world) => {
  const { agent, tab } = await openLauncher(world);
  await tab.click('Open chat');
  await tab.composer.waitFor();
  const listen = "addEventListener('agent-chat-toggle', ({ detail }) => (window.toggle = detail))";
  await tab.goto(
    world.site.page({ attributes: { ...agent.attributes, ...LAUNCHER }, head: `<script>${listen}</script>` }),
  );
  await untilEqual(() => tab.page.evaluate(() => window.toggle), { open: true }, 'the event');
});

test('a queued message goes from the next page, with only the database to tell of it', async (world) => {
  const { agent, tab, url } = await openLauncher(world);
  echo(agent);
  await world.goOffline();
  await tab.evaluate((chat) => chat.send('Question'));
  await tab.untilStatus('offline');
  await tab.goto(world.site.page({ attributes: null }));
  await tab.page.evaluate(() => (localStorage.clear(), sessionStorage.clear()));
  await tab.killWorker();
  await tab.goto(url);
  await tab.untilStatus('offline');
  await world.goOnline();
  await tab.button('Open chat, new answer').waitFor();
  assert.equal(agent.count('send'), 1);
});

test("another user's closed launcher holds a queued message back", async (world) => {
  const { agent, tab } = await openLauncher(world, { user: 'first' });
  await world.goOffline();
  await tab.evaluate((chat) => chat.send('Question'));
  await tab.untilStatus('offline');
  await world.open({ attributes: { ...agent.attributes, ...LAUNCHER, user: 'second' } });
  await tab.evaluate((chat) => void (chat.open = true));
  await tab.untilShown(/another user has opened/);
});

test('a closed launcher marks an answer of a conversation that another tab began', async (world) => {
  const { agent, tab, url } = await openLauncher(world);
  await untilAtRest(tab);
  const other = await world.open(url);
  await other.evaluate((chat) => chat.send('Question'));
  (await agent.run()).finish('Answer');
  await tab.button('Open chat, new answer').waitFor();
});

test('a method that is called before the chat has loaded acts for the user of that moment', async (world) => {
  const { agent, tab } = await openLauncher(world, { user: 'first' });
  echo(agent);
  await tab.evaluate(async (chat) => {
    chat.headers = { authorization: 'any' };
    const sending = chat.send('Question');
    chat.user = 'second';
    await sending;
  });
  const stored = JSON.stringify(await tab.dumpStorage());
  assert.deepEqual([/first/.test(stored), /second/.test(stored)], [true, false]);
  await untilEqual(() => tab.transcript(), [], 'the transcript');
});

test('methods that are called before the chat has loaded keep their order', async (world) => {
  const { agent, tab } = await openLauncher(world);
  await tab.evaluate((chat) => void ['One', 'Two'].map((text) => chat.send(text)));
  (await agent.run(0)).finish('A');
  (await agent.run(1)).finish('B');
  await tab.untilTranscript([...turn('One', 'A'), ...turn('Two', 'B')]);
});

test('the button says so when the chat does not load, and tries again by itself', async (world) => {
  world.site.missing.add(chunkPath('widget'));
  const { agent, tab } = await openLauncher(world);
  await tab.chat.locator('[part=launcher]').click();
  await tab.chat.getByRole('button', { name: /could not be loaded/ }).waitFor();
  await tab.chat.getByRole('alert').getByRole('button', { name: 'Retry' }).waitFor();
  assert.match((await tab.untilError()).message, /did not load.*every file of dist/);
  world.site.missing.clear();
  await tab.page.evaluate(() => dispatchEvent(new Event('online')));
  echo(agent);
  await converse(tab, 'Question');
  assert.equal(await tab.chat.getByRole('alert').count(), 0);
});

test('an inline chat that does not load says so, and a method rejects', async ({ site, startAgent, open }) => {
  site.missing.add(chunkPath('widget'));
  const tab = await open({ attributes: echo(await startAgent('none')).attributes });
  await assert.rejects(
    tab.evaluate((chat) => chat.send('Question')),
    /did not load/,
  );
  await tab.untilShown(/could not be loaded/);
  site.missing.clear();
  await tab.evaluate((chat) => chat.shadowRoot.querySelector('.failure button').click());
  await converse(tab, 'Question');
});

for (const [height, style] of Object.entries({ 'its own height': '', 'the height of its content': 'height: auto' })) {
  test(`an inline chat with ${height} fetches its worker beside its code, and shifts nothing`, async (world) => {
    const release = await holdBack(world, chunkPath('widget'));
    const agent = await world.startAgent('none');
    const url = world.site.page({ attributes: { ...agent.attributes, style }, body: '<p id="below">Below</p>' });
    const tab = await world.open();
    await tab.page.goto(url, { waitUntil: 'domcontentloaded' });
    await until(() => fetchedFiles(world.site).includes('agent-chat-sw-flowai.js'), 'the request for the worker');
    const places = () =>
      Promise.all([tab.page.locator('#below'), tab.chat.locator('[part=panel]')].map((one) => one.boundingBox()));
    const before = await places();
    release();
    await tab.untilShown('How can I help?');
    assert.deepEqual(await places(), before);
  });
}
