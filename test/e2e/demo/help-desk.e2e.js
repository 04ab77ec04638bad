import assert from 'node:assert/strict';
import { scriptedAgent } from '../../../demo/server/agent.ts';
import { createApp } from '../../../demo/server/app.ts';
import { memoryBackplane } from '../../../demo/server/backplane.ts';
import { test, until, untilEqual } from '../../support/e2e.js';

const REPORT = 'The carrier has answered: your parcel is at the local depot, and arrives tomorrow.';

/** The demo, with background tasks that wait for the test. */
async function startDesk({ listen }) {
  const tasks = [];
  const schedule = (run, delay) => tasks.push({ run, delay });
  const { origin } = await listen(createApp({ agent: scriptedAgent(), backplane: memoryBackplane(), schedule }));
  return { url: `${origin}/help-desk`, origin, tasks };
}

const textsOf = async (tab) => (await tab.transcript()).flatMap(([, , text]) => text || []);

test('a colleague takes a conversation over, writes, and hands it back to an agent that has read it', async (world) => {
  const { url } = await startDesk(world);
  const tab = await world.open(url);
  const desk = tab.page.getByRole('region', { name: "The colleague's desk" });
  const press = (name) => desk.getByRole('button', { name }).click();
  const promise = 'Of course. I have asked a colleague to join us.';
  await tab.click('I want to talk to a person');
  await tab.untilShown('You are in the queue');
  await desk.getByRole('log').getByText(promise).waitFor();

  await press('Waits for a person');
  await press('Take over');
  await tab.untilShown('You are talking to Ana');
  await desk.getByLabel('Your reply').fill('Which order is it?');
  await tab.untilShown('Ana is typing');
  await press('Reply');
  await tab.untilShown('Which order is it?');
  await tab.send('Order 7');
  await tab.send('The blue lamp');
  await desk.getByRole('log').getByText('The blue lamp').waitFor();

  await tab.reload();
  await tab.untilShown('You are talking to Ana');
  await press('Hand back');
  await desk.getByRole('button', { name: 'With the agent' }).waitFor();
  await tab.send('Thanks');
  const summary =
    'I have read what my colleague wrote.\n\n> Ana: Which order is it?\n\nI am a script. I can trace your parcel, or fetch a person.';
  await tab.untilAnswer(summary, 'done');
  const exchange = ['I want to talk to a person', promise, 'Which order is it?', 'Order 7', 'The blue lamp', 'Thanks'];
  assert.deepEqual(await textsOf(tab), [...exchange, summary]);

  // A page looks at the server's history before its first send, and must find nothing to add.
  await tab.reload();
  await tab.send('A person again');
  await untilEqual(() => textsOf(tab), [...exchange, summary, 'A person again', promise]);
  assert.deepEqual([tab.console, tab.details('error')], [[], []]);
});

test('a task reports a minute later, and a visitor who was away gets the report once', async (world) => {
  const { url, origin, tasks } = await startDesk(world);
  const tab = await world.open(url);
  await tab.click('Trace my parcel');
  await until(async () => (await tab.transcript())[1]?.[1] === 'done', 'the answer');
  const before = await textsOf(tab);
  assert.deepEqual(
    tasks.map(({ delay }) => delay),
    [60_000],
  );

  await tab.goto(`${origin}/overview`);
  tasks[0].run();
  await tab.goto(`${url}/launcher`);
  await tab.button('Open chat, new answer').waitFor();
  await tab.goto(url);
  await untilEqual(() => textsOf(tab), [...before, REPORT]);
  assert.deepEqual([tab.console, tab.details('error')], [[], []]);
});
