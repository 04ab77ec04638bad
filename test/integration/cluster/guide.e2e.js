// Runs the route and the tag of docs/resumable-route.md as they stand.
import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import path from 'node:path';
import { after, before } from 'node:test';
import { ROOT, saveFiles, snippetsOf } from '../../support/snippets.js';
import { test, until, untilEqual } from '../../support/e2e.js';
import { startModel } from '../../support/model-server.js';
import { startProcess } from '../../support/processes.js';
import { turn } from '../../support/steps.js';
import { startRedis } from './cluster.js';
import { startNginx } from './nginx.js';

const SNIPPETS = snippetsOf('docs/resumable-route.md');
const ROUTE = SNIPPETS.find(({ language }) => language === 'ts');
const TAG = SNIPPETS.find(({ language }) => language === 'html').code;

// The servers are slow to start, so the tests share them. Each test has a conversation of its own.
const cleanups = [];
const suite = { after: (cleanup) => cleanups.push(cleanup) };
after(async () => {
  for (const cleanup of cleanups.reverse()) await cleanup();
});

let model, starter, other;
before(async () => {
  // Here the route's imports resolve.
  mkdirSync(path.join(ROOT, '.cache'), { recursive: true });
  const folder = mkdtempSync(path.join(ROOT, '.cache/guide-'));
  suite.after(() => rmSync(folder, { recursive: true }));
  saveFiles([ROUTE], folder);
  model = await startModel();
  suite.after(() => model.close());

  const REDIS_URL = await startRedis(suite, folder);
  const env = { REDIS_URL, MODEL_URL: model.url, MODEL_KEY: model.key, MODEL_NAME: 'test-model' };
  const args = ['--import', 'tsx', 'test/integration/cluster/guide-replica.js', path.join(folder, ROUTE.file)];
  const start = async () => (await startProcess(suite, process.execPath, args, { ready: /(http:\S+)\/\n/, env }))[1];
  [starter, other] = await Promise.all([start(), start()]);
});

/** nginx sends each message to `starter`, or to `front` if given, and the chat's other requests to `other`. */
async function ask({ site, context, open }, t, front = starter) {
  model.completions.length = 0;
  const origin = await startNginx(
    t,
    `location = /api/chat { proxy_pass ${front}; }
    location /api/ { proxy_pass ${other}; }
    location / { proxy_pass ${site.origin}; }`,
  );
  site.page({ path: '/', attributes: null, body: TAG });
  const tab = await open(origin);
  const sent = context.waitForEvent('request', (request) => request.method() === 'POST');
  await tab.send('Question');
  const { id } = (await sent).postDataJSON();
  const completion = (await model.completion()).say('One, ');
  await tab.untilAnswer('One, ', 'streaming');
  return { tab, origin, completion, chatUrl: `${other}/api/chat/${id}` };
}

/** As a phone does: no page is left to start the worker again. */
async function leave(tab) {
  await tab.goto('about:blank');
  await tab.killWorker();
}

async function untilEnded(chatUrl) {
  await untilEqual(async () => {
    const response = await fetch(`${chatUrl}/stream`);
    await response.body?.cancel();
    return response.status;
  }, 204);
}

test('a visitor who returns in the middle of the answer gets the rest from another server', async (world, t) => {
  const { tab, origin, completion } = await ask(world, t);
  await leave(tab);
  completion.say('two, ');
  const resumed = world.context.waitForEvent('response', (response) => response.url().endsWith('/stream'));
  await tab.goto(origin);
  assert.equal((await resumed).status(), 200);
  await tab.untilAnswer('One, two, ', 'streaming');
  completion.finish('three.');

  await tab.untilTranscript(turn('Question', 'One, two, three.'));
  assert.equal(model.completions.length, 1);
});

test('a visitor who returns after the answer gets it from the history', async (world, t) => {
  const { tab, origin, completion, chatUrl } = await ask(world, t);
  await leave(tab);
  completion.finish('two.');
  await untilEnded(chatUrl);
  await tab.goto(origin);

  await tab.untilTranscript(turn('Question', 'One, two.'));
  assert.equal(model.completions.length, 1);
});

test('a message whose reply is lost goes again, to another server, and the model is called once', async (world, t) => {
  const statuses = [];
  const gateway = await world.listen(async (request, response) => {
    if (request.method !== 'POST') return response.writeHead(204).end();
    const isFirst = !statuses.length;
    const key = request.headers['idempotency-key'];
    const reply = await fetch(`${isFirst ? starter : other}/api/chat`, {
      method: 'POST',
      headers: key ? { 'idempotency-key': key } : {},
      body: Buffer.concat(await request.toArray()),
    });
    await reply.body?.cancel();
    statuses.push(reply.status);
    response.writeHead(isFirst ? 502 : reply.status).end();
  });
  const { tab, completion } = await ask(world, t, gateway.origin);
  completion.finish('two.');

  await tab.untilTranscript(turn('Question', 'One, two.'));
  assert.deepEqual(statuses, [200, 409]);
  assert.equal(model.completions.length, 1);
});

test('Stop on one server ends the model call on the other', async (world, t) => {
  const { tab, completion } = await ask(world, t);
  await tab.click('Stop');

  await until(() => !completion.stream.isOpen, 'the model call to be aborted');
  await tab.untilAnswer('One, ', 'stopped');
});

test('an answer whose model is lost fails, stays out of the history, and can be retried', async (world, t) => {
  const { tab, completion, chatUrl } = await ask(world, t);
  completion.stream.drop();
  await tab.untilAnswer('One, ', 'failed');
  await untilEnded(chatUrl);
  assert.equal((await (await fetch(chatUrl)).json()).length, 1);

  await tab.click('Retry');
  (await model.completion(1)).finish('Whole.');
  await tab.untilAnswer('Whole.', 'done');
});

test('a body that is not a conversation gets 400', async () => {
  for (const body of ['', 'null', '{"id":"one","messages":[1]}']) {
    assert.equal((await fetch(`${starter}/api/chat`, { method: 'POST', body })).status, 400, body);
  }
});
