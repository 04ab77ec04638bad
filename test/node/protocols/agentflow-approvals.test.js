// A recovery stream that lists no approvals makes the chat ask for them. This counts how often.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, FakeWorld, reply } from '../engine/fakes.js';

async function recovering() {
  const server = { approvals: [], asked: 0, seq: 1, text: 'a' };
  const sendState = (type, status = 'running') => {
    const { messageId: message_id, text, seq } = server;
    const messages = [
      { id: message_id, role: 'user', content: 'Go' },
      { role: 'assistant', content: text },
    ];
    const runs = [{ message_id, status, last_heartbeat_at: new Date(world.clock.now()).toISOString() }];
    server.stream.send({ type, content: { is_active: true, messages, runs, cursor: { max_seq: seq } } });
  };
  const world = new FakeWorld(async ({ method, path, body }) => {
    if (method === 'HEAD') return reply(405);
    if (path.endsWith('/approvals/pending')) {
      const { approvals } = server;
      server.asked++;
      await server.beforeReply?.();
      return reply(200, { approvals });
    }
    server.stream = new FakeStream();
    if (method === 'GET') sendState('conversation_snapshot');
    else server.stream.send({ type: 'delta', call_id: 'root', content: 'a', seq: 1 });
    server.messageId ??= body.message_id;
    return server.stream;
  });
  const page = await world.openPage({ protocol: 'agentflow' });
  await page.send('Go');
  await world.clock.advance(100);
  return Object.assign(server, {
    world,
    page,
    sendState,
    async cut() {
      const { stream } = server;
      stream.drop();
      await world.clock.advance(10_000, () => server.stream !== stream);
    },
    write() {
      server.seq++;
      server.text += 'a';
      sendState('conversation_update');
    },
  });
}

test('four cuts and ninety updates make a few requests for pending approvals', async () => {
  for (const isWriting of [true, false]) {
    const server = await recovering();
    for (let update = 0; update < 90; update++) {
      if (update % 23 === 0) await server.cut();
      if (isWriting) server.write();
      else server.sendState('conversation_update');
      await server.world.clock.advance(140);
    }
    server.sendState('conversation_update', 'completed');
    await server.world.settle();
    assert.equal(server.page.messages.at(-1).status, 'done');
    assert.ok(server.asked >= 1 && server.asked <= 6, `It asked ${server.asked} times`);
  }
});

test('an approval that follows the last update is found, also if a request was under way', async () => {
  for (const isUnderWay of [false, true]) {
    const server = await recovering();
    const { clock } = server.world;
    const ask = () => {
      server.beforeReply = undefined;
      server.write();
      server.approvals = [{ id: 'p', tool_name: 'pay' }];
      return clock.sleep(300);
    };
    if (isUnderWay) server.beforeReply = ask;
    await server.cut();
    await clock.advance(3000);
    if (!isUnderWay) void ask();
    await clock.advance(3000);
    assert.equal(server.page.status, 'waiting');
  }
});
