import assert from 'node:assert/strict';
import { test } from 'node:test';
import { scriptedAgent } from '../../../demo/server/agent.ts';
import { createApp } from '../../../demo/server/app.ts';
import { memoryBackplane } from '../../../demo/server/backplane.ts';
import { listen } from '../../support/server.js';

async function startDesk(t) {
  const tasks = [];
  const schedule = (task) => tasks.push(task);
  const server = await listen(createApp({ agent: scriptedAgent(), backplane: memoryBackplane(), schedule }));
  t.after(() => server.close());
  async function post(path, body) {
    const response = await fetch(server.origin + path, { method: 'POST', body: JSON.stringify(body) });
    return `${response.status} ${await response.text()}`;
  }
  const send = (id, text) =>
    post('/api/help', { id: 'chat', messages: [{ id, role: 'user', parts: [{ type: 'text', text }] }] });
  return { tasks, send, act: (action) => post('/api/desk/chat', action) };
}

test('a message that is sent again starts one task, and a message to a person starts none', async (t) => {
  const { tasks, send, act } = await startDesk(t);
  await Promise.all([send('first', 'Trace my parcel'), send('first', 'Trace my parcel')]);
  await act({ type: 'take', name: 'Ana' });
  assert.equal(await send('second', 'Trace my parcel'), '202 ');
  assert.equal(tasks.length, 1);
});

test('the desk refuses an action that does not fit, and says why', async (t) => {
  const { send, act } = await startDesk(t);
  assert.match(await act({ type: 'take', name: 'Ana' }), /^404 .*Write in the chat first/);
  await send('first', 'Hello');
  assert.match(await act({ type: 'say', text: 'Hello' }), /^409 .*Take it over first/);
  assert.match(await act({ type: 'take', name: ' ' }), /^400 .*name/);
});
