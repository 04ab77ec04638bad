// The engine under another interface. test/integration/interfaces has the interfaces themselves.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { greet } from '../../../src/client/transport/home.ts';
import { placeOf } from '../../../src/relay/options.ts';
import { relay } from '../../../src/relay/protocol.ts';
import { assertDone, replyOf } from '../../../src/relay/reply.ts';
import { Thread } from '../../../src/relay/thread.ts';
import { FakePlatform } from '../../support/fakes/platform.js';
import { FakeStream, FakeWorld, ORIGIN, sse } from './fakes.js';

const API = `${ORIGIN}/api/chat`;
const NEVER = new AbortController().signal;

function worldWith(serve) {
  const world = new FakeWorld(serve);
  world.protocols.push(relay);
  return world;
}

async function openThread(world, options = {}) {
  const platform = new FakePlatform(world, world.nextId('page'), greet);
  const place = placeOf(API, options, async () => ({}));
  const thread = Object.assign(new Thread(platform, place, 'support'), { platform });
  await world.during(thread.settled());
  return thread;
}

function send(world, thread, id, messages = [], more = {}) {
  const init = { body: JSON.stringify({ messages }), headers: { 'content-type': 'application/json' } };
  const request = { url: API, init, resumeUrl: `${API}/stream`, messages: JSON.stringify(messages), notes: {} };
  return world.during(thread.send(id, { ...request, shared: { renew: async () => ({}) }, ...more }));
}

async function replyText(world, thread, id) {
  const reply = await world.during(replyOf(thread, id, NEVER));
  await world.settle();
  return reply.text();
}

const storedSize = ({ storage }) => JSON.stringify([...storage.records]).length;

for (const isFolded of [true, false]) {
  test(`200 turns are stored once, ${isFolded ? 'where a' : 'also where no'} page stores each answer`, async () => {
    const text = 'word '.repeat(100);
    const world = worldWith(() => sse([{ type: 'text-delta', delta: text }, '[DONE]']));
    const thread = await openThread(world);
    const messages = [];
    for (let turn = 0; turn < 200; turn++) {
      messages.push(`Question ${turn}`);
      await send(world, thread, `exchange-${turn}`, messages);
      await world.settle();
      messages.push(text);
      const transcript = { messages: JSON.stringify(messages), stamp: `kept-${turn}` };
      if (isFolded) await world.during(thread.keep(transcript, `exchange-${turn}`));
    }
    const size = JSON.stringify(messages).length;
    assert.ok(storedSize(world) > 0.99 * size && storedSize(world) < size + 5000, `${storedSize(world)} for ${size}`);
    assert.equal(world.requests.at(-1).body.messages.length, 399);
    assert.equal((await openThread(world)).transcript.messages, thread.transcript.messages);
  });
}

test('a reply is given back event by event, also where an event is not JSON or is very long', async () => {
  const events = ['{"a":1}', 'not JSON\ndata: on two lines', JSON.stringify({ long: 'x'.repeat(40_000) }), '{"b":"ü"}'];
  const world = worldWith(() => sse(events));
  const thread = await openThread(world);
  await send(world, thread, 'one');
  assert.equal(await replyText(world, thread, 'one'), events.map((data) => `data: ${data}\n\n`).join(''));
  assertDone(thread, 'one');
});

test('of two pages that claim at once, one wins, and that is stored durably', async () => {
  const world = worldWith(() => new FakeStream());
  const threads = [await openThread(world), await openThread(world)];
  await send(world, threads[0], 'one');
  await world.clock.advance(100);
  const writes = [];
  world.storage.beforeWrite = (write) => void writes.push(write);
  const claims = await world.during(Promise.all(threads.map((thread) => thread.claim('one', 'call 0', NEVER))));
  assert.deepEqual(claims.sort(), [false, true]);
  assert.equal(writes[0].isDurable, true);

  // The later page has not heard of the first one's claim.
  threads[1].platform.hears = () => false;
  assert.equal(await world.during(threads[0].claim('one', 'call 1', NEVER)), true);
  world.kill();
  assert.equal(await world.during(threads[1].claim('one', 'call 1', NEVER)), false);
});

for (const [how, leave] of [
  ['is left', ({ platform }) => platform.fire('pagehide')],
  ['disconnects', (_, connection) => connection.abort()],
]) {
  test(`a claim passes on if its page ${how} while that is being stored`, async () => {
    const world = worldWith(() => new FakeStream());
    const [first, next] = [await openThread(world), await openThread(world)];
    await send(world, first, 'one');
    await world.clock.advance(100);
    const connection = new AbortController();
    world.storage.afterWrite = () => void leave(first, connection);
    assert.equal(await world.during(first.claim('one', 'call 0', connection.signal)), false);
    await world.clock.advance(100);
    assert.equal(await world.during(next.claim('one', 'call 0', NEVER)), true);
    assert.equal(await world.during(next.claim('one', 'call 0', NEVER)), false);
  });
}

