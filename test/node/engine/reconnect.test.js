import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, FakeWorld, ORIGIN, reply, sse } from './fakes.js';
import { ASKS, delta, FINISH, gaps, lostConnection, RESUMABLE, scene, streamOf, text, transcript } from './scene.js';

const empty = (retry = '') => new FakeStream().write(retry).close();
const times = (count, make) => Array.from({ length: count }, () => make);
const within = (value, least, most) =>
  assert.ok(value >= least && value <= most, `${value} is not in ${least}..${most}`);

test('the first rejoin goes at once, and later waits double from a floor even with retry: 0', async () => {
  const first = streamOf([text('a')])
    .write('retry: 0\n\n')
    .close();
  const { world, page, asked } = await scene([first, ...times(20, () => empty('retry: 0\n\n'))], RESUMABLE);
  await page.send('Hi');
  await world.settle();
  const [atOnce, ...later] = gaps(asked);
  assert.equal(atOnce, 0);
  assert.equal(later.length, 7);
  later.forEach((gap, at) => within(gap, Math.min(500 * 2 ** at, 24_000), Math.min(625 * 2 ** at, 30_000)));
  assert.ok(new Set(later.map((gap, at) => gap / 2 ** at)).size > 1, 'There is no jitter');
  assert.deepEqual(transcript(page), ['done: Hi', 'interrupted: a']);
});

test('only progress resets the wait', async () => {
  const repeat = () => streamOf([text('a')]).close();
  const replies = [
    repeat,
    repeat,
    repeat,
    repeat,
    streamOf([text('b')], 2).close(),
    empty(),
    streamOf([FINISH], 3).close(),
  ];
  const { world, page, asked } = await scene(replies, RESUMABLE);
  await page.send('Hi');
  await world.settle();
  const waits = gaps(asked);
  within(waits[3], 2000, 2500);
  within(waits[4], 0, 200);
  within(waits[5], 500, 625);
  assert.deepEqual(transcript(page), ['done: Hi', 'done: ab']);
});

test("a stream's retry: lengthens the waits after the first", async () => {
  const first = streamOf([text('a')])
    .write('retry: 4000\n\n')
    .drop();
  const { world, page, asked } = await scene([first, empty(), streamOf([FINISH], 2).close()], RESUMABLE);
  await page.send('Hi');
  await world.settle();
  assert.equal(gaps(asked)[0], 0);
  within(gaps(asked)[1], 4000, 5000);
});

test('Retry-After is waited out, even when the page becomes visible', async () => {
  const { world, page, asked } = await scene([reply(429, {}, { 'retry-after': '20' }), streamOf([FINISH]).close()]);
  await page.send('Hi');
  await world.clock.advance(1000);
  page.hurry();
  await world.settle();
  within(gaps(asked)[0], 20_000, 20_100);
  assert.deepEqual(transcript(page), ['done: Hi', 'done: ']);
});

test('a network that stays down is waited for without end, and its return cuts the wait short', async () => {
  const { world, page } = await scene(
    [streamOf([text('a')]).drop(), streamOf([text('b'), FINISH], 2).close()],
    RESUMABLE,
  );
  const { serve } = world;
  world.serve = (request) => (request.method === 'POST' ? serve(request) : lostConnection());
  await page.send('Hi');
  await world.clock.advance(3_600_000);
  assert.equal(page.status, 'offline');
  world.serve = serve;
  page.hurry();
  await world.clock.advance(100);
  assert.deepEqual(transcript(page), ['done: Hi', 'done: ab']);
});

test('after giving up, Retry rejoins from the cursor and offers a pending approval again', async () => {
  const approval = { type: 'approval-required', data: { id: 'x', kind: 'tool', target: 'pay' } };
  const replies = [streamOf([text('a'), approval]).close(), ...times(8, () => empty()), new FakeStream()];
  const { world, page, asked } = await scene(replies, RESUMABLE);
  const turnId = await page.send('Hi');
  await world.settle();
  assert.equal(page.messages[1].parts[1].status, 'expired');
  await page.command({ type: 'retry', turnId });
  await world.clock.advance(100);
  assert.equal(asked.at(-1).headers['last-event-id'], '2');
  assert.equal(asked.filter(({ method }) => method === 'POST').length, 1);
  assert.deepEqual([page.status, page.messages[1].parts[1].status], ['waiting', 'pending']);
});

