import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ORIGIN, reply } from './fakes.js';
import { ASKS, delta, FINISH, lostConnection, RESUMABLE, scene, streamOf, text, transcript } from './scene.js';

const whole = (...frames) => streamOf([...frames, FINISH]).close();

async function approve({ world, page }, turnId) {
  const { id: partId } = page.messages.at(-1).parts.find(({ type }) => type === 'approval');
  await page.command({ type: 'decide', turnId, partId, decision: { approved: true } });
  await world.settle();
}

test('a lost message does not take over the replay of an earlier run whose end was never seen', async () => {
  const earlierRun = streamOf([
    { type: 'text-start', id: 't' },
    { type: 'text-delta', id: 't', delta: 'To one' },
  ]);
  const { world, page } = await scene(
    [lostConnection, ...[204, 204, 204].map((status) => reply(status)), lostConnection, earlierRun],
    {
      protocol: 'ai-sdk',
    },
  );
  await page.send('one');
  await page.send('two');
  await world.settle(10_000);
  assert.deepEqual(transcript(page), ['interrupted: one', 'interrupted: two']);
});

for (const [resume, expected] of [
  ['/resume/{conversationId}', 'asked again'],
  ['/resume/{messageId}', 'first, rejoined'],
]) {
  test(`Retry of an earlier answer does not take the text of a later one from ${resume}`, async () => {
    const answer = (words) => [delta(words), FINISH];
    const again = ({ method, path }) => {
      if (method === 'POST') return streamOf(answer('asked again')).close();
      return streamOf(answer(path.endsWith(turnId) ? 'first, rejoined' : 'second')).close();
    };
    const replies = [streamOf([answer('first')[0]]).drop(), reply(401), streamOf(answer('second')).close(), again];
    const { world, page } = await scene(replies, { protocol: 'ai-sdk', routes: { resume: ORIGIN + resume } });
    const turnId = await page.send('One');
    await world.clock.advance(1000);
    await page.send('Two');
    await world.settle();
    await page.command({ type: 'retry', turnId });
    await world.settle();
    assert.deepEqual(transcript(page), ['done: One', `done: ${expected}`, 'done: Two', 'done: second']);
  });
}

test("a Retry that gets no reply does not take the first attempt's run for its own", async () => {
  const firstRun = streamOf([text('first')]);
  const { world, page, asked } = await scene(
    [streamOf([text('a')]).drop(), reply(404), lostConnection, firstRun],
    RESUMABLE,
  );
  const turnId = await page.send('Hi');
  await world.settle();
  await page.command({ type: 'retry', turnId });
  await world.settle(10_000);
  assert.deepEqual([asked.length, ...transcript(page)], [3, 'done: Hi', 'interrupted: a']);
});

/** An AI SDK server whose resume replays its latest run. `refusesResume` makes a cut answer end as interrupted. */
async function latestRunScene() {
  const server = { runs: 0, refusesResume: true, ending: 'drop' };
  const serve = ({ method }) => {
    if (method === 'GET' && server.refusesResume) return reply(401);
    if (method === 'GET') return streamOf([delta(`run ${server.runs}`), FINISH]).close();
    if (server.ending === 'lose-request') lostConnection();
    const run = delta(`run ${++server.runs}`);
    if (server.ending === 'lose-reply') lostConnection();
    return server.ending === 'drop' ? streamOf([run]).drop() : streamOf([run, FINISH]).close();
  };
  const { world, page } = await scene(Array(20).fill(serve), { protocol: 'ai-sdk' });
  const play = async (change, act) => {
    Object.assign(server, change);
    const result = await act();
    await world.settle();
    return result;
  };
  return {
    page,
    send: (message, change) => play(change, () => page.send(message)),
    retry: (turnId, change) => play(change, () => page.command({ type: 'retry', turnId })),
  };
}

test('Retry rejoins the latest run while no other request has gone out', async () => {
  const { page, send, retry } = await latestRunScene();
  await send('One', { ending: 'close' });
  await retry(await send('Two', { ending: 'drop' }), { refusesResume: false });
  assert.deepEqual(transcript(page), ['done: One', 'done: run 1', 'done: Two', 'done: run 2']);
});

test('Retry does not take the run of a later message that was never confirmed', async () => {
  const { page, send, retry } = await latestRunScene();
  const first = await send('One');
  await send('Two', { ending: 'lose-reply' });
  await retry(first, { refusesResume: false, ending: 'close' });
  assert.deepEqual(transcript(page), ['done: One', 'done: run 3', 'interrupted: Two']);
});

test('Retry does not take the run of an earlier message that was asked again', async () => {
  const { page, send, retry } = await latestRunScene();
  const [first, second] = [await send('One'), await send('Two')];
  await retry(first);
  await retry(second, { refusesResume: false, ending: 'close' });
  assert.deepEqual(transcript(page), ['done: One', 'interrupted: run 3', 'done: Two', 'done: run 4']);
});

