// A protocol whose server makes the conversation's id.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FakeStream, FakeWorld, ORIGIN, reply, sse } from './fakes.js';

const acme = {
  name: 'acme',
  send: ({ endpoint, serverConversationId }) => ({ url: endpoint, body: { thread: serverConversationId } }),
  decode({ data }, out) {
    out.identifyConversation(data.thread);
    if (data.done) out.end();
  },
};

async function open(...streams) {
  const world = new FakeWorld(({ path }) => (path === '/chat' ? streams.shift() : reply(200)));
  world.protocols.push(acme);
  const routes = { cancel: `${ORIGIN}/stop/{conversationId}` };
  const page = await world.openPage({ protocol: 'acme', endpoint: `${ORIGIN}/chat`, routes });
  await page.send('Hi');
  await world.clock.advance(100);
  return { world, page };
}

test('later requests have the id, also after the worker has died, and a new conversation has none', async () => {
  const { world, page } = await open(
    sse([{ thread: 't/1', done: true }]),
    sse([{ done: true }]),
    sse([{ done: true }]),
  );
  world.kill();
  await page.send('More');
  await world.settle();
  await world.during(page.chat.newConversation());
  await page.send('Other');
  await world.settle();
  assert.deepEqual(
    world.requests.map(({ body }) => body.thread),
    [undefined, 't/1', undefined],
  );
});

for (const action of ['stop', 'clear']) {
  test(`${action}() fills a route with the id`, async () => {
    const { world, page } = await open(new FakeStream().send({ thread: 't/1' }));
    await world.during(page.chat[action]());
    await world.settle();
    assert.equal(world.requests.at(-1).path, '/stop/t%2F1');
  });
}
