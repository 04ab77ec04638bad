import assert from 'node:assert/strict';
import { test, until, untilEqual } from '../../support/e2e.js';
import { askNext, midAnswer, prompts, routesAsked, turn } from '../../support/steps.js';
import { converse, echo, heldLocks, inWorker, workerAfter } from './support.js';

const HOMES = [
  ['in the worker', {}],
  ['with the worker off', { worker: 'off' }],
];

for (const [where, attributes] of HOMES) {
  test(`an element that is mounted again, and a second one, show each delta once ${where}`, async (world) => {
    const { agent, tab, run } = await midAnswer(world, 'none', { attributes });
    const element = await tab.chat.elementHandle();
    await element.evaluate((chat) => chat.remove());
    run.say('two, ');
    await element.evaluate((chat) => document.body.append(chat, chat.cloneNode()));
    const both = [tab, tab.element(1)];
    for (const each of both) await each.untilAnswer('One, two, ', 'streaming');
    run.finish('three.');

    for (const each of both) {
      await each.untilTranscript(turn('Question', 'One, two, three.'));
      await untilEqual(() => each.chat.locator('[part~=answer]').allInnerTexts(), ['One, two, three.']);
    }
    assert.deepEqual(routesAsked(agent), ['send']);
  });

  test(`two tabs that send at once agree on the order, and another conversation sees nothing ${where}`, async (world) => {
    const agent = echo(await world.startAgent('none'));
    const page = { attributes: { ...agent.attributes, ...attributes } };
    const tabs = [await world.open(page), await world.open(page)];
    const apart = await world.open({ attributes: { ...page.attributes, 'conversation-id': 'apart' } });
    await Promise.all(tabs.map((tab) => tab.runsIn()));
    await Promise.all(tabs.map((tab, at) => tab.evaluate((chat, text) => chat.send(text), `From ${at}`)));
    await agent.run(1);

    for (const tab of tabs) await tab.untilTranscript(prompts(agent).flatMap((text) => turn(text, `Re: ${text}`)));
    await converse(apart, 'Apart');
    assert.deepEqual(await apart.transcript(), turn('Apart', 'Re: Apart'));
    assert.deepEqual(prompts(agent).sort(), ['Apart', 'From 0', 'From 1']);
  });
}

test('eight tabs share one stream over HTTP/1.1, and a ninth loads', async (world) => {
  const { agent, url, tab, run } = await midAnswer(world, 'snapshot', { site: world.site });
  const tabs = [tab];
  while (tabs.length < 9) {
    // On a busy machine, nine tabs take longer to open than a stream may be silent.
    run.write(': heartbeat\n\n');
    tabs.push(await world.open(url));
    await tabs.at(-1).untilAnswer('One, ', 'streaming');
  }
  assert.equal(agent.openStreams.length, 1);
  run.finish('two.');
  for (const each of tabs) await each.untilTranscript(turn('Question', 'One, two.'));
  assert.deepEqual(routesAsked(agent), ['send']);
});

test('with the worker off, tabs share one connection, and another takes over when its owner closes', async (world) => {
  const { agent, url, tab: owner, run } = await midAnswer(world, 'cursor', { attributes: { worker: 'off' } });
  const others = [await world.open(url), await world.open(url)];
  run.say('two, ');
  for (const tab of others) await tab.untilAnswer('One, two, ', 'streaming');
  await others[0].evaluate((chat) => chat.send('Second'));
  assert.deepEqual(routesAsked(agent), ['send']);

  await owner.close();
  await agent.request('resume');
  echo(agent);
  run.finish('three.');
  for (const tab of others) {
    await tab.untilTranscript([...turn('Question', 'One, two, three.'), ...turn('Second', 'Re: Second')]);
  }
  assert.deepEqual(routesAsked(agent), ['send', 'resume', 'send']);
});

test('another conversation gets nothing of a running answer, which goes on when it is shown again', async (world) => {
  const { agent, tab, run } = await midAnswer(world, 'none', { attributes: { 'conversation-id': 'first' } });
  const show = (id) => tab.evaluate((chat, id) => chat.setAttribute('conversation-id', id), id);
  await show('second');
  await tab.untilTranscript([]);
  run.say('two, ');
  await askNext(tab, agent);
  assert.deepEqual(await tab.transcript(), turn('Next', 'Next answer.'));

  await show('first');
  await tab.untilTranscript(turn('Question', 'One, two, ', 'streaming'));
  run.finish('three.');
  await tab.untilTranscript(turn('Question', 'One, two, three.'));
  assert.deepEqual(routesAsked(agent), ['send', 'send']);
});

/** Keeps the timers that are still to fire in `self.timers`. */
function trackTimers() {
  const { setTimeout, setInterval, clearTimeout } = self;
  const timers = (self.timers = new Set());
  const track = (id) => (timers.add(id), id);
  self.setInterval = (...given) => track(setInterval(...given));
  self.setTimeout = (callback, wait, ...given) => {
    const id = setTimeout(() => (timers.delete(id), callback(...given)), wait);
    return track(id);
  };
  self.clearTimeout = self.clearInterval = (id) => (timers.delete(id), clearTimeout(id));
}

for (const [where, attributes] of HOMES) {
  test(`an idle chat holds no lock, connection or timer ${where}`, async (world) => {
    const agent = await world.startAgent('snapshot');
    const tab = await world.open({
      attributes: { ...agent.attributes, worker: workerAfter(world.site, trackTimers), ...attributes },
      head: `<script>(${trackTimers})()</script>`,
    });
    const count = () => self.timers.size;
    const held = async () => ({
      locks: await heldLocks(tab),
      streams: agent.openStreams.length,
      timers: (await tab.page.evaluate(count)) + (attributes.worker ? 0 : await inWorker(world, count)),
    });
    await tab.send('Question');
    const run = await agent.run();
    await until(async () => Object.values(await held()).every(Boolean), 'a running chat to hold all three');
    run.finish('Done.');
    await tab.untilAnswer('Done.', 'done');
    await untilEqual(held, { locks: 0, streams: 0, timers: 0 });

    await tab.reload();
    await tab.untilAnswer('Done.', 'done');
    await untilEqual(held, { locks: 0, streams: 0, timers: 0 });
    assert.deepEqual(routesAsked(agent), ['send']);
  });
}

test('with no worker, Stop takes over from a tab that sits in confirm()', async (world) => {
  const { agent, url, tab } = await midAnswer(world, 'cursor', { attributes: { worker: 'off' } });
  const other = await world.open(url);
  await other.untilAnswer('One, ', 'streaming');
  const opened = tab.page.waitForEvent('dialog');
  await tab.page.evaluate(() => void setTimeout(() => confirm('Leave?')));
  const dialog = await opened;
  await other.click('Stop');
  await agent.request('cancel');
  await other.untilAnswer('One, ', 'stopped');

  await dialog.dismiss();
  await tab.untilAnswer('One, ', 'stopped');
  await askNext(tab, agent);
  await other.untilAnswer('Next answer.', 'done');
  assert.deepEqual([agent.count('send'), agent.count('cancel'), tab.details('error')], [2, 1, []]);
});
