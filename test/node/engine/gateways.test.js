import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, FakeWorld, ORIGIN, page as htmlPage, reply, signInRedirect, sse } from './fakes.js';
import { delta, FINISH, gaps, lostConnection, RESUMABLE, scene, streamOf, text, transcript } from './scene.js';

const HOUR = 3_600_000;
const WITH_HISTORY = { protocol: 'ai-sdk', conversationId: 'theirs', routes: { history: `${ORIGIN}/history` } };
const HISTORY = [
  { id: 'q', role: 'user', parts: [text('Question')] },
  { id: 'a', role: 'assistant', parts: [text('Answer')] },
];

const answer = () => sse([text('Answer'), FINISH]);
const retry = async (world, page) => (await world.during(page.chat.retry()), world.settle());

test("a message that gets a router's 503 page is joined, not sent again", async () => {
  const { world, page, asked } = await scene([htmlPage(503), streamOf([text('Answer'), FINISH])], RESUMABLE);
  await page.send('Question');
  await world.settle();
  assert.deepEqual(transcript(page), ['done: Question', 'done: Answer']);
  assert.deepEqual(
    asked.map(({ method }) => method),
    ['POST', 'GET'],
  );
});

test('a 504 is named to the host, also while another conversation is on show, and after a restart', async () => {
  let timeOut;
  const { world, page } = await scene([() => new Promise((resolve) => (timeOut = () => resolve(htmlPage(504))))]);
  await page.send('Question');
  const { conversationId } = page.chat;
  await world.during(page.chat.newConversation());
  timeOut();
  await world.clock.advance(100);
  assert.match(page.problems[0].message, /answered 504/);
  world.kill();
  await world.settle();
  await world.during(page.chat.core.showConversation(conversationId));
  assert.match(page.messages[0].error.message, /answered 504.*may or may not.*Retry/);
});

test('a sign-in proxy that redirects the probe counts as reachable', async () => {
  const replies = [lostConnection, answer];
  const world = new FakeWorld((request) => {
    if (request.method !== 'HEAD') return replies.shift()(request);
    return request.credentials === 'omit' ? signInRedirect(request) : reply(405);
  });
  const page = await world.openPage({ protocol: 'flowai' });
  await page.send('Question');
  await world.settle();
  await retry(world, page);
  assert.deepEqual(transcript(page), ['done: Question', 'done: Answer']);
});

test('a lost request to an endpoint that only redirects to its own slash is not taken for a sign-in', async () => {
  const world = new FakeWorld((request) => {
    if (request.method !== 'HEAD') return lostConnection();
    return request.redirect === 'manual' ? signInRedirect(request) : reply(405);
  });
  const page = await world.openPage({ protocol: 'flowai' });
  await page.send('Question');
  await world.settle();
  assert.equal(page.messages[0].error.code, 'interrupted');
});

for (const [how, signIn] of [
  ['a redirect', () => htmlPage(200, { redirected: true })],
  ['a page in place', () => htmlPage()],
]) {
  test(`a resume that meets ${how} for signing in is rejoined by Retry`, async () => {
    const replies = [streamOf([text('One, ')]).drop(), signIn, streamOf([text('two.'), FINISH], 2)];
    const { world, page, asked } = await scene(replies, RESUMABLE);
    await page.send('Question');
    await world.settle();
    assert.equal(page.messages[1].error.code, 'unauthorized');
    await retry(world, page);
    assert.deepEqual(transcript(page), ['done: Question', 'done: One, two.']);
    assert.equal(asked.filter(({ method }) => method === 'POST').length, 1);
  });
}

test('where the resume route is always a page, Retry asks again', async () => {
  const { world, page } = await scene([streamOf([text('One, ')]).drop(), htmlPage(), htmlPage(), answer], RESUMABLE);
  await page.send('Question');
  await world.settle();
  await retry(world, page);
  assert.deepEqual(transcript(page), ['done: Question', 'done: Answer']);
});

for (const [fate, later, posts] of [
  ['arrived', [streamOf([text('Answer'), FINISH])], 1],
  ['did not arrive', [reply(410), reply(410), reply(410), answer], 2],
]) {
  test(`after signing in, Retry looks for the run of a message that got no reply and ${fate}`, async () => {
    const { world, page, asked } = await scene([lostConnection, reply(401), ...later], RESUMABLE);
    await page.send('Question');
    await world.settle();
    await retry(world, page);
    assert.deepEqual(transcript(page), ['done: Question', 'done: Answer']);
    assert.equal(asked.filter(({ method }) => method === 'POST').length, posts);
  });
}

