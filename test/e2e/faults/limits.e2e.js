import assert from 'node:assert/strict';
import { test, until, untilEqual } from '../../support/e2e.js';
import { askNext, midAnswer, prompts, turn } from '../../support/steps.js';
import { echo, errorCodes } from './support.js';

const GREETING = 'How can I help?';
const MIB = 2 ** 20;
const nested = (depth) => JSON.parse('['.repeat(depth) + ']'.repeat(depth));

/** Waits until the visitor is told, and the host which limit it was, how high it is, and how to raise it. */
async function untilRefusal(tab, name, amount) {
  await tab.untilTold(
    /more than the chat can take|is too large/,
    new RegExp(`${name} limit of ${amount}\\b.*raise limits\\.${name}`),
  );
  await untilEqual(() => errorCodes(tab), ['limit']);
}

for (const [name, amount, limits, overstep] of [
  ['frame', '8 MiB', undefined, (run) => run.write(`data: ${'x'.repeat(9 * MIB)}`)],
  ['depth', 64, undefined, (run) => run.emit({ type: 'custom', value: nested(65) })],
  ['run', 2000, { run: 2000 }, (run) => run.say('x'.repeat(2001))],
]) {
  test(`an answer over the ${name} limit fails at once, and what it said stays`, async (world) => {
    const { agent, tab, run } = await midAnswer(world, 'cursor', { attributes: { limits } });
    overstep(run);
    await untilRefusal(tab, name, amount);
    await until(() => run.openStreams.length === 0, 'the stream to be dropped');
    await tab.reload();
    await tab.untilTranscript(turn('Question', 'One, ', 'failed'));
    await askNext(tab, agent);
    assert.equal(agent.count('resume'), 0);
  });
}

test('a raised limit lets through what the default refuses', async (world) => {
  const { tab, run } = await midAnswer(world, 'cursor', { attributes: { limits: { depth: 100 } } });
  run.emit({ type: 'custom', value: nested(65) }).finish('two.');
  await tab.untilTranscript(turn('Question', 'One, two.'));
});

test('a message over the limit, counted in bytes, is refused and stays in the composer', async (world) => {
  const agent = echo(await world.startAgent('none'));
  const tab = await world.open({ attributes: { ...agent.attributes, limits: { message: 10 } } });
  await tab.untilShown(GREETING);
  await tab.send('éééééé');
  await untilRefusal(tab, 'message', 10);
  assert.equal(await tab.composer.inputValue(), 'éééééé');

  await tab.send('ééééé');
  await tab.untilTranscript(turn('ééééé', 'Re: ééééé'));
});

test('an attachment over the limit is refused by name', async (world) => {
  const agent = await world.startAgent('replay');
  const tab = await world.open({ attributes: { ...agent.attributes, attachments: true, limits: { attachment: 10 } } });
  await tab.untilShown(GREETING);
  const file = { name: 'notes.txt', mimeType: 'text/plain', buffer: Buffer.alloc(11) };
  await tab.chat.locator('input[type=file]').setInputFiles(file);
  await untilRefusal(tab, 'attachment', 10);
  await tab.untilShown(/notes\.txt/);
  await askNext(tab, agent);
  assert.doesNotMatch(JSON.stringify(agent.requests), /notes\.txt/);
});

test('a message beyond the queue limit is refused and stays in the composer, and the queue goes out', async (world) => {
  const { agent, tab, run } = await midAnswer(world, 'none', { attributes: { limits: { queue: 2 } } });
  for (const text of ['Second', 'Third']) await tab.evaluate((chat, text) => chat.send(text), text);
  await tab.send('Fourth');
  await untilRefusal(tab, 'queue', 2);
  assert.equal(await tab.composer.inputValue(), 'Fourth');

  echo(agent);
  run.finish();
  await tab.untilAnswer('Re: Third', 'done');
  assert.deepEqual(prompts(agent), ['Question', 'Second', 'Third']);
});

test('a refusal that comes before the conversation is read stays on show', async ({ site, startAgent, open }) => {
  const agent = await startAgent('none');
  let release;
  const released = new Promise((resolve) => (release = resolve));
  site.mount('/slow-sw.js', async (request, response) => {
    await released;
    response.writeHead(200, { 'content-type': 'text/javascript' }).end("importScripts('/agent-chat/agent-chat-sw.js')");
  });
  const tab = await open({ attributes: { ...agent.attributes, worker: '/slow-sw.js', limits: { message: 10 } } });
  await tab.send('Twelve bytes');
  await untilRefusal(tab, 'message', 10);
  release();
  await tab.untilShown(GREETING);
  await untilRefusal(tab, 'message', 10);
});