test('a lost message does not take the run of an earlier one that was asked again', async () => {
  const { page, send, retry } = await latestRunScene();
  const first = await send('One');
  await send('Two', { ending: 'close' });
  await retry(first, { ending: 'drop' });
  await send('Three', { refusesResume: false, ending: 'lose-request' });
  assert.deepEqual(transcript(page).slice(-2), ['done: run 2', 'interrupted: Three']);
});

test('Retry of an earlier answer waits for the run that is under way, also after a kill', async () => {
  const replies = [streamOf([delta('a')]).drop(), reply(401), streamOf([delta('b')])];
  replies.push(streamOf([delta('b'), delta('c'), FINISH]).close(), streamOf([delta('again'), FINISH]).close());
  const { world, page } = await scene(replies, { protocol: 'ai-sdk' });
  const turnId = await page.send('One');
  await world.settle();
  await page.send('Two');
  await world.clock.advance(100);
  await page.command({ type: 'retry', turnId });
  world.kill();
  await world.settle();
  assert.deepEqual(transcript(page), ['done: One', 'done: again', 'done: Two', 'done: bc']);
});

test('a head that was lost does not keep later answers from being rejoined', async () => {
  const replies = [whole(delta('a')), whole(delta('b')), streamOf([delta('c')]).drop(), whole(delta('cd'))];
  const { world, page, openPage } = await scene(replies, { protocol: 'ai-sdk' });
  for (const message of ['One', 'Two']) await page.send(message);
  await world.settle();
  page.close();
  world.storage.records.delete([...world.storage.records.keys()].find((key) => key.startsWith('head')));
  const later = await openPage();
  await later.send('Three');
  await world.settle();
  assert.equal(transcript(later).at(-1), 'done: cd');
});

for (const [how, replies, opening = []] of [
  ['a 409', [reply(409)]],
  // Only a server that has shown its ids is sent a message again unasked.
  ['a lost reply and a 409', [lostConnection, reply(409)], [{ type: 'start' }]],
]) {
  test(`a Retry that gets ${how} does not take the run of a later message`, async () => {
    let isRetried = false;
    const sends = [
      streamOf([...opening, delta('a')]).drop(),
      whole(delta('to two')),
      ...replies,
      whole(delta('to one')),
    ];
    const serve = ({ method, path }) => {
      if (method === 'GET') return isRetried && path.endsWith('/stream') ? whole(delta('to two')) : reply(404);
      const next = sends.shift();
      return typeof next === 'function' ? next() : next;
    };
    const { world, page } = await scene(Array(30).fill(serve), { protocol: 'inkeep' });
    const turnId = await page.send('One');
    await page.send('Two');
    await world.settle();
    isRetried = true;
    await page.command({ type: 'retry', turnId });
    await world.settle();
    const answers = transcript(page).filter((_, at) => at % 2);
    assert.deepEqual(answers, ['interrupted: a', 'done: to two', 'done: to one']);
  });
}

test('an approval that gets no reply joins its run, whatever became of the answer before', async () => {
  const replies = [streamOf([delta('a')]), whole(...ASKS), lostConnection, whole(delta('Refunded'))];
  const set = await scene(replies, { protocol: 'ai-sdk' });
  const turnId = await set.page.send('One');
  await set.world.clock.advance(100);
  await set.page.command({ type: 'stop', turnId });
  const second = await set.page.send('Two');
  await set.world.settle();
  await approve(set, second);
  assert.deepEqual(transcript(set.page), ['done: One', 'stopped: a', 'done: Two', 'done: Refunded']);
});

test('a message that gets no reply joins its run after one that the server failed', async () => {
  const failed = streamOf([delta('a'), { type: 'error', errorText: 'Overloaded' }]).close();
  const { world, page } = await scene([failed, lostConnection, whole(delta('b'))], { protocol: 'ai-sdk' });
  await page.send('One');
  await page.send('Two');
  await world.settle();
  assert.deepEqual(transcript(page), ['done: One', 'failed: a', 'done: Two', 'done: b']);
});

test('a Retry behind a pending approval is shown as queued, and rejoins after it', async () => {
  const replies = [streamOf([delta('a')]).drop(), reply(401), whole(...ASKS), whole(delta('Refunded'))];
  const routes = { resume: `${ORIGIN}/resume/{messageId}` };
  const set = await scene([...replies, whole(delta('ab'))], { protocol: 'ai-sdk', routes });
  const [turnId, second] = [await set.page.send('One'), await set.page.send('Two')];
  await set.world.settle();
  await set.page.command({ type: 'retry', turnId });
  await set.world.settle();
  assert.equal(transcript(set.page)[1], 'queued: a');
  await approve(set, second);
  assert.deepEqual(transcript(set.page), ['done: One', 'done: ab', 'done: Two', 'done: Refunded']);
});

test('a message that may have arrived cannot be withdrawn', async () => {
  const { world, page } = await scene([lostConnection]);
  const turnId = await page.send('One');
  await world.settle();
  await assert.rejects(page.command({ type: 'withdraw', turnId }), /may already have this message/);
  assert.deepEqual(transcript(page), ['interrupted: One']);
});
