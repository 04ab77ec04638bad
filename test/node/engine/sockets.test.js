// A custom protocol on a WebSocket. A socket obeys the rules of a request.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeWorld, ORIGIN, reply } from './fakes.js';
import { transcript } from './scene.js';

const socket = { protocols: ['acme.v1'], reply: (message) => (message === '"ping"' ? '"pong"' : undefined) };

const acme = {
  name: 'acme',
  send: ({ endpoint, messageId, user }) => ({ url: endpoint, socket, body: { messageId, say: user.parts[0].text } }),
  resumes: 'cursor',
  resume: ({ endpoint, messageId, state }) => ({ url: endpoint, socket, body: { messageId, after: state.count ?? 0 } }),
  decode({ data }, out) {
    if (data.done) out.end();
    if (!data.text) return;
    out.text(data.text);
    out.remember({ count: (out.state.count ?? 0) + 1 });
  },
};

async function connected(changes, options) {
  const world = new FakeWorld(() => reply(405));
  world.protocols.push({ ...acme, ...changes });
  world.serveSocket = (socket) => socket.accept();
  const page = await world.openPage({ protocol: 'acme', endpoint: `${ORIGIN}/talk`, ...options });
  const start = async () => {
    const messageId = await page.send('Go');
    await world.clock.advance(100);
    return messageId;
  };
  return { world, page, start };
}

const stored = (world) => JSON.stringify([...world.storage.records]);

test('the body is the first message, each message is a frame, and the ending closes the socket', async () => {
  const { world, page, start } = await connected();
  const messageId = await start();
  const [server] = world.sockets;
  server.send({ text: 'One, ' }, '"ping"', new TextEncoder().encode('{"text":"two."}').buffer, { done: true });
  await world.settle();
  assert.deepEqual([transcript(page), page.problems], [['done: Go', 'done: One, two.'], []]);
  assert.deepEqual([server.url, server.protocols], ['wss://site.test/talk', ['acme.v1']]);
  assert.deepEqual(server.heard, [JSON.stringify({ messageId, say: 'Go' }), '"pong"']);
  assert.deepEqual([server.isOpen, world.requests, world.locks.size, world.clock.timers.size], [false, [], 0, 0]);
});

test('it is stored that the message may arrive before it is written, and text before it is seen', async () => {
  const { world, page, start } = await connected();
  let atWrite;
  world.serveSocket = (socket) => (socket.accept().onMessage = () => (atWrite = stored(world)));
  await start();
  assert.match(atWrite, /"step":"sent"/);
  let release;
  world.storage.beforeWrite = () => new Promise((resolve) => (release = resolve));
  world.sockets[0].send({ text: 'Hello' });
  await world.clock.advance(200);
  assert.equal(transcript(page)[1], 'streaming: ');
  world.storage.beforeWrite = () => {};
  release();
  await world.clock.advance(200);
  assert.equal(transcript(page)[1], 'streaming: Hello');
});

for (const [how, cut] of [
  ['a close', (world) => world.sockets[0].close(1000)],
  ['a break', (world) => world.sockets[0].drop()],
  ['the death of the worker', (world) => world.kill()],
]) {
  test(`${how} is a cut, after which the run is resumed and not started again`, async () => {
    const { world, page, start } = await connected();
    const messageId = await start();
    world.sockets[0].send({ text: 'la ' });
    await world.clock.advance(100);
    cut(world);
    await world.clock.advance(1000);
    assert.deepEqual(world.sockets[1].heard, [JSON.stringify({ messageId, after: 1 })]);
    world.sockets[1].send({ text: 'la ' }, { done: true });
    await world.settle();
    assert.deepEqual([transcript(page)[1], world.sockets.length], ['done: la la ', 2]);
  });
}