test('a history that gets 503 once is asked for again', async () => {
  const { world, page } = await scene([reply(503), reply(200, HISTORY)], WITH_HISTORY);
  await world.settle();
  assert.deepEqual([transcript(page), page.problems], [['done: Question', 'done: Answer'], []]);
});

test('a history that is refused gets fresh headers once, and Retry asks for it again', async () => {
  const replies = [reply(401), reply(401), reply(200, HISTORY)];
  const { world, page } = await scene(replies, WITH_HISTORY, { headers: { 'x-key': 'key' } });
  await world.settle();
  assert.equal(page.chat.core.unloaded.code, 'unauthorized');
  await retry(world, page);
  assert.deepEqual([transcript(page), page.chat.core.unloaded], [['done: Question', 'done: Answer'], undefined]);
});

test('a history over the run limit is reported, not cut', async () => {
  const { world, page } = await scene([reply(200, HISTORY)], { ...WITH_HISTORY, limits: { run: 50 } });
  await world.settle();
  assert.match(page.problems[0].message, /over the run limit/);
});

test('a history that meets a sign-in page does not make a run count as gone', async () => {
  const cut = new FakeStream().send(delta('One, ')).drop();
  const replies = [cut, reply(204), htmlPage(200, { redirected: true })];
  const { world, page } = await scene(replies, { ...WITH_HISTORY, conversationId: undefined });
  await page.send('Question');
  await world.settle();
  assert.equal(page.messages[1].error.code, 'unauthorized');
});

test('a long Retry-After is told with its reason, outlasts a restart, and costs few pings', async () => {
  const limited = reply(429, { message: 'Daily quota used' }, { 'retry-after': '3600' });
  const { world, page, asked } = await scene([limited, answer]);
  await page.send('Question');
  await world.clock.advance(1000);
  assert.match(page.problems[0].message, /429 \(Daily quota used\)/);
  world.kill();
  const before = world.commands.length;
  await world.clock.advance(HOUR - 2000);
  assert.equal(asked.length, 1);
  assert.ok(world.commands.length - before < 200);
  await world.settle();
  assert.deepEqual(transcript(page), ['done: Question', 'done: Answer']);
});

test("a cancel's Retry-After outlasts a restart", async () => {
  const replies = [streamOf([text('One')]), reply(429, {}, { 'retry-after': '5' }), reply(200)];
  const { world, page, asked } = await scene(replies, { routes: { cancel: `${ORIGIN}/cancel` } });
  await page.send('Question');
  await world.during(page.chat.stop());
  await world.clock.advance(100);
  world.kill();
  await world.settle();
  assert.ok(gaps(asked)[1] >= 5000);
});

test('the count of tries outlasts a restart', async () => {
  const { world, page, asked } = await scene(Array.from({ length: 30 }, () => () => reply(503)));
  await page.send('Question');
  for (let kills = 0; kills < 20; kills++) {
    await world.clock.advance(500);
    world.kill();
  }
  await world.settle();
  assert.deepEqual([asked.length, page.messages[0].status], [8, 'failed']);
});

test('a 500 is not forgotten by an engine that dies while reading it', async () => {
  const { world, page, asked } = await scene([new FakeStream({ status: 500 }), answer]);
  await page.send('Question');
  await world.clock.advance(100);
  world.kill();
  await world.settle();
  assert.equal(asked.length, 1);
});

test('a message that arrived just as the session ended is joined by Retry', async () => {
  const replies = [lostConnection, () => streamOf([text('Answer'), FINISH])];
  const world = new FakeWorld((request) => (request.method === 'HEAD' ? signInRedirect(request) : replies.shift()()));
  const page = await world.openPage({ protocol: 'flowai', ...RESUMABLE });
  await page.send('Question');
  await world.settle();
  await retry(world, page);
  assert.deepEqual(transcript(page), ['done: Question', 'done: Answer']);
  assert.equal(world.requests.filter(({ method }) => method === 'POST').length, 1);
});