test('a silent stream is dropped only once a resume beside it delivers', async () => {
  const [silent, alsoSilent] = [streamOf([text('a')]), new FakeStream()];
  const { world, page, asked } = await scene([silent, alsoSilent, streamOf([text('b')], 2)], RESUMABLE);
  await page.send('Hi');
  await world.clock.advance(50_000);
  assert.deepEqual([asked.length, silent.isOpen, page.view.head.phase], [2, true, 'stalled']);
  await world.clock.advance(45_000);
  assert.deepEqual([silent.isOpen, alsoSilent.isOpen, page.view.head.phase], [false, false, 'streaming']);
  assert.deepEqual(transcript(page), ['done: Hi', 'streaming: ab']);
});

test('comments keep the watchdog quiet, and so does a question to the person', async () => {
  const stream = streamOf([text('a')]);
  const { world, page, asked } = await scene([stream], RESUMABLE);
  await page.send('Hi');
  for (let beat = 0; beat < 5; beat++) await world.clock.advance(30_000).then(() => stream.write(': alive\n\n'));
  stream.send({ type: 'approval-required', data: { id: 'x', kind: 'tool', target: 'pay' } });
  await world.clock.advance(600_000);
  assert.deepEqual([asked.length, page.status], [1, 'waiting']);
});

test('frames without ids after the cursor are not applied twice', async () => {
  const first = streamOf([text('a')])
    .send(text('b'))
    .drop();
  const rest = new FakeStream().send(text('b')).send(text('c')).send(FINISH).close();
  const { world, page } = await scene([first, rest], RESUMABLE);
  await page.send('Hi');
  await world.settle();
  assert.deepEqual(transcript(page), ['done: Hi', 'done: abc']);
});

test('Retry sends a message under a new id where the server will not run the old one again', async () => {
  const replies = [streamOf([text('a')]).drop(), reply(409), streamOf([text('whole'), FINISH]).close()];
  const { world, page, asked } = await scene(replies, { idempotent: true });
  const turnId = await page.send('Hi');
  await world.settle();
  await page.command({ type: 'retry', turnId });
  await world.settle();
  const keys = asked.map(({ headers }) => headers['idempotency-key']);
  assert.deepEqual(keys, [turnId, turnId, page.messages[2].id]);
  assert.deepEqual(transcript(page), ['done: Hi', 'interrupted: a', 'done: Hi', 'done: whole']);
});

test('an empty answer in the history is no answer', async () => {
  const history = ({ path }) =>
    reply(200, [
      { id: path.slice(1), role: 'user', parts: [] },
      { id: 'a', role: 'assistant', parts: [] },
    ]);
  const config = { protocol: 'ai-sdk', routes: { history: `${ORIGIN}/{messageId}` } };
  const { world, page } = await scene([streamOf([{ type: 'start' }]).drop(), reply(204), history], config);
  await page.send('Hi');
  await world.settle();
  assert.deepEqual(transcript(page), ['done: Hi', 'interrupted: ']);
});

test('queued messages go within two seconds of a return that the browser does not announce', async () => {
  const { world, page, asked } = await scene([sse([FINISH]), sse([FINISH])], { idempotent: true });
  const { serve } = world;
  world.serve = lostConnection;
  await page.send('one');
  await page.send('two');
  await world.clock.advance(40_000);
  assert.equal(world.requests.filter(({ method }) => method === 'POST').length, 2);
  world.serve = serve;
  await world.clock.advance(2000);
  assert.deepEqual(
    asked.map(({ body }) => body.message),
    ['one', 'two'],
  );
});

