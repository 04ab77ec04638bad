import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import { setTimeout as delay } from 'node:timers/promises';
import { RESUMABLE, test, until } from '../../support/e2e.js';
import { askNext, midAnswer, routesAsked, turn } from '../../support/steps.js';
import { inWorker, workerAfter } from './support.js';

const STALLED = 'This is taking longer than usual.';
const STREAM = { 'content-type': 'text/event-stream' };
/** Timers and clocks of two processes round differently. */
const CLOCK_SLACK = 20;

const stall = (milliseconds) => ({ attributes: { limits: { stall: milliseconds } } });

/** What a phone that wakes up tells a page. */
const wakeUp = (tab) =>
  tab.page.evaluate(() => {
    document.dispatchEvent(new Event('visibilitychange'));
    dispatchEvent(new PageTransitionEvent('pageshow'));
    dispatchEvent(new Event('online'));
  });

test('a server that repeats events after the cursor doubles nothing', async (world) => {
  const { agent, tab, run } = await midAnswer(world, 'cursor');
  const release = agent.hold('resume');
  run.drop().finish('two.');
  const { headers } = await agent.request('resume');
  assert.equal(headers['last-event-id'], '2');
  delete headers['last-event-id'];
  release();
  await tab.untilTranscript(turn('Question', 'One, two.'));
});

test('a read that fails in any way is rejoined, and leaves no error', async (world) => {
  const worker = workerAfter(world.site, () => {
    const { fetch } = self;
    self.fetch = async (...request) => {
      const response = await fetch(...request);
      const start = (controller) => (self.failRead = (error) => controller.error(error));
      return new Response(response.body?.pipeThrough(new TransformStream({ start })), response);
    };
  });
  const { agent, tab, run } = await midAnswer(world, 'cursor', { attributes: { worker } });
  for (const fail of [
    () => self.failRead(new TypeError('Load failed')),
    () => self.failRead(new TypeError('Die Netzwerkverbindung wurde unterbrochen.')),
    () => self.failRead(new DOMException('Fetch is aborted', 'AbortError')),
  ]) {
    await inWorker(world, fail);
    await tab.untilAnswer(run.say('more, ').text, 'streaming');
  }
  run.finish('end.');
  await tab.untilTranscript(turn('Question', 'One, more, more, more, end.'));
  assert.deepEqual(routesAsked(agent), ['send', 'resume', 'resume', 'resume']);
  assert.deepEqual(tab.details('error'), []);
});

for (const kind of RESUMABLE) {
  test(`a silent connection is replaced once another one delivers (${kind})`, async (world) => {
    const { agent, tab, run } = await midAnswer(world, kind, stall(1000));
    // Dead in the network: every socket so far stays open, and nothing gets through.
    const dead = run.streams.splice(0);
    await tab.untilAnswer(run.say('two, ').text, 'streaming');
    await until(() => dead.every(({ isOpen }) => !isOpen), 'the silent connection to be dropped');
    await until(() => run.openStreams.length && run.finish('three.'));
    await tab.untilTranscript(turn('Question', 'One, two, three.'));
    assert.equal(agent.count('send'), 1);
  });
}

test('a silent connection that cannot be resumed is kept, and shown as stalled with Stop', async (world) => {
  const { agent, tab, run } = await midAnswer(world, 'none', stall(500));
  await tab.untilShown(STALLED);
  await tab.button('Stop').waitFor();
  run.finish('two.');
  await tab.untilTranscript(turn('Question', 'One, two.'));
  await tab.chat.locator('.notice').waitFor({ state: 'hidden' });
  assert.deepEqual(routesAsked(agent), ['send']);
});

/**
 * Lets the worker's timers be moved by hand. A real limit short enough to wait for would also be reached when the
 * machine is busy, and these tests show that it is not reached.
 */
