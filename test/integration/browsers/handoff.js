// The cases of engines.e2e.js in which the server speaks first.
import assert from 'node:assert/strict';
import { until } from '../../support/until.js';
import { startDesk } from './desk.js';

const visitor = (text) => ['user', 'done', text];
const said = (text) => ['assistant', 'done', text];
const HANDOFF = said('');

const untilShown = (tab, text) =>
  until(() => tab.evaluate((chat, text) => chat.shadowRoot.textContent.includes(text), text), `"${text}" to show`);

/** A page whose visitor has written, and has had one message from Ana. */
async function listening(world, attributes) {
  const desk = await startDesk(world);
  const url = world.site.page({ attributes: { ...desk.attributes, ...attributes } });
  const tab = await world.open(url);
  await tab.send('Help');
  await desk.untilStreams(1);
  desk.say('One');
  const transcript = [visitor('Help'), said('One')];
  await tab.untilTranscript(transcript);
  return { desk, url, tab, transcript };
}

/** The new connection goes on from the stored cursor, and is the only one. */
async function assertListensAgain({ desk, tab, transcript }) {
  await until(() => desk.cursors.length > 1, 'the chat to connect again');
  desk.say('Two');
  await tab.untilTranscript([...transcript, said('Two')]);
  await desk.untilStreams(1);
  assert.deepEqual(desk.cursors, [0, 1]);
  await tab.untilValue((chat) => chat.runsIn, 'service-worker');
}

export function handoff(test) {
  for (const [home, attributes] of Object.entries({ 'service-worker': {}, page: { worker: 'off' } })) {
    test(`a person takes over, writes to two tabs and hands back, with the engine in the ${home}`, async (world) => {
      const { desk, url, tab, transcript } = await listening(world, attributes);
      desk.post({ type: 'handoff', to: { name: 'Ana' } });
      desk.post({ type: 'typing', author: { name: 'Ana' } });
      await untilShown(tab, 'Ana is typing');
      await untilShown(tab, 'You are talking to Ana');
      await tab.screenshot(`handoff-${home}`);
      await tab.send('Order 7');
      await tab.send('It is late');
      transcript.push(HANDOFF, visitor('Order 7'), visitor('It is late'));
      await tab.untilTranscript(transcript);

      const other = await world.open(url);
      await other.untilTranscript(transcript);
      desk.say('Two');
      transcript.push(said('Two'));
      for (const each of [tab, other]) await each.untilTranscript(transcript);
      assert.deepEqual(desk.cursors, [0]);

      await tab.close();
      desk.say('Three');
      transcript.push(said('Three'));
      await other.untilTranscript(transcript);
      const leaving = other.reload();
      desk.post({ type: 'handoff', to: null });
      await leaving;
      transcript.push(HANDOFF);
      await other.untilTranscript(transcript);

      desk.answer = 'Gladly';
      await other.send('Thanks');
      await other.untilTranscript([...transcript, visitor('Thanks'), said('Gladly')]);
      await other.untilValue((chat) => chat.runsIn, home);
      assert.equal(desk.received.length, 4);
      const told = desk.received.at(-1).map(({ content }) => content);
      assert.match(told.join(' '), /^Help\s+Ana: One\s+Order 7\s.*It is late\s+Ana: Two\s+Ana: Three\s+Thanks$/);
    });
  }

  test('the worker lets go of the stream when the last page is left', async (world) => {
    const { desk, tab } = await listening(world);
    await tab.goto(world.site.page({ attributes: null, script: null }));
    await desk.untilStreams(0);
  });

  test('a new worker takes over while a page listens, and listens in its place', async (world) => {
    const source = `importScripts('/agent-chat/agent-chat-sw.js')`;
    const chat = await listening(world, { worker: world.site.file('/worker.js', source) });
    world.site.file('/worker.js', `${source} // Second release`);
    await chat.tab.evaluate(async () => {
      const [registration] = await navigator.serviceWorker.getRegistrations();
      registration.onupdatefound = () => (window.next = registration.installing);
      await registration.update();
    });
    await chat.tab.untilValue(() => window.next?.state, 'activated');
    await assertListensAgain(chat);
  });

  test('a worker that is stopped while it listens is started again', async (world) => {
    const chat = await listening(world);
    // In WebKit, stopping the worker would take the first tab with it.
    const tab = await world.open(chat.url);
    await tab.untilTranscript(chat.transcript);
    await chat.tab.close();
    await tab.page.stopWorkers();
    await assertListensAgain({ ...chat, tab });
  });
}
