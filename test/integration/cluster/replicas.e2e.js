import assert from 'node:assert/strict';
import { test, until, untilEqual } from '../../support/e2e.js';
import { turn } from '../../support/steps.js';
import { startCluster } from './cluster.js';

/** Asks through nginx, and waits for the first words. `served` lists `[request, status, replica]` for the chat route. */
async function midAnswer({ context, open }, t) {
  const cluster = await startCluster(t);
  const served = [];
  context.on('response', (response) => {
    const { pathname } = new URL(response.url());
    const method = response.request().method();
    if (!pathname.startsWith('/api/chat') || method === 'HEAD') return;
    const replica = ['starter', 'other'].find((name) => cluster[name] === response.headers()['x-replica']);
    served.push([`${method} ${pathname.replace(/chat\/[^/]+/, 'chat/:id')}`, response.status(), replica]);
  });
  const tab = await open(`${cluster.origin}/threads`);
  const sent = context.waitForEvent('request', (request) => request.method() === 'POST');
  await tab.send('Question');
  const chatId = (await sent).postDataJSON().id;
  const completion = (await cluster.model.completion()).say('One, ');
  await tab.untilAnswer('One, ', 'streaming');
  return { ...cluster, chatId, served, tab, completion };
}

/** Each test starts four servers first. */
const SLOW_START = { timeout: 300_000 };

const fault = (replica, name, body) => fetch(`${replica}/faults/${name}`, { method: 'POST', body });

test('a run is resumed on the replica that did not start it', SLOW_START, async (world, t) => {
  const { starter, model, served, tab, completion } = await midAnswer(world, t);
  await fault(starter, 'drop');
  completion.say('two, ');
  await tab.untilAnswer('One, two, ', 'streaming');
  await tab.reload();
  completion.finish('three.');

  await tab.untilTranscript(turn('Question', 'One, two, three.'));
  await untilEqual(
    () => served,
    [
      ['POST /api/chat', 200, 'starter'],
      ['GET /api/chat/:id/stream', 200, 'other'],
    ],
  );
  assert.equal(model.completions.length, 1);
});

test('a run that ended during an outage comes from the history on the other replica', SLOW_START, async (world, t) => {
  const { starter, other, model, chatId, served, tab, completion } = await midAnswer(world, t);
  await fault(other, 'unreachable', 'true');
  await fault(starter, 'drop');
  await until(async () => (await tab.status()) !== 'streaming');
  completion.finish('two.');
  await untilEqual(async () => (await fetch(`${starter}/api/chat/${chatId}/stream`)).status, 204);
  await fault(other, 'unreachable', 'false');

  await tab.untilTranscript(turn('Question', 'One, two.'));
  await untilEqual(() => served.at(-1), ['GET /api/chat/:id', 200, 'other']);
  assert.equal(model.completions.length, 1);
});

test('Stop on one replica ends the model call on the other', SLOW_START, async (world, t) => {
  const { served, tab, completion } = await midAnswer(world, t);
  await tab.click('Stop');

  await until(() => !completion.stream.isOpen, 'the model call to be aborted');
  await tab.untilAnswer('One, ', 'stopped');
  await untilEqual(() => served.at(-1), ['POST /api/chat/:id/stop', 200, 'other']);
});
