import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import WebSocket from 'ws';
import { bundle } from '../../support/bundle.js';
import { test, until, untilEqual } from '../../support/e2e.js';

const docs = await readFile(new URL('../../../docs/protocols.md', import.meta.url), 'utf8');
const example = (name) => new RegExp(`\`\`\`js\\n// ${name}\\n(.*?)\`\`\``, 's').exec(docs)[1];
const files = { './acme.js': example('acme-socket.js') };

test("the documented protocol's socket outlives a reload, and is resumed after a cut", async ({ site, open }, t) => {
  const server = new WebSocket.Server({ host: '127.0.0.1', port: 0 });
  t.after(() => server.close());
  await once(server, 'listening');
  const calls = [];
  server.on('connection', (socket) => {
    const heard = [];
    socket.on('message', (message) => heard.push(JSON.parse(message)));
    calls.push({ socket, heard, send: (data) => socket.send(JSON.stringify(data)) });
  });
  site.file('/acme-sw.js', await bundle(example('acme-sw.js'), { files }));
  site.file('/page.js', await bundle(example('page.js'), { files }));
  const endpoint = `http://127.0.0.1:${server.address().port}/talk`;
  const attributes = { protocol: 'acme', endpoint, worker: '/acme-sw.js' };
  const tab = await open({ attributes, script: '/page.js', module: true });

  await tab.send('Hello');
  await untilEqual(() => calls[0]?.heard[0]?.prompt, 'Hello', 'the message');
  calls[0].send({ kind: 'token', text: 'One, ', position: 1 });
  await tab.untilAnswer('One, ', 'streaming');
  await tab.reload();
  calls[0].send('ping');
  calls[0].send({ kind: 'token', text: 'two, ', position: 2 });
  await tab.untilAnswer('One, two, ', 'streaming');
  await untilEqual(() => calls[0].heard[1], 'pong', 'the reply');

  calls[0].socket.terminate();
  await untilEqual(() => calls[1]?.heard, [{ after: 2 }], 'the resume');
  calls[1].send({ kind: 'token', text: 'three.', position: 3 });
  calls[1].send({ kind: 'done' });
  await tab.untilAnswer('One, two, three.', 'done');
  await until(() => !server.clients.size, 'the close');
  assert.deepEqual([calls.length, tab.details('error')], [2, []]);
});
