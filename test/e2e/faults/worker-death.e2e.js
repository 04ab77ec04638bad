import assert from 'node:assert/strict';
import { setTimeout as delay } from 'node:timers/promises';
import { RESUMABLE, test, until } from '../../support/e2e.js';
import { askNext, midAnswer, prompts, routesAsked, turn } from '../../support/steps.js';
import { echo, onLoad, openBlank } from './support.js';

for (const kind of RESUMABLE) {
  test(`text never shrinks or doubles while the worker is killed again and again (${kind})`, async (world, t) => {
    const { agent, tab, run } = await midAnswer(world, kind);
    await tab.evaluate((chat) => {
      window.shown = new Set();
      setInterval(() => window.shown.add(chat.messages[1].parts.map(({ text }) => text).join('')), 5);
    });
    const talking = setInterval(() => run.say(`${run.frames.length} `), 40);
    t.after(() => clearInterval(talking));
    for (let kills = 0; kills < 3; kills++) {
      const stream = run.streams.at(-1);
      await tab.killWorker();
      await until(() => !stream.isOpen, 'the stream to die with the worker');
      const said = run.text;
      await until(async () => (await tab.transcript())[1][2].length > said.length, 'the text to flow again');
    }
    clearInterval(talking);
    run.finish('end.');

    await tab.untilTranscript(turn('Question', run.text));
    const shown = await tab.page.evaluate(() => [...window.shown]);
    assert.ok(shown.length > 3);
    shown.forEach((text, at) => assert.ok((shown[at + 1] ?? run.text).startsWith(text), `"${text}" was taken back`));
    assert.equal(agent.count('send'), 1);
    assert.deepEqual(tab.details('error'), []);
  });
}

test('a worker killed at any moment of a send runs each message once', async (world) => {
  const agent = echo(await world.startAgent('snapshot'));
  const tab = await world.open({ attributes: agent.attributes });
  await tab.runsIn();
  // The delays only spread the kills over the send. The outcome must be the same for all.
  const delays = [0, 5, 15, 30, 60, 120];
  const texts = delays.map((milliseconds) => `After ${milliseconds}`);
  for (const [at, text] of texts.entries()) {
    const sending = tab.evaluate((chat, text) => chat.send(text), text);
    await Promise.all([sending, delay(delays[at]).then(() => tab.killWorker())]);
    await tab.untilAnswer(`Re: ${text}`, 'done');
  }
  await tab.untilTranscript(texts.flatMap((text) => turn(text, `Re: ${text}`)));
  assert.deepEqual(prompts(agent), texts);
});

test('a worker killed between storing and sending sends once, also where nothing deduplicates', async (world) => {
  const agent = echo(await world.startAgent('none'));
  // The engine asks for the headers once the message is stored, and cannot send without them.
  const holdHeaders = (chat) => {
    const headers = new Promise((resolve) => (window.release = () => resolve({})));
    chat.headers = () => ((window.wasAsked = true), headers);
  };
  const tab = await world.open({ attributes: agent.attributes, body: onLoad(holdHeaders) });
  await tab.evaluate((chat) => chat.send('Question'));
  await tab.page.waitForFunction(() => window.wasAsked);
  await tab.killWorker();
  assert.deepEqual(routesAsked(agent), []);
  await tab.page.evaluate(() => window.release());

  await tab.untilTranscript(turn('Question', 'Re: Question'));
  assert.deepEqual(routesAsked(agent), ['send']);
});

/** Kills the worker once the agent has a message that it has not replied to, and then lets the run start. */
async function killBeforeReply(world, kind) {
  const agent = await world.startAgent(kind);
  const releases = [agent.hold('send'), agent.hold('resume')];
  const tab = await world.open({ attributes: agent.attributes });
  await tab.send('Question');
  await agent.request('send');
  await tab.killWorker();
  for (const release of releases) release();
  return { agent, tab, run: (await agent.run()).say('One, ') };
}

for (const kind of RESUMABLE) {
  test(`a worker killed between sending and the reply joins the one run (${kind})`, async (world) => {
    const { agent, tab, run } = await killBeforeReply(world, kind);
    await tab.untilAnswer('One, ', 'streaming');
    run.finish('two.');
    await tab.untilTranscript(turn('Question', 'One, two.'));
    assert.equal(agent.runs.length, 1);
  });
}

test('a worker killed between sending and the reply does not send again where that could run twice', async (world) => {
  const { agent, tab } = await killBeforeReply(world, 'none');
  await tab.untilShown('This may not have reached the assistant');
  await tab.button('Retry').waitFor();
  await askNext(tab, agent);
  assert.deepEqual(prompts(agent), ['Question', 'Next']);
});

test('a worker killed on a server that cannot resume leaves the text, Retry and the next message', async (world) => {
  const { agent, tab } = await midAnswer(world, 'none');
  echo(agent);
  await tab.evaluate((chat) => chat.send('Second'));
  await tab.killWorker();
  await tab.untilTranscript([...turn('Question', 'One, ', 'interrupted'), ...turn('Second', 'Re: Second')]);
  await tab.button('Retry').waitFor();
  assert.deepEqual(prompts(agent), ['Question', 'Second']);
});

test('a Stop that the worker died with is still delivered', async (world) => {
  const { agent, tab, run } = await midAnswer(world, 'snapshot');
  agent.hold('cancel');
  await tab.click('Stop');
  await agent.request('cancel');
  await tab.killWorker();
  await until(() => run.status === 'cancelled');
  await tab.untilTranscript(turn('Question', 'One, ', 'stopped'));
});

test('a worker killed with no chat on the page resumes when the visitor returns', async (world) => {
  const { agent, url, tab, run } = await midAnswer(world, 'cursor');
  await tab.close();
  const later = await openBlank(world);
  await later.killWorker();
  run.drop().finish('two.');
  await later.goto(url);
  await later.untilTranscript(turn('Question', 'One, two.'));
  assert.equal(agent.count('send'), 1);
});
