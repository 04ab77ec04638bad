// test/node/engine/storage-traffic.test.js has more cases. Here replies and commits race as they do in a browser.
import assert from 'node:assert/strict';
import { test, until } from '../../support/e2e.js';
import { readBody } from '../../support/server.js';
import { inWorker, workerAfter } from './support.js';

/** Counts the bytes that the worker reads from its database and writes to it. */
function countTraffic() {
  const { put, getAll } = IDBObjectStore.prototype;
  const count = (value) => (self.traffic += JSON.stringify(value).length);
  self.traffic = 0;
  IDBObjectStore.prototype.put = function (value, key) {
    count(value);
    return put.call(this, value, key);
  };
  IDBObjectStore.prototype.getAll = function (range) {
    const request = getAll.call(this, range);
    request.addEventListener('success', () => count(request.result));
    return request;
  };
}

// It makes over two hundred durable writes, one after the other.
const SLOW = { timeout: 300_000 };

test('ten times as many page-tool calls cost about ten times the traffic', SLOW, async (world, context) => {
  world.site.mount('/api/', async (request, response) => {
    if (request.method !== 'POST') return response.writeHead(204).end();
    const { role, parts } = (await readBody(request)).messages.at(-1);
    const call = (_, at) => ({ type: 'tool-input-available', toolCallId: `c${at}`, toolName: 'add', input: {} });
    const results = parts.filter(({ output }) => output === 'added').length;
    const ending = [{ type: 'text-delta', id: 't', delta: `${results} results` }];
    const chunks = role === 'user' ? Array.from({ length: Number(parts[0].text) }, call) : ending;
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    response.end(`${chunks.map((chunk) => `data: ${JSON.stringify(chunk)}\n\n`).join('')}data: [DONE]\n\n`);
  });
  const worker = workerAfter(world.site, countTraffic);
  const tab = await world.open({ attributes: { protocol: 'ai-sdk', endpoint: '/api/chat', worker } });
  await tab.evaluate((chat) => void (chat.tools = { add: { description: 'Adds', execute: () => 'added' } }));
  const costs = [];
  for (const count of [10, 100]) {
    await tab.evaluate((chat) => chat.newConversation());
    await inWorker(world, () => (self.traffic = 0));
    await tab.send(`${count}`);
    for (let done = 10; done <= count; done += 10) {
      const results = (chat) => chat.messages[1]?.parts.filter(({ output }) => output).length;
      await until(async () => (await tab.evaluate(results)) >= done, `${done} results`);
    }
    await tab.untilAnswer(`${count} results`, 'done');
    costs.push(await inWorker(world, () => self.traffic));
  }
  context.diagnostic(`${costs.join(' and ')} bytes`);
  assert.ok(costs[0] > 0 && costs[1] < 13 * costs[0], `${costs.join(' and ')} bytes`);
});