test('a message whose socket did not open cannot have arrived, so it goes again by itself', async () => {
  const { world, page, start } = await connected({ resumes: 'none' });
  world.serveSocket = (socket) => (world.sockets.length < 3 ? socket.drop() : socket.accept());
  await start();
  await world.clock.advance(5000);
  assert.deepEqual(
    world.sockets.map(({ heard }) => heard.length),
    [0, 0, 1],
  );
  world.sockets[2].drop();
  await world.settle();
  assert.deepEqual([transcript(page)[1], world.sockets.length], ['interrupted: ', 3]);
});

test('a socket that hangs as it opens is given up, and the error names it', async () => {
  const { world, page, start } = await connected();
  world.serveSocket = () => {};
  await start();
  await world.settle();
  assert.match(page.messages[0].error.message, /WebSocket wss:\/\/site.test\/talk did not open/);
});

test('Stop closes the socket', async () => {
  const { world, page, start } = await connected();
  await page.command({ type: 'stop', turnId: await start() });
  await world.settle();
  assert.deepEqual([transcript(page)[1], world.sockets[0].isOpen], ['stopped: ', false]);
});

test('a socket opens only to the origins of endpoint and routes', async () => {
  for (const [url, options, opened] of [
    ['wss://other.test/talk', {}, 0],
    ['ws://site.test/talk', {}, 0],
    ['wss://site.test/talk', {}, 1],
    ['wss://other.test/talk', { routes: { resume: 'https://other.test/talk' } }, 1],
  ]) {
    const { world, page, start } = await connected({ send: () => ({ url, socket }) }, options);
    await start();
    assert.equal(world.sockets.length, opened, url);
    if (!opened) assert.match(page.problems[0].message, /only to the origins of endpoint and routes/);
  }
});

test('no socket opens where the host wants no cookies to go', async () => {
  const { world, page, start } = await connected({}, { credentials: 'omit' });
  await start();
  assert.deepEqual(world.sockets, []);
  assert.match(page.problems[0].message, /would carry cookies/);
});

test('a request that cannot be on a socket is refused, and is not made over HTTP instead', async () => {
  const { world, page, start } = await connected({ cancel: ({ endpoint }) => ({ url: endpoint, socket }) });
  await page.command({ type: 'stop', turnId: await start() });
  await world.settle();
  assert.deepEqual([world.sockets.length, world.requests], [1, []]);
  assert.match(page.problems[0].message, /Only the requests of send, respond and resume/);
});

for (const [limit, messages] of [
  ['frame', [{ text: 'x'.repeat(2000) }]],
  ['run', Array(10).fill({ text: 'x'.repeat(900) })],
]) {
  test(`the ${limit} limit ends the answer, closes the socket, and keeps what came before`, async () => {
    const { world, page, start } = await connected({}, { limits: { frame: 1000, run: 5000 } });
    await start();
    world.sockets[0].send({ text: 'Kept' }, ...messages);
    await world.settle();
    assert.match(transcript(page)[1], /^failed: Kept/);
    assert.match(page.problems[0].message, new RegExp(`limits.${limit}`));
    assert.deepEqual([world.sockets.length, world.sockets[0].isOpen], [1, false]);
  });
}

test('a decision can go on a socket of its own, whose frames go on with the answer', async () => {
  const { world, page, start } = await connected({
    decisions: 'either',
    respond: ({ endpoint }, [{ status }]) => ({ url: endpoint, socket, body: status }),
    decode(frame, out) {
      if (frame.data.ask) out.put({ id: 'ask', type: 'approval', status: 'pending', name: 'refund' });
      acme.decode(frame, out);
    },
  });
  await start();
  world.sockets[0].send({ ask: true, done: true });
  await world.settle();
  await world.during(page.chat.deny('ask'));
  await world.clock.advance(100);
  world.sockets[1].send({ text: 'Not refunded' }, { done: true });
  await world.settle();
  assert.deepEqual([world.sockets[1].heard, transcript(page)[1]], [['denied'], 'done: Not refunded']);
  assert.equal(world.sockets[1].isOpen, false);
});