test("a page that is behind cannot put its messages in the place of another's", async () => {
  const stream = new FakeStream();
  const world = worldWith(() => stream);
  const [ahead, behind] = [await openThread(world), await openThread(world)];
  await send(world, ahead, 'one', ['New']);
  await world.during(behind.keep({ messages: '["Old"]', stamp: 'late' }, undefined));
  assert.deepEqual([behind.transcript.messages, stream.isOpen], ['["New"]', true]);
});

test('with idempotent, a request whose reply was lost goes again under the same key, and otherwise never', async () => {
  for (const idempotent of [true, false]) {
    const world = worldWith(({ method }) => {
      if (method !== 'POST') return new Response(null, { status: 204 });
      if (world.requests.length === 1) throw new TypeError('Failed to fetch');
      return sse(['{}']);
    });
    const thread = await openThread(world, { idempotent });
    await send(world, thread, 'one');
    await world.settle();
    const keys = world.requests.flatMap(({ method, headers }) =>
      method === 'POST' ? [headers['idempotency-key']] : [],
    );
    assert.deepEqual(keys, idempotent ? ['one', 'one'] : [undefined]);
    if (idempotent) assertDone(thread, 'one');
    else assert.throws(() => assertDone(thread, 'one'), /TypeError: network error.*may or may not/);
  }
});

test("a request's headers are renewed but for those it changed or left out, and never with the next user's", async () => {
  const world = worldWith(() => new FakeStream());
  const thread = await openThread(world, { user: 'ada' });
  const given = { token: 'old', changed: 'old', dropped: 'old', ended: 'old' };
  const renew = async () => ({ token: 'new', changed: 'new', dropped: 'new', added: 'new' });
  const headers = { token: 'old', changed: 'own', ended: 'old' };
  await send(world, thread, 'one', [], { init: { body: '{}', headers }, shared: { given, renew } });
  assert.deepEqual(Object.fromEntries(await thread.headers()), { token: 'new', changed: 'own', added: 'new' });
  await world.during(new Thread(thread.platform, placeOf(API, { user: 'bo' }, renew), 'support').settled());
  assert.deepEqual(Object.fromEntries(await thread.headers()), headers);
});

test('a chat that has gone, or whose page shows the next user, asks the app for no headers', async () => {
  const world = worldWith(() => new FakeStream());
  const renew = async () => ({ token: 'bo' });
  const sender = await openThread(world, { user: 'ada' });
  const given = { token: 'ada' };
  await send(world, sender, 'one', [], { init: { body: '{}', headers: given }, shared: { given, renew } });
  const restored = new Thread(sender.platform, placeOf(API, { user: 'ada' }, renew), 'support');
  sender.release();
  await world.clock.advance(100);
  assert.deepEqual(Object.fromEntries(await sender.headers()), given);
  await world.during(new Thread(sender.platform, placeOf(API, { user: 'bo' }, renew), 'support').settled());
  assert.deepEqual(Object.fromEntries(await restored.headers()), {});
});

test('a 401 is final, unless the request went again with the headers of an earlier attempt', async () => {
  for (const [losses, expected] of [
    [0, ['1']],
    [1, ['1', '1', '2']],
  ]) {
    const tokens = [];
    const world = worldWith(({ method, headers }) => {
      if (method !== 'POST') return new Response(null, { status: 204 });
      if (tokens.push(headers.token) <= losses) throw new TypeError('Failed to fetch');
      return new Response('Expired', { status: 401 });
    });
    const thread = await openThread(world, { idempotent: true });
    const given = { token: '0' };
    let count = 0;
    const shared = { given, renew: async () => ({ token: String(++count) }) };
    await send(world, thread, 'one', [], { init: { body: '{}', headers: given }, shared });
    await world.settle();
    assert.deepEqual(tokens, expected);
  }
});

test('keepDays erases a conversation that has not changed for that long', async () => {
  const world = worldWith(() => sse(['{}']));
  await send(world, await openThread(world), 'one', ['Hello']);
  await world.settle();
  await world.clock.advance(2 * 86_400_000);
  assert.ok((await openThread(world, { keepDays: 3 })).transcript);
  assert.equal((await openThread(world, { keepDays: 1 })).transcript, undefined);
});

test('an option that cannot be used names its remedy', () => {
  assert.throws(() => placeOf('ftp://example.com', {}), /Give an http or https URL/);
  assert.throws(() => placeOf(API, { routes: { stop: '/stop' } }), /unknown key "stop"/);
  assert.throws(() => placeOf(API, { user: 7 }), /Give an id as text/);
});