function movableClock() {
  const [{ now }, { setTimeout, clearTimeout }] = [Date, self];
  const timers = new Map();
  let skipped = 0;
  Date.now = () => now() + skipped;
  self.clearTimeout = (id) => (timers.delete(id), clearTimeout(id));
  self.setTimeout = (callback, wait = 0) => {
    const fire = () => (self.clearTimeout(id), callback());
    const id = setTimeout(fire, wait);
    timers.set(id, { fire, due: Date.now() + wait });
    return id;
  };
  self.skip = (milliseconds) => {
    skipped += milliseconds;
    for (const { fire, due } of [...timers.values()]) if (due <= Date.now()) fire();
  };
  // Counts what the engine has read, since a comment shows nowhere else.
  const { decode } = TextDecoder.prototype;
  self.textRead = '';
  TextDecoder.prototype.decode = function (...given) {
    const text = decode.apply(this, given);
    self.textRead += text;
    return text;
  };
}

async function midAnswerWithClock(world) {
  const attributes = { worker: workerAfter(world.site, movableClock) };
  const skip = (seconds) => inWorker(world, (milliseconds) => self.skip(milliseconds), seconds * 1000);
  return { ...(await midAnswer(world, 'cursor', { attributes })), skip };
}

test('comment heartbeats keep a connection from counting as silent', async (world) => {
  const { agent, tab, run, skip } = await midAnswerWithClock(world);
  for (let beat = 0; beat < 6; beat++) {
    await skip(20);
    run.write(`: beat ${beat}\n\n`);
    await until(() => inWorker(world, (beat) => self.textRead.includes(`beat ${beat}`), beat));
  }
  await tab.untilAnswer(run.say('two, ').text, 'streaming');
  assert.deepEqual(routesAsked(agent), ['send']);

  await skip(45);
  await agent.request('resume');
});

test('silence while a person is being asked is no stall', async (world) => {
  const attributes = { worker: workerAfter(world.site, movableClock) };
  const { agent, tab, run } = await midAnswer(world, 'snapshot', { attributes });
  run.emit({ type: 'approval_required', content: { approval_id: 'a', tool_name: 'refund' } });
  await tab.untilStatus('waiting');
  await inWorker(world, () => self.skip(120_000));
  agent.answerNext('other', { body: {} });
  await tab.click('Approve');
  await agent.request('other');
  run.finish('two.');
  await tab.untilTranscript(turn('Question', 'One, two.'));
  assert.deepEqual(routesAsked(agent), ['send', 'other']);
});

test('visible, pageshow and online together cause one attempt', async (world) => {
  const { agent, tab, run, skip } = await midAnswerWithClock(world);
  run.streams.splice(0);
  run.say('two, ');
  await skip(10);
  await wakeUp(tab);
  await tab.untilAnswer('One, two, ', 'streaming');
  run.finish('three.');
  await tab.untilAnswer('One, two, three.', 'done');
  await askNext(tab, agent);
  assert.deepEqual(routesAsked(agent), ['send', 'resume', 'send']);
});

test('a server that accepts and closes gets growing waits, also with retry: 0, and then Retry', async (world) => {
  const { agent, tab, run } = await midAnswer(world, 'cursor');
  agent.answerNext('resume', { headers: STREAM, body: 'retry: 0\n\n' }, 8);
  run.drop().finish('two.');
  await agent.request('resume', 3);
  const times = agent.requestsTo('resume').map(({ at }) => at);
  for (const [at, floor] of [500, 1000, 2000].entries()) {
    assert.ok(times[at + 1] - times[at] >= floor - CLOCK_SLACK, `Wait ${at + 1} was under ${floor} ms`);
  }
  // The remaining waits would take a minute.
  await until(async () => (await wakeUp(tab), (await tab.status()) === 'idle'), 'the attempts to end');
  await tab.untilAnswer('One, ', 'interrupted');
  assert.equal(agent.count('resume'), 8);

  await tab.click('Retry');
  await tab.untilTranscript(turn('Question', 'One, two.'));
  assert.equal(agent.count('send'), 1);
});