test('a new message denies an approval that holds a run open, and goes when that run has ended', async () => {
  const waiting = streamOf([{ type: 'approval-required', data: { id: 'x', kind: 'tool', target: 'pay' } }]);
  const decided = () => (waiting.send(FINISH).close(), reply(200));
  const { world, page, asked } = await scene([waiting, decided, sse([text('Fine'), FINISH])]);
  await page.send('Pay');
  await world.clock.advance(100);
  await page.send('Never mind');
  await world.settle();
  assert.deepEqual(asked[1].body, { id: 'x', approved: false });
  assert.deepEqual(transcript(page), ['done: Pay', 'done: ', 'done: Never mind', 'done: Fine']);
});

test('a message queued offline reaches a server whose resource policy lets only CORS requests through', async () => {
  const world = new FakeWorld(({ method, mode }) => {
    // `Cross-Origin-Resource-Policy: same-origin` makes the browser fail a `no-cors` request.
    if (!world.isOnline || mode === 'no-cors') lostConnection();
    return method === 'HEAD' ? reply(404) : streamOf([text('a'), FINISH]).close();
  });
  const page = await world.openPage({ protocol: 'flowai', endpoint: 'https://agent.test/chat' });
  world.isOnline = false;
  await page.send('Hi');
  await world.clock.advance(3000);
  world.isOnline = true;
  await page.open();
  await world.clock.advance(2000);
  assert.deepEqual(transcript(page), ['done: Hi', 'done: a']);
});

test('a page that becomes visible during a short silence does not show a stall', async () => {
  const { world, page } = await scene([streamOf([text('a')])]);
  await page.send('Hi');
  await world.clock.advance(6000);
  page.hurry();
  await world.clock.advance(1000);
  assert.equal(page.view.head.phase, 'streaming');
  await world.clock.advance(page.chat.core.limits.stall);
  assert.equal(page.view.head.phase, 'stalled');
});

test('an approval is offered again when Retry finds that its run still waits', async () => {
  const approval = { type: 'approval-required', data: { id: 'x', kind: 'tool', target: 'pay' } };
  const replies = [streamOf([approval]).drop(), reply(404), reply(409), new FakeStream()];
  const { world, page } = await scene(replies, { ...RESUMABLE, idempotent: true });
  const turnId = await page.send('Pay');
  await world.settle();
  assert.equal(page.messages[1].parts[0].status, 'expired');
  await page.command({ type: 'retry', turnId });
  await world.clock.advance(1000);
  assert.deepEqual([page.status, page.messages[1].parts[0].status], ['waiting', 'pending']);
});

test('Retry of a failed run goes under a new id where the resume has nothing after the error', async () => {
  const failed = streamOf([text('a'), { type: 'error', error: { message: 'No' } }]).close();
  const replies = [failed, reply(409), ...times(3, () => empty()), streamOf([text('b'), FINISH]).close()];
  const { world, page } = await scene(replies, { ...RESUMABLE, idempotent: true });
  await page.send('Hi');
  await world.settle();
  await world.during(page.chat.retry());
  await world.settle();
  assert.deepEqual(transcript(page).slice(-2), ['done: Hi', 'done: b']);
});

test('Retry asks again where each replay ends at an approval that was already given', async () => {
  const asking = () => streamOf([delta('One'), ...ASKS, FINISH]).close();
  const replies = [];
  const { world, asked, page } = await scene(replies, { protocol: 'inkeep', endpoint: `${ORIGIN}/run/api/chat` });
  const serve = (posted) => (request) => {
    if (request.method === 'POST') return posted();
    return request.url.endsWith('/stream') ? asking() : reply(404);
  };
  replies.splice(0, Infinity, asking, ...Array(40).fill(serve(() => reply(200, {}))));
  await page.send('Question');
  await world.clock.advance(1000);
  await world.during(page.chat.approve(page.messages[1].parts.find(({ type }) => type === 'approval').id));
  await world.clock.advance(300_000);
  assert.deepEqual(transcript(page), ['done: Question', 'interrupted: One']);

  replies.splice(0, Infinity, ...Array(40).fill(serve(() => streamOf([delta('Again'), FINISH]).close())));
  await world.during(page.chat.retry());
  await world.clock.advance(300_000);
  assert.deepEqual(transcript(page), ['done: Question', 'done: Again']);
  assert.equal(asked.filter(({ method }) => method === 'POST').length, 3);
});