test('Retry-After is honoured, also when the page wakes up meanwhile', async (world) => {
  const { agent, tab, run } = await midAnswer(world, 'cursor');
  agent.answerNext('resume', { status: 429, headers: { 'retry-after': '2' } });
  run.drop().finish('two.');
  await until(async () => (await wakeUp(tab), agent.count('resume') === 2), 'the second attempt');
  await tab.untilTranscript(turn('Question', 'One, two.'));
  const [refused, accepted] = agent.requestsTo('resume');
  assert.ok(accepted.at - refused.at >= 2000 - CLOCK_SLACK, `It waited only ${accepted.at - refused.at} ms`);
});

/** Passes a response on only once it is whole. */
function bufferingProxy(origin) {
  return async (request, response) => {
    const upstream = http.request(origin + request.url, { method: request.method, headers: request.headers });
    response.on('close', () => upstream.destroy());
    try {
      const [reply] = await once(request.pipe(upstream.on('error', () => undefined)), 'response');
      const body = Buffer.concat(await reply.toArray());
      response.writeHead(reply.statusCode, reply.headers).end(body);
    } catch {
      response.destroy();
    }
  };
}

for (const kind of ['none', ...RESUMABLE]) {
  test(`behind a buffering proxy, an answer that outlasts the stall limit comes whole and once (${kind})`, async (world) => {
    const agent = await world.startAgent(kind);
    const proxy = await world.listen(bufferingProxy(agent.origin));
    const attributes = JSON.parse(JSON.stringify(agent.attributes).replaceAll(agent.origin, proxy.origin));
    const tab = await world.open({ attributes: { ...attributes, limits: { stall: 500 } } });
    await tab.send('Question');
    const run = (await agent.run()).say('One, ');
    await tab.untilShown(STALLED);
    if (kind !== 'none') await agent.request('resume', 1);
    run.finish('two.');

    await tab.untilTranscript(turn('Question', 'One, two.'));
    assert.equal(agent.count('send'), 1);
    assert.deepEqual(tab.details('error'), []);
  });
}

test('LF, CR and CRLF streams that come byte by byte give the same text', async (world) => {
  const { tab, run } = await midAnswer(world, 'none');
  for (const end of ['\n', '\r', '\r\n']) {
    for (const byte of Buffer.from(['data: {"type":"text",', 'data: "text":"é👩‍👧 "}', '', ''].join(end))) {
      run.write(Buffer.of(byte));
      await delay(2);
    }
  }
  run.finish();
  await tab.untilTranscript(turn('Question', `One, ${'é👩‍👧 '.repeat(3)}`));
  assert.deepEqual(tab.details('error'), []);
});

test('a frame that a broken connection cut off is neither shown nor the cursor', async (world) => {
  const { agent, tab, run } = await midAnswerWithClock(world);
  const lastId = String(run.frames.at(-1).id);
  run.write('id: 99\ndata: {"type":"text","text":"Cut off"}\n');
  await until(() => inWorker(world, () => self.textRead.includes('Cut off')));
  run.drop().finish('two.');
  await tab.untilTranscript(turn('Question', 'One, two.'));
  assert.equal((await agent.request('resume')).headers['last-event-id'], lastId);
});

test('a server that forbids no-cors requests is still found again after being offline', async (world) => {
  const agent = await world.startAgent('none');
  agent.onRun = (run) => run.finish('Answer');
  const guarded = await world.listen((request, response) => {
    response.setHeader('cross-origin-resource-policy', 'same-origin');
    agent.handle(request, response);
  });
  const tab = await world.open({ attributes: { protocol: 'flowai', endpoint: `${guarded.origin}/api/flow` } });
  await world.goOffline();
  await tab.send('Question');
  await tab.untilStatus('offline');
  await world.goOnline();
  await tab.untilAnswer('Answer', 'done');
  assert.equal(agent.count('send'), 1);
});
